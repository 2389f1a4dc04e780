package otari

import (
	"errors"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

func TestVotingTakesTheValueWithMostMass(t *testing.T) {
	const sources, targets, levels = 70, 90, 6
	cost := fixture.SquaredDistances(fixture.Points(fixture.Gaussian, 1, sources, 3), fixture.Points(fixture.Gaussian, 2, targets, 3))
	random, values, weights := rand.New(rand.NewPCG(1, 1)), mat.NewDense(targets, 2, nil), make([]float64, targets)
	for j := range targets {
		values.SetRow(j, []float64{random.Float64(), float64(10 * random.IntN(levels))})
		weights[j] = float64(j % 4)
	}
	for _, regularizer := range []Regularizer{Entropic, Quadratic} {
		plan, err := Solve(t.Context(), Problem{Cost: MatrixCost(cost), TargetWeights: weights}, Settings{Regularizer: regularizer, Perplexity: 9})
		fixture.Check(t, err)
		mapper, err := plan.NewMapper(values)
		fixture.Check(t, err)
		voting, err := mapper.Voting([]int{1})
		fixture.Check(t, err)
		averages, _ := mapper.Map(t.Context())
		fitted, _ := voting.Map(t.Context())
		asNew, _ := voting.MapNew(t.Context(), NewPoints{Cost: MatrixCost(cost)})
		for i := range sources {
			masses := make([]float64, levels)
			for j, mass := range plan.Row(nil, i) {
				masses[int(values.At(j, 1))/10] += mass
			}
			if want := float64(10 * floats.MaxIdx(masses)); fitted.At(i, 1) != want || asNew.At(i, 1) != want || fitted.At(i, 0) != averages.At(i, 0) {
				t.Errorf("%v, row %d: got %v and %v, want %g and %g", regularizer, i, fitted.RawRowView(i), asNew.RawRowView(i), averages.At(i, 0), want)
			}
		}
		if _, err := mapper.Voting([]int{2}); !errors.Is(err, ErrShape) {
			t.Errorf("a column beyond the last gave %v", err)
		}
	}
}
