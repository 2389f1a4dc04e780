// Asmgen writes the AVX2 kernels of package kernel. Run it with go generate.
//
// Every loop takes a positive multiple of four elements; the callers check
// lengths and finish the rest in Go.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const lanes = 4

// Predicates of VCMPPD.
const (
	lessOrEqual    = U8(0x12)
	greaterOrEqual = U8(0x1d)
	greater        = U8(0x1e)
)

func main() {
	ConstraintExpr("!purego")
	reduce()
	table := compressionTable()
	selectEntries(table)
	heavy(table)
	scatter()
	evaluate("entropicAVX2", entropic)
	evaluate("quadraticAVX2", quadratic)
	tile("dotTileAVX2", floats, dot)
	tile("squaredTileAVX2", floats, squaredDistance)
	tile("absoluteTileAVX2", floats, absoluteDistance)
	tile("integerTileAVX2", integerPairs, integerDistance)
	inner()
	narrow()
	powers()
	spread()
	above()
	Generate()
}

func function(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

// elements returns the address of element i of a slice parameter.
func elements(name string, i Register, size uint8) Mem {
	return Mem{Base: Load(Param(name).Base(), GP64()), Index: i, Scale: size}
}

// broadcast fills a register with a float64 parameter.
func broadcast(name string) VecVirtual {
	v := YMM()
	VBROADCASTSD(address(name), v)
	return v
}

func address(param string) Mem {
	resolved, err := Param(param).Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

func zeroIndex() GPVirtual {
	i := GP64()
	XORQ(i, i)
	return i
}

func zeroVector() VecVirtual {
	v := YMM()
	VXORPD(v, v, v)
	return v
}

var loops int

// loop repeats body while i steps by a vector through a slice parameter.
func loop(i Register, slice string, body func()) {
	n := Load(Param(slice).Len(), GP64())
	loops++
	label := fmt.Sprint("loop", loops)
	Label(label)
	body()
	ADDQ(U8(lanes), i)
	CMPQ(i, n)
	JLT(LabelRef(label))
}

// fold combines the lanes of v with op, into the low lane of the result.
func fold(v VecVirtual, op func(...Op)) Register {
	high := XMM()
	VEXTRACTF128(U8(1), v, high)
	op(high, v.AsX(), v.AsX())
	VUNPCKHPD(v.AsX(), v.AsX(), high)
	op(high, v.AsX(), v.AsX())
	return v.AsX()
}

var constants = map[uint64]Mem{}

// constant returns a vector in memory with x in every lane.
func constant(x float64) Mem { return constantBits(math.Float64bits(x)) }

func constantBits(bits uint64) Mem {
	if _, ok := constants[bits]; !ok {
		constants[bits] = GLOBL(fmt.Sprintf("const%016x", bits), RODATA|NOPTR)
		for lane := range lanes {
			DATA(8*lane, U64(bits))
		}
	}
	return constants[bits]
}
