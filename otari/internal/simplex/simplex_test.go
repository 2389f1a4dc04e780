package simplex

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// With equal weights on a square matrix, some permutation is optimal.
func TestSolveFindsTheBestPermutation(t *testing.T) {
	const n = 6
	for seed := range uint64(20) {
		cost := fixture.Points(fixture.Gaussian, seed, n, n)
		if seed%2 == 0 {
			cost.Apply(func(_, _ int, value float64) float64 { return math.Round(value) }, cost) // ties
		}
		want := math.Inf(1)
		for _, order := range combin.Permutations(n, n) {
			want = min(want, mat.Trace(rows.Take(cost, order))/n)
		}
		s, err := Solve(t.Context(), Problem{
			Costs: costs.Stream(dense{cost}), RowWeights: space.Equal(n), ColumnWeights: space.Equal(n), Guess: make([]float64, n), MaxIterations: 100,
		})
		fixture.Check(t, err)
		got, sums := 0.0, make([]float64, 2*n)
		for _, e := range s.Entries {
			got += e.Mass * cost.At(e.Row, e.Column)
			sums[e.Row] += e.Mass
			sums[n+e.Column] += e.Mass
		}
		if !s.Optimal || len(s.Entries) >= 2*n || !floats.EqualApprox([]float64{got, s.Cost, floats.Min(sums), floats.Max(sums)}, []float64{want, want, 1.0 / n, 1.0 / n}, 1e-12) {
			t.Errorf("seed %d: cost %g, want %g; sums %v", seed, got, want, sums)
		}
	}
}

type dense struct{ *mat.Dense }

func (d dense) Rows(dst []float64, first int) {
	copy(dst, d.RawMatrix().Data[first*d.RawMatrix().Cols:])
}
