package otari

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

// shares returns the rows of the plan scaled to sum to 1, as Map finds them, and
// those that MapNew finds for the given costs.
func shares(t fataler, plan *Plan, cost *mat.Dense, weights []float64) (fitted, asNew *mat.Dense) {
	t.Helper()
	_, m := plan.Dims()
	mapper, err := plan.NewMapper(mat.NewDiagDense(m, slices.Repeat([]float64{1}, m)))
	if err == nil {
		fitted, err = mapper.Map(context.Background())
	}
	if err == nil {
		asNew, err = mapper.MapNew(context.Background(), NewPoints{Cost: MatrixCost(cost), Weights: weights})
	}
	if err != nil {
		t.Fatalf("%v", err)
	}
	return fitted, asNew
}

func TestNewPointsKeepThePerplexity(t *testing.T) {
	x, y := fixture.Points(fixture.Gaussian, 1, 50, 2), fixture.Points(fixture.Gaussian, 2, 40, 2)
	for _, settings := range variants() {
		settings.Perplexity = 6
		plan, _ := instance{cost: fixture.SquaredDistances(x, y), settings: settings}.solve(t)
		for _, distance := range []float64{1, 1e3, 1e9, 1e40} {
			far := fixture.Affine(fixture.Points(fixture.Gaussian, 3, 20, 2), distance, 0)
			_, rows := shares(t, plan, fixture.SquaredDistances(far, y), nil)
			for i := range 20 {
				row := rows.RawRowView(i)
				constrained := settings.Constraint == Source || settings.Constraint == Both
				if got := perplexity(settings.Regularizer, row); !(math.Abs(floats.Sum(row)-1) < 1e-12) || constrained && !(got > 6-1e-6) {
					t.Errorf("%s at %g: row %d sums to %g with perplexity %g", variantName(settings), distance, i, floats.Sum(row), got)
				}
			}
		}
	}
}

func TestMapperRefusesBadInput(t *testing.T) {
	plan, _ := instance{cost: mat.NewDense(2, 2, []float64{0, 1, 1, 0})}.solve(t)
	mapper, err := plan.NewMapper(mat.NewDense(2, 1, nil))
	fixture.Check(t, err)
	values := func(m mat.Matrix) error { _, err := plan.NewMapper(m); return err }
	mapNew := func(cost Cost, weights ...float64) error {
		_, err := mapper.MapNew(t.Context(), NewPoints{Cost: cost, Weights: weights})
		return err
	}
	for name, c := range map[string]struct{ got, want error }{
		"no values":       {values(nil), ErrShape},
		"too many values": {values(mat.NewDense(3, 1, nil)), ErrShape},
		"NaN value":       {values(mat.NewDense(2, 1, []float64{0, math.NaN()})), ErrNotFinite},
		"no cost":         {mapNew(nil), ErrEmpty},
		"wide cost":       {mapNew(MatrixCost(mat.NewDense(1, 3, nil))), ErrShape},
		"infinite cost":   {mapNew(MatrixCost(mat.NewDense(1, 2, []float64{0, math.Inf(1)}))), ErrNotFinite},
		"negative weight": {mapNew(MatrixCost(mat.NewDense(1, 2, nil)), -1), ErrWeight},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
