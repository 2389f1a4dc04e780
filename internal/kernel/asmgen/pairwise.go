package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// element is the type of the coordinates in a tile.
type element struct {
	name       string
	size       uint8 // of what one step reads from a row of x
	panelShift U8    // turns a panel's length into the number of steps
	broadcast  func(from, to Op)
	// store writes a register of sums, and returns the address after them.
	store func(sums VecVirtual, to Mem) Mem
}

var (
	floats = element{"float64", 8, 3, func(from, to Op) { VBROADCASTSD(from, to) }, func(sums VecVirtual, to Mem) Mem {
		VMOVUPD(sums, to)
		return to.Offset(32)
	}}
	integerPairs = element{"int16", 4, 5, func(from, to Op) { VPBROADCASTD(from, to) }, func(sums VecVirtual, to Mem) Mem {
		high := YMM()
		VEXTRACTI128(U8(1), sums, high.AsX())
		for _, half := range []VecVirtual{sums, high} {
			VCVTDQ2PD(half.AsX(), half)
			to = floats.store(half, to)
		}
		return to
	}}
)

// tile accumulates six rows of x against a panel that is two registers wide.
func tile(name string, e element, accumulate func(x, y, sum VecVirtual)) {
	function(name, fmt.Sprintf("func(dst []float64, dstStride int, x []%s, xStride int, panel []%[1]s)", e.name))
	const rows = 6
	k := zeroIndex()
	var (
		x    [rows]Mem
		sums [rows][2]VecVirtual
	)
	x[0] = elements("x", k, e.size)
	stride := Load(Param("xStride"), GP64())
	for r := range rows {
		sums[r] = [2]VecVirtual{zeroVector(), zeroVector()}
		if r > 0 {
			x[r] = Mem{Base: GP64(), Index: k, Scale: e.size}
			LEAQ(Mem{Base: x[r-1].Base, Index: stride, Scale: e.size}, x[r].Base)
		}
	}
	panel, dim := Load(Param("panel").Base(), GP64()), Load(Param("panel").Len(), GP64())
	SHRQ(e.panelShift, dim)

	Label("loop")
	left, right := YMM(), YMM()
	VMOVUPD(Mem{Base: panel}, left)
	VMOVUPD(Mem{Base: panel, Disp: 32}, right)
	for r := range rows {
		value := YMM()
		e.broadcast(x[r], value)
		accumulate(value, left, sums[r][0])
		accumulate(value, right, sums[r][1])
	}
	ADDQ(U8(64), panel)
	INCQ(k)
	CMPQ(k, dim)
	JLT(LabelRef("loop"))

	dst := Load(Param("dst").Base(), GP64())
	Load(Param("dstStride"), stride)
	for r := range rows {
		e.store(sums[r][1], e.store(sums[r][0], Mem{Base: dst}))
		LEAQ(Mem{Base: dst, Index: stride, Scale: 8}, dst)
	}
	finish()
}

func dot(x, y, sum VecVirtual) { VFMADD231PD(x, y, sum) }

func squaredDistance(x, y, sum VecVirtual) {
	difference := YMM()
	VSUBPD(y, x, difference)
	VFMADD231PD(difference, difference, sum)
}

func integerDistance(x, y, sum VecVirtual) {
	difference := YMM()
	VPSUBW(y, x, difference)
	VPMADDWD(difference, difference, difference)
	VPADDD(difference, sum, sum)
}

func absoluteDistance(x, y, sum VecVirtual) {
	difference := YMM()
	VSUBPD(y, x, difference)
	VANDPD(constantBits(1<<63-1), difference, difference)
	VADDPD(difference, sum, sum)
}

func inner() {
	function("innerAVX2", "func(x, y []float64) float64")
	i := zeroIndex()
	x, y := elements("x", i, 8), elements("y", i, 8)
	sums := []VecVirtual{zeroVector(), zeroVector(), zeroVector(), zeroVector()}
	loop(i, "x", func() {
		for k, sum := range sums {
			value := YMM()
			VMOVUPD(x.Offset(32*k), value)
			VFMADD231PD(y.Offset(32*k), value, sum)
		}
		ADDQ(U8(lanes*(len(sums)-1)), i)
	})
	for _, sum := range sums[1:] {
		VADDPD(sum, sums[0], sums[0])
	}
	result := fold(sums[0], VADDPD)
	VZEROUPPER()
	Store(result, ReturnIndex(0))
	RET()
}
