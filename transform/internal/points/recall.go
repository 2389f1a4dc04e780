package points

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Comparable returns the points with one value in their gaps and in some lacking columns, for a [Lookup].
func (s Set) Comparable(lacking []int) Set {
	if lacking == nil && !floats.HasNaN(s.Matrix.RawMatrix().Data) {
		return s
	}
	s = s.Clone()
	s.Matrix.Apply(func(_, k int, value float64) float64 {
		if math.IsNaN(value) || slices.Contains(lacking, k) {
			return math.MaxFloat64
		}
		return value
	}, s.Matrix)
	return s
}

// Recall knows the points of a fitted target again, so that they keep their results.
type Recall struct {
	target  Set
	lacking []int
	lookup  func() Lookup
}

// NewRecall compares points by the columns that both sides have.
func NewRecall(source, target Set) Recall {
	lacking := slices.Concat(source.Lacking, target.Lacking)
	lookup := sync.OnceValue(func() Lookup { return NewLookup(target.Comparable(lacking).Matrix) })
	return Recall{target, lacking, lookup}
}

// Restore gives those of some points that are the target's their rows of its table.
func (r Recall) Restore(table *mat.Dense, p Set, fitted *mat.Dense) {
	cells := p.Comparable(r.lacking).Matrix
	for i := range p.Len() {
		if j, found := r.lookup().Find(cells.RawRowView(i)); found {
			table.SetRow(i, fitted.RawRowView(j))
		}
	}
}

// Average returns a table of the target in which the first of equal points has their mean. Labels can
// tell those apart, and Restore cannot.
func (r Recall) Average(fitted *mat.Dense) *mat.Dense {
	means, totals := mat.DenseCopyOf(fitted), make([]float64, r.target.Len())
	cells := r.target.Comparable(r.lacking).Matrix
	for _, j := range r.target.Weighted() {
		if first, found := r.lookup().Find(cells.RawRowView(j)); found {
			totals[first] += r.target.Shares[j]
			part := r.target.Shares[j] / totals[first]
			floats.Scale(1-part, means.RawRowView(first))
			floats.AddScaled(means.RawRowView(first), part, fitted.RawRowView(j))
		}
	}
	return means
}
