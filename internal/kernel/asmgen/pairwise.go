package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// tile accumulates four rows of x against a panel of eight vectors.
func tile(name string, accumulate func(x, y, sum VecVirtual)) {
	function(name, "func(dst []float64, dstStride int, x []float64, xStride int, panel []float64)")
	const rows = 4
	k := zeroIndex()
	var (
		x    [rows]Mem
		sums [rows][2]VecVirtual
	)
	x[0] = elements("x", k, 8)
	stride := Load(Param("xStride"), GP64())
	for r := range rows {
		sums[r] = [2]VecVirtual{zeroVector(), zeroVector()}
		if r > 0 {
			x[r] = Mem{Base: GP64(), Index: k, Scale: 8}
			LEAQ(Mem{Base: x[r-1].Base, Index: stride, Scale: 8}, x[r].Base)
		}
	}
	panel, dim := Load(Param("panel").Base(), GP64()), Load(Param("panel").Len(), GP64())
	SHRQ(U8(3), dim)

	Label("loop")
	left, right := YMM(), YMM()
	VMOVUPD(Mem{Base: panel}, left)
	VMOVUPD(Mem{Base: panel, Disp: 32}, right)
	for r := range rows {
		value := YMM()
		VBROADCASTSD(x[r], value)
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
		VMOVUPD(sums[r][0], Mem{Base: dst})
		VMOVUPD(sums[r][1], Mem{Base: dst, Disp: 32})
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

func absoluteDistance(x, y, sum VecVirtual) {
	difference := YMM()
	VSUBPD(y, x, difference)
	VANDPD(constantBits(1<<63-1), difference, difference)
	VADDPD(difference, sum, sum)
}
