package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These loops keep chosen elements. AVX2 needs tables for that; AVX-512 has masks.

func integerConstant(n int) Mem { return constantBits(uint64(n)<<32 | uint64(n)) }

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
	VMOVDQU(integerConstant(lanes), c.step)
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
	function("select")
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
	function("heavy")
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

// above packs the chosen lane numbers of each mask of eight into the bytes of a table.
func above() {
	table := GLOBL("chosenLanes", RODATA|NOPTR)
	for mask := range 256 {
		var packed uint64
		for lane := 7; lane >= 0; lane-- {
			if mask>>lane&1 == 1 {
				packed = packed<<8 | uint64(lane)
			}
		}
		DATA(8*mask, U64(packed))
	}
	function("above")
	i, kept, base := zeroIndex(), zeroIndex(), GP64()
	LEAQ(table, base)
	dst, powers, threshold := elements("dst", kept, 4), elements("powers", i, 4), elements("threshold", i, 4)
	scale, first := singleBroadcast("scale"), zeroVector()
	singleLoop(i, "powers", func() {
		v, mask := YMM(), GP64()
		VMULPS(powers, scale, v)
		VCMPPS(greaterOrEqual, threshold, v, v)
		VMOVMSKPS(v, mask.As32())
		VPMOVZXBD(Mem{Base: base, Index: mask, Scale: 8}, v)
		VPADDD(first, v, v)
		VMOVDQU(v, dst)
		VPADDD(integerConstant(8), first, first)
		POPCNTL(mask.As32(), mask.As32())
		ADDQ(mask, kept)
	})
	Store(kept, ReturnIndex(0))
	finish()
}

// laneNumbers returns 0, 1, 2, … as int32 values.
func laneNumbers(name string) VecVirtual {
	table, numbers := GLOBL(name, RODATA|NOPTR), ZMM()
	for lane := range 2 * maxLanes {
		DATA(4*lane, U32(lane))
	}
	VMOVDQU32(table, numbers)
	return numbers
}

// keepByMask stores the chosen lanes of v at the front of a whole vector. That is much
// faster on some processors than compressing straight into memory.
func keepByMask(compress func(from, mask, to Op), v Register, mask Register, scratch Register, to Mem) {
	compress(v, mask, scratch)
	VMOVUPS(scratch, to)
}

func countMask(mask, kept Register) {
	count := GP64()
	KMOVW(mask, count.As32())
	POPCNTL(count.As32(), count.As32())
	ADDQ(count, kept)
}

func selectByMask() {
	function("select")
	i, kept, positions := zeroIndex(), zeroIndex(), laneNumbers("selectLanes").AsY()
	column, keptReduced, keptSmoothing := elements("column", kept, 4), elements("keptReduced", kept, 8), elements("keptSmoothing", kept, 8)
	reduced, smoothing := elements("reduced", i, 8), elements("smoothing", i, 8)
	level, bound := broadcast("level"), broadcast("bound")
	loop(i, "reduced", func() {
		r, s, key, mask := ZMM(), ZMM(), ZMM(), K()
		VMOVUPD(reduced, r)
		VMOVUPD(smoothing, s)
		VMOVAPD(r, key)
		VFMADD231PD(s, level, key)
		VCMPPD(lessOrEqual, bound, key, mask)
		keepByMask(VCOMPRESSPD_Z, r, mask, r, keptReduced)
		keepByMask(VCOMPRESSPD_Z, s, mask, s, keptSmoothing)
		keepByMask(VPCOMPRESSD_Z, positions, mask, YMM(), column)
		VPADDD(integerConstant(lanes), positions, positions)
		countMask(mask, kept)
	})
	Store(kept, ReturnIndex(0))
	finish()
}

func aboveByMask() {
	function("above")
	i, kept, positions := zeroIndex(), zeroIndex(), laneNumbers("aboveLanes")
	dst, powers, threshold := elements("dst", kept, 4), elements("powers", i, 4), elements("threshold", i, 4)
	scale := singleBroadcast("scale")
	singleLoop(i, "powers", func() {
		v, mask := ZMM(), K()
		VMULPS(powers, scale, v)
		VCMPPS(greaterOrEqual, threshold, v, mask)
		keepByMask(VPCOMPRESSD_Z, positions, mask, v, dst)
		VPADDD(integerConstant(2*lanes), positions, positions)
		countMask(mask, kept)
	})
	Store(kept, ReturnIndex(0))
	finish()
}
