package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

// These loops take float32 values, twice as many to a register.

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
	v := vector()
	VBROADCASTSS(address(name), v)
	return v
}

// singleFold combines the lanes of v with op, into the low lane of the result.
func singleFold(v VecVirtual, op func(...Op)) Register {
	low, high := fold(v, op), XMM()
	VMOVSHDUP(low, high)
	op(high, low, low)
	return low
}

func narrow() {
	function("narrow")
	i := zeroIndex()
	dst, cost, coarse, fine := elements("dst", i, 4), elements("cost", i, 8), elements("coarse", i, 8), elements("fine", i, 8)
	offset, scale, top := broadcast("offset"), broadcast("scale"), vector()
	VMOVUPS(singleConstant(math.Inf(-1)), top)
	convert, insert := func(from, to Op) { VCVTPD2PSY(from, to) }, VINSERTF128
	if wide() {
		convert, insert = func(from, to Op) { VCVTPD2PS(from, to) }, func(half, from, into, to Op) { VINSERTF64X4(half, from, into, to) }
	}
	singleLoop(i, "dst", func() {
		halves := []VecVirtual{vector(), vector()}
		for h, v := range halves {
			sum := vector()
			VADDPD(coarse.Offset(8*lanes*h), offset, sum)
			VMOVUPD(cost.Offset(8*lanes*h), v)
			VSUBPD(sum, v, v)
			VSUBPD(fine.Offset(8*lanes*h), v, v)
			VMULPD(scale, v, v)
			convert(v, lowerHalf(v))
		}
		insert(U8(1), lowerHalf(halves[1]), halves[0], halves[0])
		VMOVUPS(halves[0], dst)
		VMAXPS(top, halves[0], top)
	})
	result := singleFold(top, VMAXPS)
	VZEROUPPER()
	Store(result, ReturnIndex(0))
	RET()
}

// singlePower works as package spec describes.
func singlePower(v VecVirtual) VecVirtual {
	coefficient := func(n int) Mem { return singleConstant(spec.PowerCoefficient(n)) }
	bits, r, squared, even, odd := vector(), vector(), vector(), vector(), vector()
	VADDPS(singleConstant(spec.SingleRounder), v, bits)
	VSUBPS(singleConstant(spec.SingleRounder), bits, r)
	VSUBPS(r, v, r)
	VMULPS(r, r, squared)
	VMOVUPS(coefficient(spec.PowerDegree), odd)
	VMOVUPS(coefficient(spec.PowerDegree-1), even)
	for n := spec.PowerDegree - 2; n > 0; n -= 2 {
		VFMADD213PS(coefficient(n), squared, odd)
		VFMADD213PS(coefficient(n-1), squared, even)
	}
	VFMADD231PS(r, odd, even)
	VPSLLD(U8(23), bits, bits)
	VPADDD(bits, even, even)
	return even
}

func storeSingleSums(sums []VecVirtual) {
	out := Mem{Base: Load(Param("sums"), GP64())}
	for k, sum := range sums {
		VMOVSS(singleFold(sum, VADDPS), out.Offset(4*k))
	}
}

func powers() {
	function("powers")
	i := zeroIndex()
	dst, levels := elements("dst", i, 4), elements("levels", i, 4)
	top, slope := singleBroadcast("top"), singleBroadcast("slope")
	sums := []VecVirtual{zeroVector(), zeroVector(), zeroVector()}
	singleLoop(i, "dst", func() {
		v := vector()
		VMOVUPS(levels, v)
		VSUBPS(top, v, v)
		VMULPS(slope, v, v)
		VMAXPS(singleConstant(spec.MinSingleLevel), v, v)
		power := singlePower(v)
		VMOVUPS(power, dst)
		VADDPS(power, sums[0], sums[0])
		VMULPS(v, power, power)
		VADDPS(power, sums[1], sums[1])
		VFMADD231PS(v, power, sums[2])
	})
	storeSingleSums(sums)
	finish()
}

func spread() {
	function("spread")
	i := zeroIndex()
	mass, curvature, powers, levels := elements("mass", i, 4), elements("curvature", i, 4), elements("powers", i, 4), elements("levels", i, 4)
	floor, base, tilt, weight := singleBroadcast("floor"), singleBroadcast("base"), singleBroadcast("tilt"), singleBroadcast("weight")
	singleLoop(i, "mass", func() {
		power, factor := vector(), vector()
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
