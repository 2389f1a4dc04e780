package assess

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// ridge fits ridge regression with an intercept, and returns its predictions for the queries.
// It takes the penalty with the least leave-one-out error.
func ridge(points *mat.Dense, values []float64, queries *mat.Dense) ([]float64, error) {
	count, mean := float64(len(values)), stat.Mean(values, nil)
	center := space.Scaler{Center: space.Mean(points, space.Equal(len(values)))}
	var (
		svd         mat.SVD
		left, right mat.Dense
	)
	if !svd.Factorize(center.Apply(points), mat.SVDThin) {
		return nil, errors.New("ridge regression could not factor the points")
	}
	svd.UTo(&left)
	svd.VTo(&right)
	singular, projections := svd.Values(nil), make([]float64, left.RawMatrix().Cols)
	for i, value := range values {
		floats.AddScaled(projections, value-mean, left.RawRowView(i))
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
		for i, value := range values {
			fitted, leverage := mean, 1/count
			for k, u := range left.RawRowView(i) {
				fitted, leverage = fitted+u*parts[k]*projections[k], leverage+u*u*parts[k]
			}
			off := (value - fitted) / (1 - leverage)
			loss += off * off
		}
		if loss < least {
			best, least = penalty, loss
		}
	}
	for k, part := range kept(best) {
		projections[k] *= part / max(singular[k], 1e-300)
	}
	slopes := rows.Products(mat.NewDense(1, len(projections), projections), mat.DenseCopyOf(&right))
	predicted := rows.Products(center.Apply(queries), slopes).RawMatrix().Data
	floats.AddConst(mean, predicted)
	return predicted, nil
}
