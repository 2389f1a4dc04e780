package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func reduce() {
	function("reduceAVX2", "func(dst, cost, coarse, fine, smoothing []float64, offset, level float64) float64")
	i := zeroIndex()
	dst, cost := elements("dst", i, 8), elements("cost", i, 8)
	coarse, fine, smoothing := elements("coarse", i, 8), elements("fine", i, 8), elements("smoothing", i, 8)
	offset, level, least := broadcast("offset"), broadcast("level"), YMM()
	VMOVUPD(constant(math.Inf(1)), least)
	loop(i, "dst", func() {
		sum, reduced := YMM(), YMM()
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

// compressionTable has a 64-byte row for each mask of four lanes: the VPERMD
// indices that move the chosen lanes to the front, then their lane numbers.
func compressionTable() Mem {
	table := GLOBL("compression", RODATA|NOPTR)
	for mask := range 1 << lanes {
		var row [16]uint32
		kept := 0
		for lane := range uint32(lanes) {
			if mask>>lane&1 == 1 {
				row[2*kept], row[2*kept+1], row[8+kept] = 2*lane, 2*lane+1, lane
				kept++
			}
		}
		for k := 0; k < len(row); k += 2 {
			DATA(64*mask+4*k, U64(uint64(row[k])|uint64(row[k+1])<<32))
		}
	}
	return table
}

// compressor appends the positions of chosen lanes to a slice of int32. It and
// its users store whole vectors, of which only the front counts. They stay in
// bounds because the output never runs ahead of the input.
type compressor struct {
	kept, table Register
	positions   Mem
	first, step Register
}

func newCompressor(table Mem, positions string) compressor {
	c := compressor{kept: zeroIndex(), table: GP64(), first: zeroVector().AsX(), step: XMM()}
	c.positions = elements(positions, c.kept, 4)
	LEAQ(table, c.table)
	VMOVDQU(constantBits(lanes<<32|lanes), c.step)
	return c
}

// keep appends the chosen lanes. It calls also with the address of their order.
func (c compressor) keep(chosen VecVirtual, also func(order Mem)) {
	mask, count, positions := GP64(), GP64(), XMM()
	VMOVMSKPD(chosen, mask.As32())
	POPCNTL(mask.As32(), count.As32())
	SHLL(U8(6), mask.As32())
	row := Mem{Base: c.table, Index: mask, Scale: 1}
	VPADDD(row.Offset(32), c.first, positions)
	VMOVDQU(positions, c.positions)
	if also != nil {
		also(row)
	}
	VPADDD(c.step, c.first, c.first)
	ADDQ(count, c.kept)
}

func selectEntries(table Mem) {
	function("selectAVX2", "func(column []int32, keptReduced, keptSmoothing, reduced, smoothing []float64, level, bound float64) int")
	i, c := zeroIndex(), newCompressor(table, "column")
	keptReduced, keptSmoothing := elements("keptReduced", c.kept, 8), elements("keptSmoothing", c.kept, 8)
	reduced, smoothing := elements("reduced", i, 8), elements("smoothing", i, 8)
	level, bound := broadcast("level"), broadcast("bound")
	loop(i, "reduced", func() {
		r, s, key := YMM(), YMM(), YMM()
		VMOVUPD(reduced, r)
		VMOVUPD(smoothing, s)
		VMOVAPD(r, key)
		VFMADD231PD(s, level, key)
		VCMPPD(lessOrEqual, bound, key, key)
		c.keep(key, func(row Mem) {
			order := YMM()
			VMOVDQU(row, order)
			VPERMD(r, order, r)
			VPERMD(s, order, s)
			VMOVUPD(r, keptReduced)
			VMOVUPD(s, keptSmoothing)
		})
	})
	Store(c.kept, ReturnIndex(0))
	finish()
}

func heavy(table Mem) {
	function("heavyAVX2", "func(dst []int32, mass, curvature, threshold []float64, perMass, perCurvature float64) int")
	i, c := zeroIndex(), newCompressor(table, "dst")
	mass, curvature, threshold := elements("mass", i, 8), elements("curvature", i, 8), elements("threshold", i, 8)
	perMass, perCurvature := broadcast("perMass"), broadcast("perCurvature")
	loop(i, "mass", func() {
		p, w := YMM(), YMM()
		VMULPD(mass, perMass, p)
		VMULPD(curvature, perCurvature, w)
		VMAXPD(w, p, p)
		VCMPPD(greaterOrEqual, threshold, p, p)
		c.keep(p, nil)
	})
	Store(c.kept, ReturnIndex(0))
	finish()
}

// scatter transposes four entries into four Totals and adds each to its column.
func scatter() {
	function("scatterAVX2", "func(totals *float64, column []int32, level, mass, penalty, curvature []float64, potential, smoothing float64)")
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
