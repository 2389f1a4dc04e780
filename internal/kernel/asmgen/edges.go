package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// pairAt returns the address of the Pair for one lane's column.
func pairAt(pairs Register, column Mem, lane int) Mem {
	j := GP64()
	MOVL(column.Offset(4*lane), j.As32())
	ADDQ(j, j)
	return Mem{Base: pairs, Index: j, Scale: 8}
}

// pull loads pairs one by one, which is faster than a gather.
func pull() {
	function("pull")
	i, x := zeroIndex(), Load(Param("x"), GP64())
	moves, column := elements("moves", i, 8), elements("column", i, 4)
	curvature, level := elements("curvature", i, 8), elements("level", i, 8)
	mean, force, moment := broadcast("mean"), zeroVector(), zeroVector()
	loop(i, "moves", func() {
		for _, later := range []Mem{column, curvature, level} { // The next rows follow in memory.
			PREFETCHT0(later.Offset(256 * int(later.Scale)))
		}
		pairs, move, smoothing, u := []VecVirtual{YMM(), YMM()}, YMM(), YMM(), YMM()
		for lane, v := range pairs {
			VMOVUPD(pairAt(x, column, lane), v.AsX())
			VINSERTF128(U8(1), pairAt(x, column, lane+2), v, v)
		}
		VUNPCKLPD(pairs[1], pairs[0], move)
		VUNPCKHPD(pairs[1], pairs[0], smoothing)
		VMOVUPD(level, u)
		VFNMADD231PD(u, smoothing, move)
		VMOVUPD(move, moves)
		VMULPD(curvature, move, move)
		VADDPD(move, force, force)
		VSUBPD(mean, u, u)
		VFMADD231PD(u, move, moment)
	})
	out := Mem{Base: Load(Param("sums"), GP64())}
	VMOVSD(fold(force, VADDPD), out)
	VMOVSD(fold(moment, VADDPD), out.Offset(8))
	finish()
}

func push() {
	function("push")
	i, dst := zeroIndex(), Load(Param("dst"), GP64())
	moves, column := elements("moves", i, 8), elements("column", i, 4)
	curvature, level := elements("curvature", i, 8), elements("level", i, 8)
	potential, smoothing, mean := broadcast("potential"), broadcast("smoothing"), broadcast("mean")
	loop(i, "moves", func() {
		u, deviation, amount, along := YMM(), YMM(), YMM(), zeroVector()
		VMOVUPD(level, u)
		VSUBPD(mean, u, deviation)
		VFNMADD213PD(potential, smoothing, deviation)
		VADDPD(moves, deviation, amount)
		VMULPD(curvature, amount, amount)
		VFNMADD231PD(u, amount, along)
		pairs := []VecVirtual{YMM(), YMM()}
		VUNPCKLPD(along, amount, pairs[0])
		VUNPCKHPD(along, amount, pairs[1])
		for lane := range lanes {
			pair, at := pairs[lane%2].AsX(), pairAt(dst, column, lane)
			if lane >= 2 {
				pair = upperHalf(pairs[lane%2])
			}
			sum := XMM()
			VADDPD(at, pair, sum)
			VMOVUPD(sum, at)
		}
	})
	finish()
}
