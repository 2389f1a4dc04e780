package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

// A regularizer emits the parts of evaluate that depend on ψ.
type regularizer struct {
	clamp, mass func(level VecVirtual) VecVirtual
	// rest turns inverse (1/ε) into the curvature, and returns ψ(P) and ψ*(u).
	rest func(level, mass, inverse VecVirtual) (penalty, conjugate VecVirtual)
}

// evaluate works in three loops: levels, masses and sums. As one loop its chain of
// dependent instructions would be too long for the processor to overlap.
func evaluate(name string, phi regularizer) {
	function(name)
	i := zeroIndex()
	level, mass := elements("level", i, 8), elements("mass", i, 8)
	penalty, curvature := elements("penalty", i, 8), elements("curvature", i, 8)
	reduced, smoothing := elements("reduced", i, 8), elements("smoothing", i, 8)
	potential, rowSmoothing := broadcast("potential"), broadcast("rowSmoothing")
	loop(i, "level", func() {
		epsilon, inverse, u := vector(), vector(), vector()
		VADDPD(smoothing, rowSmoothing, epsilon)
		VMOVUPD(constant(1), inverse)
		VDIVPD(epsilon, inverse, inverse)
		VSUBPD(reduced, potential, u)
		VMULPD(inverse, u, u)
		VMOVUPD(phi.clamp(u), level)
		VMOVUPD(inverse, curvature)
	})
	XORQ(i, i)
	loop(i, "level", func() {
		u := vector()
		VMOVUPD(level, u)
		VMOVUPD(phi.mass(u), mass)
	})
	var sums [6]VecVirtual
	for k := range sums {
		sums[k] = zeroVector()
	}
	XORQ(i, i)
	loop(i, "level", func() {
		epsilon, u, p, w := vector(), vector(), vector(), vector()
		VADDPD(smoothing, rowSmoothing, epsilon)
		VMOVUPD(level, u)
		VMOVUPD(mass, p)
		VMOVUPD(curvature, w)
		psi, conjugate := phi.rest(u, p, w)
		VMOVUPD(psi, penalty)
		VMOVUPD(w, curvature)
		VADDPD(p, sums[0], sums[0])
		VADDPD(psi, sums[1], sums[1])
		VADDPD(w, sums[2], sums[2])
		VMULPD(u, w, w)
		VADDPD(w, sums[3], sums[3])
		VFMADD231PD(u, w, sums[4])
		VFMADD231PD(epsilon, conjugate, sums[5])
	})
	out := Mem{Base: Load(Param("sums"), GP64())}
	for k, sum := range sums {
		VMOVSD(fold(sum, VADDPD), out.Offset(8*k))
	}
	finish()
}

var entropic = regularizer{
	clamp: func(level VecVirtual) VecVirtual {
		VMAXPD(constant(spec.MinExpLevel), level, level)
		VMINPD(constant(spec.MaxExpLevel), level, level)
		return level
	},
	mass: func(level VecVirtual) VecVirtual {
		mass := exp(level)
		keepAbove(mass, level, spec.MinExpLevel)
		return mass
	},
	rest: func(level, mass, inverse VecVirtual) (penalty, conjugate VecVirtual) {
		penalty = vector()
		VMULPD(mass, inverse, inverse)
		VMOVAPD(mass, penalty)
		VFMSUB231PD(mass, level, penalty)
		return penalty, mass
	},
}

var quadratic = regularizer{
	clamp: func(level VecVirtual) VecVirtual {
		VMAXPD(constant(0), level, level)
		return level
	},
	mass: func(level VecVirtual) VecVirtual { return level },
	rest: func(_, mass, inverse VecVirtual) (penalty, conjugate VecVirtual) {
		penalty = vector()
		VMOVAPD(mass, penalty)
		keepAbove(inverse, penalty, 0)
		VMULPD(mass, mass, penalty)
		VMULPD(constant(0.5), penalty, penalty)
		return penalty, penalty
	},
}

// exp works as package spec describes.
func exp(x VecVirtual) VecVirtual {
	bits, k, r := vector(), vector(), vector()
	VMOVUPD(constant(spec.Rounder), bits)
	VFMADD231PD(constant(math.Log2E), x, bits)
	VSUBPD(constant(spec.Rounder), bits, k)
	VMOVAPD(x, r)
	VFNMADD231PD(constant(spec.Ln2High), k, r)
	VFNMADD231PD(constant(math.Ln2-spec.Ln2High), k, r)

	// Even and odd powers form two chains that run side by side.
	coefficient := func(n int) Mem { return constant(spec.ExpCoefficient(n)) }
	squared, even, odd := k, vector(), vector()
	VMULPD(r, r, squared)
	VMOVUPD(coefficient(spec.ExpDegree), odd)
	VMOVUPD(coefficient(spec.ExpDegree-1), even)
	for n := spec.ExpDegree - 2; n > 0; n -= 2 {
		VFMADD213PD(coefficient(n), squared, odd)
		VFMADD213PD(coefficient(n-1), squared, even)
	}
	VFMADD231PD(r, odd, even)
	VPSLLQ(U8(52), bits, bits)
	VPADDQ(bits, even, even)
	return even
}
