package space

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// Principal returns about the first principal components of centered points, as rows,
// by subspace iteration. The count must not exceed the number of features. Components
// beyond the points' rank are zero.
func Principal(points *mat.Dense, count int) *mat.Dense {
	const iterations, extra = 4, 16
	basis := iterate(points, min(count+extra, points.RawMatrix().Cols), iterations)
	size, scores := basis.RawMatrix().Rows, rows.Products(basis, points)
	var (
		eigen   mat.EigenSym
		vectors mat.Dense
	)
	if !eigen.Factorize(mat.NewSymDense(size, rows.Products(scores, scores).RawMatrix().Data), true) {
		return rows.Take(basis, rows.All(count)) // These span much the same space.
	}
	eigen.VectorsTo(&vectors)
	rotation := mat.NewDense(count, size, nil)
	for k := range count {
		mat.Col(rotation.RawRowView(k), size-1-k, &vectors)
	}
	return rows.NewTransposed(basis).Products(rotation)
}

// Span returns orthonormal rows that span much the same space as those of Principal, in a third of the time.
func Span(points *mat.Dense, count int) *mat.Dense { return iterate(points, count, 2) }

func iterate(points *mat.Dense, count, iterations int) *mat.Dense {
	random, basis := rand.New(rand.NewPCG(1, 1)), mat.NewDense(count, points.RawMatrix().Cols, nil)
	basis.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, basis)
	byPoint, byFeature := rows.NewFactor(points), rows.NewTransposed(points)
	for range iterations {
		basis = byFeature.Products(byPoint.Products(basis))
		orthonormalize(basis)
	}
	return basis
}

// orthonormalize applies the Gram–Schmidt process to the rows, and clears those that
// depend on earlier ones.
func orthonormalize(basis *mat.Dense) {
	for k := range basis.RawMatrix().Rows {
		row := basis.RawRowView(k)
		before := kernel.Inner(row, row)
		for earlier := range k {
			floats.AddScaled(row, -kernel.Inner(row, basis.RawRowView(earlier)), basis.RawRowView(earlier))
		}
		if after := kernel.Inner(row, row); after > 1e-18*before {
			floats.Scale(1/math.Sqrt(after), row)
		} else {
			clear(row)
		}
	}
}
