package row

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/kernel"
)

// Penalty is a strictly convex ψ with ψ(0) = 0.
type Penalty interface {
	// Value returns ψ(p).
	Value(p float64) float64
	// Level returns ψ′(p), the u at which an entry has mass p.
	Level(p float64) float64
	// Mass returns φ(u), the mass of an entry at level u.
	Mass(u float64) float64
	// Perplexity returns the ξ at which Bound(weight, ξ) equals sum.
	Perplexity(weight, sum float64) float64
	// Width returns pψ″(p), the rise in level for a unit rise in log p.
	Width(p float64) float64

	evaluate(e *kernel.Entries, potential, smoothing float64) kernel.Moments
	// massStep returns the change of potential that should give a row its weight.
	massStep(m kernel.Moments, weight float64) float64
	// meanEpsilon returns the ε of the entries, averaged by ψ*(u).
	meanEpsilon(r loaded, m kernel.Moments) float64
}

// Bound returns the penalty of a weight spread evenly over perplexity entries.
func Bound(psi Penalty, weight, perplexity float64) float64 {
	return perplexity * psi.Value(weight/perplexity)
}

// WeightPerplexity returns the perplexity of weights that sum to 1.
func WeightPerplexity(psi Penalty, weights []float64) float64 {
	if slices.Min(weights) == slices.Max(weights) {
		return float64(len(weights))
	}
	sum := 0.0
	for _, weight := range weights {
		sum += psi.Value(weight)
	}
	return max(psi.Perplexity(1, sum), 1)
}

// ProductPerplexities returns those of the rows of the product of two weight vectors.
func ProductPerplexities(psi Penalty, rows, columns []float64) []float64 {
	if _, custom := psi.(Custom); !custom || slices.Min(columns) == slices.Max(columns) {
		return slices.Repeat([]float64{WeightPerplexity(psi, columns)}, len(rows))
	}
	perplexities := make([]float64, len(rows))
	for i, weight := range rows {
		sum := 0.0
		for _, other := range columns {
			sum += psi.Value(weight * other)
		}
		perplexities[i] = psi.Perplexity(weight, sum)
	}
	return perplexities
}

// Limit is a constraint Σψ(P) ≤ Bound.
type Limit struct {
	Bound float64
	Unit  float64 // fall of the bound for a unit rise in log perplexity
}

// NewLimit returns the constraint that spreads a weight over at least perplexity entries.
func NewLimit(psi Penalty, weight, perplexity float64) Limit {
	bound := Bound(psi, weight, perplexity)
	return Limit{Bound: bound, Unit: weight*psi.Level(weight/perplexity) - bound}
}

// Entropic is ψ(p) = p(log p − 1).
type Entropic struct{}

func (Entropic) Value(p float64) float64 {
	if p == 0 {
		return 0
	}
	return p * (math.Log(p) - 1)
}

func (Entropic) Level(p float64) float64 { return math.Log(p) }

func (Entropic) Mass(u float64) float64 { return math.Exp(u) }

func (Entropic) Perplexity(weight, sum float64) float64 {
	return math.Exp(math.Log(weight) - 1 - sum/weight)
}

func (Entropic) Width(float64) float64 { return 1 }

func (Entropic) evaluate(e *kernel.Entries, potential, smoothing float64) kernel.Moments {
	return e.Entropic(potential, smoothing)
}

// massStep works on the logarithm of the mass, which is linear in the potential
// when all entries share one ε.
func (Entropic) massStep(m kernel.Moments, weight float64) float64 {
	return math.Log(weight/m.Mass) * m.Mass / m.Curvature
}

func (Entropic) meanEpsilon(_ loaded, m kernel.Moments) float64 {
	return m.Conjugate / m.Mass
}

// Quadratic is ψ(p) = p²/2.
type Quadratic struct{}

func (Quadratic) Value(p float64) float64 { return p * p / 2 }

func (Quadratic) Level(p float64) float64 { return p }

func (Quadratic) Mass(u float64) float64 { return max(u, 0) }

func (Quadratic) Perplexity(weight, sum float64) float64 { return weight * weight / (2 * sum) }

func (Quadratic) Width(p float64) float64 { return p }

func (Quadratic) evaluate(e *kernel.Entries, potential, smoothing float64) kernel.Moments {
	return e.Quadratic(potential, smoothing)
}

func (Quadratic) massStep(m kernel.Moments, weight float64) float64 {
	return (weight - m.Mass) / m.Curvature
}

func (Quadratic) meanEpsilon(_ loaded, m kernel.Moments) float64 {
	return m.Conjugate / m.Penalty
}
