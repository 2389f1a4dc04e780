package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

// element is the type of the coordinates in a tile.
type element struct {
	size      uint8 // of what one step reads from a row of x
	broadcast func(from, to Op)
	// store writes a register of sums, and returns the address after them.
	store func(sums VecVirtual, to Mem) Mem
}

var (
	floats = element{8, func(from, to Op) { VBROADCASTSD(from, to) }, func(sums VecVirtual, to Mem) Mem {
		VMOVUPD(sums, to)
		return to.Offset(8 * lanes)
	}}
	integerPairs = element{4, func(from, to Op) { VPBROADCASTD(from, to) }, func(sums VecVirtual, to Mem) Mem {
		for _, half := range []Register{lowerHalf(sums), upperHalf(sums)} {
			converted := vector()
			VCVTDQ2PD(half, converted)
			to = floats.store(converted, to)
		}
		return to
	}}
)

// tile accumulates six rows of x against a panel that is two registers wide.
func tile(name string, e element, accumulate func(x, y, sum VecVirtual)) {
	function(name)
	const rows = spec.TileRows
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
	panel, steps := Load(Param("panel").Base(), GP64()), Load(Param("steps"), GP64())

	Label("loop")
	left, right := vector(), vector()
	VMOVUPD(Mem{Base: panel}, left)
	VMOVUPD(Mem{Base: panel, Disp: 8 * lanes}, right)
	for r := range rows {
		value := vector()
		e.broadcast(x[r], value)
		accumulate(value, left, sums[r][0])
		accumulate(value, right, sums[r][1])
	}
	ADDQ(U32(16*lanes), panel)
	INCQ(k)
	CMPQ(k, steps)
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
	difference := vector()
	VSUBPD(y, x, difference)
	VFMADD231PD(difference, difference, sum)
}

func integerDistance(x, y, sum VecVirtual) {
	difference := vector()
	VPSUBW(y, x, difference)
	if wide() {
		VPDPWSSD(difference, difference, sum)
		return
	}
	VPMADDWD(difference, difference, difference)
	VPADDD(difference, sum, sum)
}

func absoluteDistance(x, y, sum VecVirtual) {
	difference := vector()
	VSUBPD(y, x, difference)
	VANDPD(constantBits(1<<63-1), difference, difference)
	VADDPD(difference, sum, sum)
}

func inner() {
	function("inner")
	i := zeroIndex()
	x, y := elements("x", i, 8), elements("y", i, 8)
	sums := []VecVirtual{zeroVector(), zeroVector(), zeroVector(), zeroVector()}
	loop(i, "x", func() {
		for k, sum := range sums {
			value := vector()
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
