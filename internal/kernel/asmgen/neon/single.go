package main

import (
	"math"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

func narrow() {
	dst, next, scale, top := start("dst"), reducedCost(), broadcast(doubles, "scale"), filled(singles, math.Inf(-1), 2)
	loop(singles, "dst", func() {
		levels := vector{size: singles}
		for range 2 {
			exact := multiply(next(), scale)
			levels.parts = append(levels.parts, toSingles(exact.parts[0], exact.parts[1]))
		}
		store(levels, dst)
		fmaxnm.update(top, top, levels)
	})
	returnFolded(fmaxnm, top)
}

// singlePower returns 2^v, as package spec describes.
func singlePower(v, rounder vector) vector {
	rounded := add(v, rounder)
	return scaleByPower(series(subtract(v, subtract(rounded, rounder)), spec.PowerDegree, spec.PowerCoefficient), rounded)
}

func powers() {
	dst, levels, top, slope := start("dst"), start("levels"), broadcast(singles, "top"), broadcast(singles, "slope")
	least, rounder, sums := constant(singles, spec.MinSingleLevel), constant(singles, spec.SingleRounder), zeros(singles, 3)
	loop(singles, "dst", func() {
		v := fmaxnm.of(multiply(subtract(load(singles, levels), top), slope), least)
		power := singlePower(v, rounder)
		store(power, dst)
		addMoments(sums, power, v)
	})
	storeSums(sums)
}

func spread() {
	mass, curvature, powers, levels := start("mass"), start("curvature"), start("powers"), start("levels")
	floor, base, tilt, weight := broadcast(singles, "floor"), broadcast(singles, "base"), broadcast(singles, "tilt"), broadcast(singles, "weight")
	loop(singles, "mass", func() {
		power, factor := load(singles, powers), add(multiply(fmaxnm.of(load(singles, levels), floor), tilt), base)
		store(addProduct(peek(singles, mass), power, factor), mass)
		store(addProduct(peek(singles, curvature), power, weight), curvature)
	})
}

// reciprocal refines an estimate twice, which is faster than a division and about as good.
func reciprocal(v vector) vector {
	inverse := vector{size: singles}
	for _, part := range v.parts {
		inverse.parts = append(inverse.parts, estimateReciprocal(part))
	}
	for range 2 {
		inverse = multiply(inverse, frecps.of(inverse, v))
	}
	return inverse
}

// evaluateSingles is evaluate in float32, for a whole row.
func evaluateSingles(exponential bool) {
	level, mass, curvature, saving, smoothing := start("level"), start("mass"), start("curvature"), start("saving"), start("smoothing")
	potential, rowSmoothing, sums := broadcast(singles, "potential"), broadcast(singles, "rowSmoothing"), zeros(singles, 6)
	loop(singles, "level", func() {
		epsilon, total := add(load(singles, smoothing), rowSmoothing), add(load(singles, saving), potential)
		w := reciprocal(epsilon)
		var v, p, factor vector // of p in the conjugate
		if exponential {
			v = fminnm.of(fmaxnm.of(multiply(total, w), constant(singles, spec.MinSingleLevel)), constant(singles, spec.MaxSingleLevel))
			p = singlePower(v, constant(singles, spec.SingleRounder))
			w, factor = multiply(w, p), epsilon
		} else {
			zero := constant(singles, 0)
			factor = fmaxnm.of(total, zero)
			v, w = multiply(factor, w), keepAbove(w, total, zero)
			p = v
		}
		store(v, level)
		store(p, mass)
		store(w, curvature)
		addTo(sums[0], p)
		addProduct(sums[1], p, v)
		addMoments(sums[2:5], w, v)
		addProduct(sums[5], p, factor)
	})
	storeSums(sums)
}

func addSingles() {
	masses, moments, curvatures, firsts, seconds := start("masses"), start("moments"), start("curvatures"), start("firsts"), start("seconds")
	level, mass, curvature := start("level"), start("mass"), start("curvature")
	base, tilt, offset, slope := broadcast(singles, "base"), broadcast(singles, "tilt"), broadcast(singles, "offset"), broadcast(singles, "slope")
	loop(singles, "level", func() {
		v, p, w := load(singles, level), load(singles, mass), load(singles, curvature)
		wv := multiply(w, v)
		change := addProduct(multiply(w, base), wv, tilt)
		accumulate(masses, add(p, change))
		store(addProduct(addProduct(peek(singles, moments), addProduct(p, change, slope), v), change, offset), moments)
		accumulate(curvatures, w)
		accumulate(firsts, wv)
		store(addProduct(peek(singles, seconds), wv, v), seconds)
	})
}
