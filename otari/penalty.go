package otari

import (
	"fmt"
	"math"

	"github.com/go-otari/otari/otari/internal/dual/row"
)

// Penalty is a regularizer of your own: a strictly convex, differentiable
// function ψ of the mass p ≥ 0 of one entry, with ψ(0) = 0.
//
// A point of weight a has perplexity ξ if the penalties of its entries sum to
// ξ·ψ(a/ξ), as they would with its mass spread evenly over ξ neighbors. Masses
// are those of a plan that sums to 1. The methods are called from several
// goroutines at once.
type Penalty interface {
	// Value returns ψ(p).
	Value(p float64) float64
	// Derivative returns ψ′(p). At 0 it may be −Inf.
	Derivative(p float64) float64
	// Inverse returns the p at which ψ′(p) = u. It is called only for u > ψ′(0).
	Inverse(u float64) float64
}

// checkPenalty tests the contract of Penalty at a range of masses.
func checkPenalty(psi Penalty) error {
	fault := func(format string, args ...any) error {
		return fmt.Errorf("%w: the Penalty %s", ErrSettings, fmt.Sprintf(format, args...))
	}
	// The limit at 0 may come out as NaN, as 0·log 0 does.
	if zero := psi.Value(0); zero != 0 && !math.IsNaN(zero) {
		return fault("is %g at 0, and must be 0", zero)
	}
	for p := 1.0; p > 1e-6; p /= 4 {
		low, high := psi.Derivative(p/2), psi.Derivative(p)
		if !(psi.Derivative(0) < low && low < high) || math.IsInf(high, 0) {
			return fault("must have a Derivative that rises from 0 on, and does not near %g", p)
		}
		if slope := (psi.Value(p) - psi.Value(p/2)) / (p / 2); !(low <= slope && slope <= high) {
			return fault("has a Derivative that does not match its Value near %g", p)
		}
		if back := psi.Inverse(high); !(math.Abs(back/p-1) < 1e-6) {
			return fault("has Inverse(Derivative(%g)) = %g", p, back)
		}
	}
	return nil
}

// penalty returns ψ. An exact plan's perplexities are those of the entropy.
func (s Settings) penalty() row.Penalty {
	switch s.Regularizer {
	case Quadratic:
		return row.Quadratic{}
	case Custom:
		return row.NewCustom(s.Penalty)
	}
	return row.Entropic{}
}
