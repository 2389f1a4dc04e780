package otari

import (
	"math"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestTransposedSettingsPoseTheTransposedProblem(t *testing.T) {
	costs := fixture.SquaredDistances(fixture.Points(fixture.Gaussian, 1, 20, 2), fixture.Points(fixture.Gaussian, 2, 30, 2))
	for _, regularizer := range []Regularizer{Entropic, Quadratic} {
		for _, constraint := range []Constraint{Source, Target, Both, Global} {
			plan, err := Solve(t.Context(), Problem{Cost: MatrixCost(costs)}, Settings{Regularizer: regularizer, Constraint: constraint, Perplexity: 6, Tolerance: 1e-8})
			fixture.Check(t, err)
			other, err := Solve(t.Context(), Problem{Cost: MatrixCost(costs.T())}, plan.Transpose().Settings())
			fixture.Check(t, err)
			if math.Abs(other.Cost()-plan.Cost()) > 1e-6 {
				t.Errorf("%v, %v: the costs are %g and %g", regularizer, constraint, plan.Cost(), other.Cost())
			}
		}
	}
}
