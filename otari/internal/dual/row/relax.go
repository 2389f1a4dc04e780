package row

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// LeastRatio is the least of a relaxed row's mass to its weight. It spares the Hessian numbers that underflow.
const LeastRatio = 1e-30

// SoftMinimum returns −ρ·log Σ weight·exp(−price/ρ), and the masses that the prices give a relaxed side.
func SoftMinimum(weights, prices []float64, rho float64) (least float64, masses []float64) {
	least, total := slices.Min(prices), 0.0
	for k, price := range prices {
		masses = append(masses, weights[k]*math.Exp((least-price)/rho))
		total += masses[k]
	}
	floats.Scale(1/total, masses)
	return least - rho*math.Log(total), masses
}

// Scaled returns the variables under which relaxed rows have their masses in place of their
// weights, as they must to serve as columns. The floor is that of the other side.
func (s Side) Scaled(psi Penalty, weights, masses []float64, floor float64) Side {
	scaled := s.Clone()
	for i, weight := range weights {
		ratio, epsilon := max(masses[i]/weight, LeastRatio), s.Smoothing[i]+floor
		if _, entropic := psi.(Entropic); entropic {
			scaled.Fine[i] += epsilon * math.Log(ratio)
		} else {
			scaled.Smoothing[i] = epsilon/ratio - floor
		}
	}
	return scaled
}

// Relax makes the extension's rows relaxed as the given ones were, when those were a solver's columns.
func (e *Extension) Relax(like Side, weights []float64, rho float64) {
	e.rho = rho
	e.leastPrice, _ = SoftMinimum(weights, like.Potentials(), rho)
}

// relaxedShares finds the mass that goes with a row's potential, by Newton's method on its
// logarithm. A row that is dropped keeps a trace, so that it has neighbors.
func (e *Extension) relaxedShares(dst []float64, q Query) Point {
	const maxSteps, lowest = 50, -20
	weight, logRatio := q.Weight, 0.0
	for step := 1; ; step++ {
		q.Weight, q.Perplexity = weight*math.Exp(logRatio), 0
		row, potential, width := e.solveNew(dst, q)
		next := min(max(logRatio-(e.rho*logRatio+potential-e.leastPrice)/(e.rho+width), lowest), -math.Log(weight))
		if step == maxSteps || !(math.Abs(next-logRatio) > e.tolerance) {
			return row
		}
		logRatio = next
	}
}
