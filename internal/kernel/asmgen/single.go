package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These loops take a positive multiple of eight float32 values.

func singleLoop(i Register, slice string, body func()) {
	loop(i, slice, func() {
		body()
		ADDQ(U8(lanes), i)
	})
}

func singleConstant(x float64) Mem {
	bits := uint64(math.Float32bits(float32(x)))
	return constantBits(bits<<32 | bits)
}

func singleBroadcast(name string) VecVirtual {
	v := YMM()
	VBROADCASTSS(address(name), v)
	return v
}

// singleFold combines the eight lanes of v with op, into the low lane of the result.
func singleFold(v VecVirtual, op func(...Op)) Register {
	low, high := fold(v, op), XMM()
	VMOVSHDUP(low, high)
	op(high, low, low)
	return low
}

func narrow() {
	function("narrowAVX2", "func(dst []float32, cost, coarse, fine []float64, offset, scale float64) float32")
	i := zeroIndex()
	dst, cost, coarse, fine := elements("dst", i, 4), elements("cost", i, 8), elements("coarse", i, 8), elements("fine", i, 8)
	offset, scale, top := broadcast("offset"), broadcast("scale"), YMM()
	VMOVUPS(singleConstant(math.Inf(-1)), top)
	singleLoop(i, "dst", func() {
		halves := []VecVirtual{YMM(), YMM()}
		for h, v := range halves {
			sum := YMM()
			VADDPD(coarse.Offset(32*h), offset, sum)
			VMOVUPD(cost.Offset(32*h), v)
			VSUBPD(sum, v, v)
			VSUBPD(fine.Offset(32*h), v, v)
			VMULPD(scale, v, v)
			VCVTPD2PSY(v, v.AsX())
		}
		VINSERTF128(U8(1), halves[1].AsX(), halves[0], halves[0])
		VMOVUPS(halves[0], dst)
		VMAXPS(top, halves[0], top)
	})
	result := singleFold(top, VMAXPS)
	VZEROUPPER()
	Store(result, ReturnIndex(0))
	RET()
}

// powers takes 2^v as 2ᵏ times a Taylor series of degree 5, good to 4e-6.
func powers() {
	const (
		minSingleLevel = -60     // As in package kernel.
		rounder        = 3 << 22 // Adding it leaves the nearest integer in the low bits.
	)
	function("powersAVX2", "func(sums *[3]float32, dst, levels []float32, top, slope float32)")
	i := zeroIndex()
	dst, levels := elements("dst", i, 4), elements("levels", i, 4)
	top, slope := singleBroadcast("top"), singleBroadcast("slope")
	sums := []VecVirtual{zeroVector(), zeroVector(), zeroVector()}
	coefficient := func(n float64) Mem { return singleConstant(math.Pow(math.Ln2, n) / math.Gamma(n+1)) }
	singleLoop(i, "dst", func() {
		v, bits, r, squared, even, odd := YMM(), YMM(), YMM(), YMM(), YMM(), YMM()
		VMOVUPS(levels, v)
		VSUBPS(top, v, v)
		VMULPS(slope, v, v)
		VMAXPS(singleConstant(minSingleLevel), v, v)
		VADDPS(singleConstant(rounder), v, bits)
		VSUBPS(singleConstant(rounder), bits, r)
		VSUBPS(r, v, r)
		VMULPS(r, r, squared)
		VMOVUPS(coefficient(5), odd)
		VMOVUPS(coefficient(4), even)
		for n := 3.0; n > 0; n -= 2 {
			VFMADD213PS(coefficient(n), squared, odd)
			VFMADD213PS(coefficient(n-1), squared, even)
		}
		VFMADD231PS(r, odd, even)
		VPSLLD(U8(23), bits, bits)
		VPADDD(bits, even, even)
		VMOVUPS(even, dst)
		VADDPS(even, sums[0], sums[0])
		VMULPS(v, even, even)
		VADDPS(even, sums[1], sums[1])
		VFMADD231PS(v, even, sums[2])
	})
	out := Mem{Base: Load(Param("sums"), GP64())}
	for k, sum := range sums {
		VMOVSS(singleFold(sum, VADDPS), out.Offset(4*k))
	}
	finish()
}

func spread() {
	function("spreadAVX2", "func(mass, curvature, powers, levels []float32, floor, base, tilt, weight float32)")
	i := zeroIndex()
	mass, curvature, powers, levels := elements("mass", i, 4), elements("curvature", i, 4), elements("powers", i, 4), elements("levels", i, 4)
	floor, base, tilt, weight := singleBroadcast("floor"), singleBroadcast("base"), singleBroadcast("tilt"), singleBroadcast("weight")
	singleLoop(i, "mass", func() {
		power, factor := YMM(), YMM()
		VMOVUPS(powers, power)
		VMAXPS(levels, floor, factor)
		VFMADD213PS(base, tilt, factor)
		VFMADD213PS(mass, power, factor)
		VMOVUPS(factor, mass)
		VFMADD213PS(curvature, weight, power)
		VMOVUPS(power, curvature)
	})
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
	function("aboveAVX2", "func(dst []int32, powers, threshold []float32, scale float32) int")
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
		VPADDD(constantBits(8<<32|8), first, first)
		POPCNTL(mask.As32(), mask.As32())
		ADDQ(mask, kept)
	})
	Store(kept, ReturnIndex(0))
	finish()
}
