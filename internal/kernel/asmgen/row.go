package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func reduce() {
	function("reduce")
	i := zeroIndex()
	dst, cost := elements("dst", i, 8), elements("cost", i, 8)
	coarse, fine, smoothing := elements("coarse", i, 8), elements("fine", i, 8), elements("smoothing", i, 8)
	offset, level, least := broadcast("offset"), broadcast("level"), vector()
	VMOVUPD(constant(math.Inf(1)), least)
	loop(i, "dst", func() {
		sum, reduced := vector(), vector()
		VADDPD(coarse, offset, sum)
		VMOVUPD(cost, reduced)
		VSUBPD(sum, reduced, reduced)
		VSUBPD(fine, reduced, reduced)
		VMOVUPD(reduced, dst)
		VFMADD231PD(smoothing, level, reduced)
		VMINPD(least, reduced, least)
	})
	result := fold(least, VMINPD)
	VZEROUPPER()
	Store(result, ReturnIndex(0))
	RET()
}

func lower() {
	function("lower")
	i := zeroIndex()
	least, cost, offset := elements("least", i, 8), elements("cost", i, 8), broadcast("offset")
	loop(i, "least", func() {
		v := vector()
		VMOVUPD(cost, v)
		VSUBPD(offset, v, v)
		VMINPD(least, v, v)
		VMOVUPD(v, least)
	})
	finish()
}

// scatter transposes four entries into four Totals and adds each to its column.
func scatter() {
	function("scatter")
	i, totals := zeroIndex(), Load(Param("totals"), GP64())
	column, level := elements("column", i, 4), elements("level", i, 8)
	mass, penalty, curvature := elements("mass", i, 8), elements("penalty", i, 8), elements("curvature", i, 8)
	potential, smoothing := broadcast("potential"), broadcast("smoothing")
	loop(i, "column", func() {
		p, psi, u, w, wu, change := YMM(), YMM(), YMM(), YMM(), YMM(), YMM()
		VMOVUPD(level, u)
		VMOVUPD(curvature, w)
		VMULPD(u, w, wu)
		VMULPD(potential, w, change)
		VFNMADD231PD(smoothing, wu, change)
		VADDPD(mass, change, p)
		VMOVUPD(penalty, psi)
		VFMADD231PD(u, change, psi)
		front, back := [2]VecVirtual{YMM(), YMM()}, [2]VecVirtual{YMM(), YMM()}
		VUNPCKLPD(psi, p, front[0])
		VUNPCKHPD(psi, p, front[1])
		VUNPCKLPD(wu, w, back[0])
		VUNPCKHPD(wu, w, back[1])
		for lane, halves := range []U8{0x20, 0x20, 0x31, 0x31} {
			j, sum := GP64(), YMM()
			MOVL(column.Offset(4*lane), j.As32())
			SHLQ(U8(5), j)
			at := Mem{Base: totals, Index: j, Scale: 1}
			VPERM2F128(halves, back[lane%2], front[lane%2], sum)
			VADDPD(at, sum, sum)
			VMOVUPD(sum, at)
		}
	})
	finish()
}

// prefetch asks for each cache line of a slice, and does not wait for them.
func prefetch() {
	function("prefetch")
	i := zeroIndex()
	values := elements("values", i, 8)
	loop(i, "values", func() {
		PREFETCHT1(values)
		ADDQ(U8(8-lanes), i)
	})
	RET()
}
