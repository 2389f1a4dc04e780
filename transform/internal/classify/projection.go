package classify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// Projection is a Discriminant that is prepared for many calls, and that may first reduce the points.
type Projection struct {
	whitener, means rows.Factor
	offset          []float64  // where the center lands
	constants       []float64  // of the scores
	slopes          *mat.Dense // of the scores, by class and original feature
}

// Basis spans about the leading principal components of some tables, each less its mean. It is nil if
// they have no more features than the given number.
func Basis(components int, tables ...*mat.Dense) *mat.Dense {
	if tables[0].RawMatrix().Cols <= components {
		return nil
	}
	return space.Span(centered(tables...), components)
}

// centered returns a sample of the tables' rows, each less its table's mean.
func centered(tables ...*mat.Dense) *mat.Dense {
	const enough = 1000 // rows in all
	var cells []float64
	for _, table := range tables {
		table = rows.Take(table, rows.Sample(table.RawMatrix().Rows, enough/len(tables)))
		cells = append(cells, space.Scaler{Center: space.Mean(table, space.Equal(table.RawMatrix().Rows))}.Apply(table).RawMatrix().Data...)
	}
	dim := tables[0].RawMatrix().Cols
	return mat.NewDense(len(cells)/dim, dim, cells)
}

// NewProjection fits count classes to points whose shares sum to 1. The basis may be nil.
func NewProjection(points *mat.Dense, classes []int, shares []float64, count int, basis *mat.Dense, shrinkage float64) Projection {
	center := space.Mean(points, shares)
	reduced := space.Scaler{Center: center}.Apply(points)
	if basis != nil {
		reduced = rows.Products(reduced, basis)
	}
	summary := Summarize(reduced, shares, Indicators(classes, count))
	d := summary.Discriminant(shrinkage)
	if basis != nil {
		d.whitener = rows.NewTransposed(basis).Products(d.whitener)
	}
	p := Projection{whitener: rows.NewFactor(d.whitener), means: rows.NewFactor(d.means), constants: make([]float64, count)}
	p.slopes = rows.NewTransposed(d.whitener).Products(d.means)
	p.offset = p.whitener.Products(mat.NewDense(1, len(center), center)).RawRowView(0)
	for class, mass := range summary.masses {
		p.constants[class] = math.Inf(-1)
		if mass > 0 {
			p.constants[class] = -kernel.Inner(d.means.RawRowView(class), d.means.RawRowView(class)) / 2
		}
	}
	return p
}

// Apply returns the points where the classes are round, and their mean is the origin.
func (p Projection) Apply(points *mat.Dense) *mat.Dense {
	projected := p.whitener.Products(points)
	for point := range slices.Chunk(projected.RawMatrix().Data, len(p.offset)) {
		floats.Sub(point, p.offset)
	}
	return projected
}

// Scores returns the log-likelihoods of projected points, up to a constant by point. They are
// −∞ for a class that had no points.
func (p Projection) Scores(projected *mat.Dense) *mat.Dense {
	scores := p.means.Products(projected)
	for row := range slices.Chunk(scores.RawMatrix().Data, len(p.constants)) {
		floats.Add(row, p.constants)
	}
	return scores
}
