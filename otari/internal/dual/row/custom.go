package row

import (
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/root"
)

// Function is a user's ψ. It has the methods of otari.Penalty.
type Function interface {
	Value(p float64) float64
	Derivative(p float64) float64
	Inverse(u float64) float64
}

// Custom is the Penalty of a Function.
type Custom struct {
	psi    Function
	lowest float64 // ψ′(0)
}

// NewCustom returns the penalty of psi.
func NewCustom(psi Function) Custom { return Custom{psi, psi.Derivative(0)} }

func (c Custom) Value(p float64) float64 {
	if p == 0 {
		return 0
	}
	return c.psi.Value(p)
}

func (c Custom) Level(p float64) float64 { return c.psi.Derivative(p) }

func (c Custom) Mass(u float64) float64 {
	const most = 1e20 // Far above any weight, yet safe to add and square.
	if u <= c.lowest {
		return 0
	}
	if p := c.psi.Inverse(u); p < most {
		return p
	}
	return most // also if u is beyond all values of ψ′, where Inverse may be NaN
}

func (c Custom) Perplexity(weight, sum float64) float64 {
	room := func(logPerplexity float64) float64 { return sum - Bound(c, weight, math.Exp(logPerplexity)) }
	return math.Exp(root.Increasing(room, 2, 1, 0, 40, 0))
}

// Width differences ψ′, over a longer stretch if rounding hides a short one.
func (c Custom) Width(p float64) float64 {
	for reach := 1e-3 * p; ; reach *= 1000 {
		low := max(p-reach, p/2)
		above := c.Level(p + reach)
		if rise := above - c.Level(low); rise > 1e-10*math.Abs(above) || !(reach > 0 && reach < 1) {
			return p * (rise / (p + reach - low))
		}
	}
}

func (c Custom) evaluate(e *kernel.Entries, potential, smoothing float64) (sums kernel.Moments) {
	for k := range e.Len {
		epsilon := smoothing + e.Smoothing[k]
		level := (potential - e.Reduced[k]) / epsilon
		if mass := c.Mass(level); mass > 1e-100 {
			penalty := c.psi.Value(mass)
			e.Set(k, &sums, level, mass, penalty, mass/(epsilon*c.Width(mass)), epsilon*(level*mass-penalty))
		} else {
			e.Set(k, &sums, 0, 0, 0, 0, 0)
		}
	}
	return sums
}

// massStep works on the level of the total mass, which is nearly linear in the
// potential for a power and for the entropy.
func (c Custom) massStep(m kernel.Moments, weight float64) float64 {
	if ratio := m.Mass / weight; ratio > 0.999 && ratio < 1.001 {
		return (weight - m.Mass) / m.Curvature
	}
	return (c.Level(weight) - c.Level(m.Mass)) / c.Width(m.Mass) * m.Mass / m.Curvature
}

func (Custom) meanEpsilon(r loaded, m kernel.Moments) float64 {
	e, sum := r.(*Solver).Entries, 0.0 // It has no rough sweeps.
	for k, mass := range e.Mass[:e.Len] {
		sum += e.Level[k]*mass - e.Penalty[k]
	}
	return m.Conjugate / sum
}
