package main

import (
	"math"

	"github.com/go-otari/otari/internal/kernel/asmgen/spec"
)

// reducedCost returns a function that loads the next (cost − (offset + coarse)) − fine.
func reducedCost() func() vector {
	cost, coarse, fine, offset := start("cost"), start("coarse"), start("fine"), broadcast(doubles, "offset")
	return func() vector {
		return subtract(subtract(load(doubles, cost), add(load(doubles, coarse), offset)), load(doubles, fine))
	}
}

func reduce() {
	dst, smoothing, next := start("dst"), start("smoothing"), reducedCost()
	level, least := broadcast(doubles, "level"), filled(doubles, math.Inf(1), 2)
	loop(doubles, "dst", func() {
		reduced := next()
		store(reduced, dst)
		fminnm.update(least, least, addProduct(reduced, load(doubles, smoothing), level))
	})
	returnFolded(fminnm, least)
}

func lower() {
	least, cost, offset := start("least"), start("cost"), broadcast(doubles, "offset")
	loop(doubles, "least", func() { store(fminnm.of(peek(doubles, least), subtract(load(doubles, cost), offset)), least) })
}

// evaluate works in loops for levels, masses and sums. As one loop its chain of dependent
// instructions would be too long for the processor to overlap.
func evaluate(entropic bool) {
	rowSmoothing, least := broadcast(doubles, "rowSmoothing"), constant(doubles, 0)
	if entropic {
		least = constant(doubles, spec.MinExpLevel)
	}
	level, curvature, reduced, smoothing := start("level"), start("curvature"), start("reduced"), start("smoothing")
	potential, one, most := broadcast(doubles, "potential"), constant(doubles, 1), constant(doubles, spec.MaxExpLevel)
	loop(doubles, "level", func() {
		inverse := fdiv.of(one, add(load(doubles, smoothing), rowSmoothing))
		u := fmaxnm.of(multiply(subtract(potential, load(doubles, reduced)), inverse), least)
		if entropic {
			u = fminnm.of(u, most)
		}
		store(u, level)
		store(inverse, curvature)
	})
	if entropic {
		exponentials(least)
	}
	level, curvature, smoothing = start("level"), start("curvature"), start("smoothing")
	mass, penalty, half, sums := start("mass"), start("penalty"), constant(doubles, 0.5), zeros(doubles, 6)
	loop(doubles, "level", func() {
		var p, psi, w, conjugate vector
		u := load(doubles, level)
		if entropic {
			p = load(doubles, mass)
			psi, w, conjugate = subtract(multiply(p, u), p), multiply(p, peek(doubles, curvature)), p
		} else {
			store(u, mass)
			p, psi, w = u, multiply(multiply(u, u), half), keepAbove(peek(doubles, curvature), u, least)
			conjugate = psi
		}
		store(psi, penalty)
		store(w, curvature)
		addTo(sums[0], p)
		addTo(sums[1], psi)
		addMoments(sums[2:5], w, u)
		addProduct(sums[5], add(load(doubles, smoothing), rowSmoothing), conjugate)
	})
	storeSums(sums)
}

// addMoments adds w, wu and wu².
func addMoments(sums []vector, w, u vector) {
	wu := multiply(w, u)
	addTo(sums[0], w)
	addTo(sums[1], wu)
	addProduct(sums[2], wu, u)
}

// exponentials sets the masses from the levels, as package spec describes.
func exponentials(least vector) {
	level, mass := start("level"), start("mass")
	log2E, rounder := constant(doubles, math.Log2E), constant(doubles, spec.Rounder)
	high, low := constant(doubles, spec.Ln2High), constant(doubles, math.Ln2-spec.Ln2High)
	loop(doubles, "level", func() {
		u := load(doubles, level)
		counts, rounded := fcmgt.of(u, least), addProduct(filled(doubles, spec.Rounder, 2), u, log2E)
		k := subtract(rounded, rounder)
		r := subtractProduct(subtractProduct(u, k, high), k, low)
		store(and.of(scaleByPower(series(r, spec.ExpDegree, spec.ExpCoefficient), rounded), counts), mass)
	})
}

func prefetch() {
	values := start("values")
	repeat(length("values"), 8, func() {
		plain("PRFM (%v), PLDL2KEEP", values)
		plain("ADD $64, %v", values)
	})
}
