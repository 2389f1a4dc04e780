package classify

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// Summary holds what linear discriminant analysis needs of some weighted points.
type Summary struct {
	masses  []float64  // by class
	sums    *mat.Dense // of each class's points
	scatter *mat.Dense // about the origin
}

// Summarize takes points, their weights, and a table of their shares in each class.
func Summarize(points *mat.Dense, weights []float64, table *mat.Dense) Summary {
	_, dim := points.Dims()
	_, count := table.Dims()
	s, features := Summary{masses: make([]float64, count), sums: mat.NewDense(count, dim, nil)}, mat.NewDense(dim, len(weights), nil)
	for i, weight := range weights {
		for c, share := range table.RawRowView(i) {
			if share > 0 {
				s.masses[c] += weight * share
				floats.AddScaled(s.sums.RawRowView(c), weight*share, points.RawRowView(i))
			}
		}
		root := math.Sqrt(weight)
		for k, value := range points.RawRowView(i) {
			features.Set(k, i, root*value)
		}
	}
	s.scatter = rows.Products(features, features)
	return s
}

// Plus returns the summary of both sets of points, with the other's weights scaled.
func (s Summary) Plus(scale float64, other Summary) Summary {
	sum := Summary{floats.AddScaledTo(make([]float64, len(s.masses)), s.masses, scale, other.masses), mat.DenseCopyOf(s.sums), mat.DenseCopyOf(s.scatter)}
	floats.AddScaled(sum.sums.RawMatrix().Data, scale, other.sums.RawMatrix().Data)
	floats.AddScaled(sum.scatter.RawMatrix().Data, scale, other.scatter.RawMatrix().Data)
	return sum
}

// Discriminant takes the classes for normal clouds of one shape.
type Discriminant struct {
	whitener *mat.Dense // makes the clouds round
	means    *mat.Dense // whitened
}

// Discriminant estimates the shape, and shrinks it toward a sphere by a part above 0.
func (s Summary) Discriminant(shrinkage float64) Discriminant {
	dim, _ := s.scatter.Dims()
	means, within := mat.DenseCopyOf(s.sums), mat.NewSymDense(dim, mat.DenseCopyOf(s.scatter).RawMatrix().Data)
	for c, mass := range s.masses {
		if mass > 0 {
			floats.Scale(1/mass, means.RawRowView(c))
			within.SymRankOne(within, -mass, means.RowView(c))
		}
	}
	// The floor keeps the shape positive, whatever the rounding, if each class is one point.
	total := max(rows.Sum(s.masses), 1e-300)
	sphere := (shrinkage*max(within.Trace(), 0)+1e-9*s.scatter.Trace())/float64(dim)/total + 1e-100
	within.ScaleSym((1-shrinkage)/total, within)
	for k := range dim {
		within.SetSym(k, k, within.At(k, k)+sphere)
	}
	var (
		factors mat.Cholesky
		lower   mat.TriDense
	)
	if !factors.Factorize(within) {
		return s.Discriminant(1) // A sphere always factors.
	}
	factors.LTo(&lower)
	_ = lower.InverseTri(&lower) // The shrinkage bounds its condition number.
	whitener := mat.DenseCopyOf(&lower)
	return Discriminant{whitener, rows.Products(means, whitener)}
}

// Whiten returns the points in the space where the clouds are round.
func (d Discriminant) Whiten(points *mat.Dense) *mat.Dense { return rows.Products(points, d.whitener) }

// Scores returns each point's log-likelihood under each class, up to a constant by point.
func (d Discriminant) Scores(points *mat.Dense) *mat.Dense {
	scores := rows.Products(d.Whiten(points), d.means)
	count, classes := scores.Dims()
	halves := make([]float64, classes)
	for c := range halves {
		halves[c] = kernel.Inner(d.means.RawRowView(c), d.means.RawRowView(c)) / 2
	}
	for i := range count {
		floats.Sub(scores.RawRowView(i), halves)
	}
	return scores
}
