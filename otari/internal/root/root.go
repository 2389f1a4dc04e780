// Package root finds where a function of one variable crosses zero.
package root

import "math"

// Increasing returns an x in [low, high] at which the increasing function f is
// within tolerance of zero, or else the nearest it can find. It searches outward
// from guess in growing steps, then closes in by the Illinois method. Its last
// call of f is at the x that it returns.
func Increasing(f func(x float64) float64, guess, step, low, high, tolerance float64) float64 {
	const maxSteps = 300
	x, y := guess, f(guess)
	other, otherY := x, y
	for k := 0; math.Abs(y) > tolerance && (y < 0) == (otherY < 0); k++ {
		next := min(max(x-math.Copysign(step, y), low), high)
		if x == low && y > 0 || x == high && y < 0 || k == maxSteps {
			return x
		}
		other, otherY, x, y = x, y, next, f(next)
		step *= 8
	}
	for k := 0; math.Abs(y) > tolerance && k < maxSteps; k++ {
		next := x - (x-other)*(y/(y-otherY))
		if !(min(x, other) < next && next < max(x, other)) || k%8 == 7 {
			next = x + (other-x)/2
		}
		if next == x || next == other {
			break
		}
		nextY := f(next)
		if (nextY < 0) != (y < 0) {
			other, otherY = x, y
		} else {
			otherY /= 2
		}
		x, y = next, nextY
	}
	return x
}
