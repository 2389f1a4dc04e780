package transform

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/points"
)

// recall gives those of some points that are the fitted target's their rows of its table.
func (f *fitted) recall(table *mat.Dense, p points.Set, fitted *mat.Dense) {
	cells := f.comparable(p).Matrix
	for i := range p.Len() {
		if j, found := f.lookup().Find(cells.RawRowView(i)); found {
			table.SetRow(i, fitted.RawRowView(j))
		}
	}
}

// averageCopies returns a table of the fitted target in which the first of equal points has their mean. Labels can
// tell those apart, and Predict cannot.
func (f *fitted) averageCopies(fitted *mat.Dense) *mat.Dense {
	target := f.target()
	means, totals, cells := mat.DenseCopyOf(fitted), make([]float64, target.Len()), f.comparable(target).Matrix
	for _, j := range target.Weighted() {
		if first, found := f.lookup().Find(cells.RawRowView(j)); found {
			totals[first] += target.Shares[j]
			part := target.Shares[j] / totals[first]
			floats.Scale(1-part, means.RawRowView(first))
			floats.AddScaled(means.RawRowView(first), part, fitted.RawRowView(j))
		}
	}
	return means
}
