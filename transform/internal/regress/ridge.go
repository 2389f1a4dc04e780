package regress

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// Ridge is ridge regression with an intercept.
type Ridge struct {
	// Error is the root of its mean squared leave-one-out error, by which the penalty was chosen.
	Error float64

	center space.Scaler
	mean   float64
	slopes *mat.Dense
}

// NewRidge takes points with positive shares that sum to 1.
func NewRidge(points *mat.Dense, values, shares []float64) (Ridge, error) {
	r := Ridge{center: space.Scaler{Center: space.Mean(points, shares)}, mean: kernel.Inner(values, shares)}
	var (
		svd         mat.SVD
		left, right mat.Dense
	)
	centered, answers := r.center.Apply(points), make([]float64, len(values))
	for i, share := range shares {
		floats.Scale(math.Sqrt(share), centered.RawRowView(i))
		answers[i] = math.Sqrt(share) * (values[i] - r.mean)
	}
	if !svd.Factorize(centered, mat.SVDThin) {
		return r, errors.New("ridge regression could not factor the points")
	}
	svd.UTo(&left)
	svd.VTo(&right)
	singular, projections := svd.Values(nil), make([]float64, left.RawMatrix().Cols)
	for i, answer := range answers {
		floats.AddScaled(projections, answer, left.RawRowView(i))
	}
	// kept is the part of each component that a penalty, relative to the first's square, keeps.
	kept := func(penalty float64) (parts []float64) {
		for _, s := range singular {
			s /= max(singular[0], 1e-300)
			parts = append(parts, s*s/(s*s+penalty))
		}
		return parts
	}
	best, least := 1.0, math.Inf(1)
	for penalty := 100.0; penalty > 1e-12; penalty /= 2 {
		parts, loss := kept(penalty), 0.0
		for i, answer := range answers {
			fitted, leverage := 0.0, shares[i]
			for k, u := range left.RawRowView(i) {
				fitted, leverage = fitted+u*parts[k]*projections[k], leverage+u*u*parts[k]
			}
			off := (answer - fitted) / (1 - leverage)
			loss += off * off
		}
		if loss < least {
			best, least, r.Error = penalty, loss, math.Sqrt(loss)
		}
	}
	for k, part := range kept(best) {
		projections[k] *= part / max(singular[k], 1e-300)
	}
	r.slopes = rows.Products(mat.NewDense(1, len(projections), projections), mat.DenseCopyOf(&right))
	return r, nil
}

// Predict returns a value for each point.
func (r Ridge) Predict(points *mat.Dense) []float64 {
	predicted := rows.Products(r.center.Apply(points), r.slopes).RawMatrix().Data
	floats.AddConst(r.mean, predicted)
	return predicted
}
