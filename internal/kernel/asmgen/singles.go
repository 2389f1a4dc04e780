package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

// evaluateSingles is evaluate in float32, for a whole row.
func evaluateSingles(name string, exponential bool) {
	function(name)
	i := zeroIndex()
	level, mass, curvature := elements("level", i, 4), elements("mass", i, 4), elements("curvature", i, 4)
	saving, smoothing := elements("saving", i, 4), elements("smoothing", i, 4)
	potential, rowSmoothing := singleBroadcast("potential"), singleBroadcast("rowSmoothing")
	least := 0.0
	if exponential {
		least = spec.MinSingleLevel
	}
	singleLoop(i, "level", func() {
		inverse, v := vector(), vector()
		VADDPS(smoothing, rowSmoothing, v)
		VMOVUPS(singleConstant(1), inverse)
		VDIVPS(v, inverse, inverse)
		VADDPS(saving, potential, v)
		VMULPS(inverse, v, v)
		VMAXPS(singleConstant(least), v, v)
		if exponential {
			VMINPS(singleConstant(spec.MaxSingleLevel), v, v)
		}
		VMOVUPS(v, level)
		VMOVUPS(inverse, curvature)
	})
	var sums []VecVirtual
	for range 6 {
		sums = append(sums, zeroVector())
	}
	XORQ(i, i)
	singleLoop(i, "level", func() {
		v, w := vector(), vector()
		VMOVUPS(level, v)
		p := v
		if exponential {
			p = singlePower(v)
			VMULPS(curvature, p, w)
		} else if wide() {
			mask := K()
			VCMPPS(greater, singleConstant(0), v, mask)
			VMOVUPS_Z(curvature, mask, w)
		} else {
			VCMPPS(greater, singleConstant(0), v, w)
			VANDPS(curvature, w, w)
		}
		VMOVUPS(p, mass)
		VMOVUPS(w, curvature)
		VADDPS(p, sums[0], sums[0])
		VFMADD231PS(v, p, sums[1])
		VADDPS(w, sums[2], sums[2])
		VMULPS(v, w, w)
		VADDPS(w, sums[3], sums[3])
		VFMADD231PS(v, w, sums[4])
		VADDPS(smoothing, rowSmoothing, w)
		if !exponential {
			VMULPS(v, w, w)
		}
		VFMADD231PS(p, w, sums[5])
	})
	storeSingleSums(sums)
	finish()
}

func addSingles() {
	function("addSingles")
	i := zeroIndex()
	masses, moments := elements("masses", i, 4), elements("moments", i, 4)
	curvatures, firsts, seconds := elements("curvatures", i, 4), elements("firsts", i, 4), elements("seconds", i, 4)
	level, mass, curvature := elements("level", i, 4), elements("mass", i, 4), elements("curvature", i, 4)
	base, tilt, offset, slope := singleBroadcast("base"), singleBroadcast("tilt"), singleBroadcast("offset"), singleBroadcast("slope")
	singleLoop(i, "level", func() {
		v, p, w, change, factor, sum := vector(), vector(), vector(), vector(), vector(), vector()
		VMOVUPS(level, v)
		VMOVUPS(mass, p)
		VMOVUPS(curvature, w)
		VMOVAPS(base, change)
		VFMADD231PS(v, tilt, change)
		VMULPS(w, change, change)
		VADDPS(change, p, sum)
		VADDPS(masses, sum, sum)
		VMOVUPS(sum, masses)
		VMOVAPS(offset, factor)
		VFMADD231PS(v, slope, factor)
		VFMADD213PS(moments, v, p)
		VFMADD231PS(change, factor, p)
		VMOVUPS(p, moments)
		VADDPS(curvatures, w, sum)
		VMOVUPS(sum, curvatures)
		VMULPS(v, w, w)
		VADDPS(firsts, w, sum)
		VMOVUPS(sum, firsts)
		VFMADD213PS(seconds, v, w)
		VMOVUPS(w, seconds)
	})
	finish()
}
