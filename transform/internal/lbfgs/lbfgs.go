// Package lbfgs minimizes smooth convex functions. With gonum's L-BFGS in its place, a whole fit of the Office
// photos takes a quarter longer.
package lbfgs

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
)

// Minimize returns the least point of a strictly convex function, by L-BFGS with backtracking.
// It stops once the gradient is shorter than the tolerance.
func Minimize(at []float64, tolerance float64, f func([]float64) (value float64, gradient []float64)) []float64 {
	const iterations, memory, leastStep = 200, 10, 1e-10
	var moves, changes [][]float64 // of the point, and of the gradient
	value, gradient := f(at)
	for range iterations {
		if floats.Norm(gradient, 2) < tolerance {
			break
		}
		direction := descent(gradient, moves, changes)
		for step := 1.0; ; step /= 2 {
			if step < leastStep {
				return at // Rounding hides any further fall.
			}
			next := floats.AddScaledTo(make([]float64, len(at)), at, step, direction)
			lower, nextGradient := f(next)
			if lower < value+1e-4*step*kernel.Inner(gradient, direction) {
				first := max(len(moves)+1-memory, 0)
				moves = append(moves[first:], floats.SubTo(direction, next, at))
				changes = append(changes[first:], floats.SubTo(gradient, nextGradient, gradient))
				at, value, gradient = next, lower, nextGradient
				break
			}
		}
	}
	return at
}

// descent is the two-loop recursion.
func descent(gradient []float64, moves, changes [][]float64) []float64 {
	direction, parts := floats.ScaleTo(make([]float64, len(gradient)), -1, gradient), make([]float64, len(moves))
	for k, move := range slices.Backward(moves) {
		parts[k] = kernel.Inner(move, direction) / kernel.Inner(move, changes[k])
		floats.AddScaled(direction, -parts[k], changes[k])
	}
	if k := len(moves) - 1; k >= 0 {
		floats.Scale(kernel.Inner(moves[k], changes[k])/kernel.Inner(changes[k], changes[k]), direction)
	}
	for k, move := range moves {
		floats.AddScaled(direction, parts[k]-kernel.Inner(changes[k], direction)/kernel.Inner(move, changes[k]), move)
	}
	return direction
}
