package dual

import (
	"context"
	"slices"

	"github.com/go-otari/otari/internal/costs"
)

// Guess returns column potentials near those of exact transport: they come from a few steps
// toward a sharp entropic plan. Of the problem it takes the costs and the weights.
func Guess(ctx context.Context, p Problem, center Center) ([]float64, error) {
	if center.Spread == 0 || min(p.Costs.Rows, p.Costs.Columns) < 200 || WeightPerplexity(Entropic{}, p.ColumnWeights) < 100 {
		return center.columnMeans, nil
	}
	p.Penalty, p.Tolerance, p.MaxIterations = Entropic{}, 0.01, 12
	p.RowPerplexities, p.Global = slices.Repeat([]float64{min(10*max(1, float64(p.Costs.Columns)/float64(p.Costs.Rows)), 50)}, p.Costs.Rows), true
	s := newSolver(p, center)
	newton, err := s.begin(ctx, gentle)
	if err != nil {
		return nil, err
	}
	newton.enough = func(*state) bool { return false }
	_, err = newton.run(ctx, 8)
	potentials := newton.at.columns.potentials()
	if costs.FirstInvalid(potentials) >= 0 {
		return center.columnMeans, err
	}
	return potentials, err
}
