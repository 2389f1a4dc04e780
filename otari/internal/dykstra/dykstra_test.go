package dykstra

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
)

type entropy struct{}

func (entropy) Value(p float64) float64 { return p * (math.Log(p+1e-300) - 1) }
func (entropy) Level(p float64) float64 { return math.Log(p) }
func (entropy) Mass(u float64) float64  { return math.Exp(u) }

// Each of two rows moves just enough to the costly column to reach its perplexity.
func TestSolveSpreadsNoMoreThanItMust(t *testing.T) {
	half := []float64{0.5, 0.5}
	for _, moved := range []float64{0.05, 0.2, 0.4} {
		perplexity := math.Exp(stat.Entropy([]float64{moved, 1 - moved}))
		s, err := Solve(t.Context(), Problem{
			Cost: mat.NewDense(2, 2, []float64{0, 1, 1, 0}), Penalty: entropy{}, Tolerance: 1e-6, MaxIterations: 10000,
			Rows: Marginal{Weights: half, Perplexities: []float64{perplexity, perplexity}}, Columns: Marginal{Weights: half},
		}, 1)
		fixture.Check(t, err)
		want := mat.NewDense(2, 2, []float64{(1 - moved) / 2, moved / 2, moved / 2, (1 - moved) / 2})
		if !s.Converged || !mat.EqualApprox(s.Plan, want, 1e-4) || math.Abs(s.Cost-moved) > 1e-4 {
			t.Errorf("got %v at the cost %g, want %v", s.Plan, s.Cost, want)
		}
	}
}
