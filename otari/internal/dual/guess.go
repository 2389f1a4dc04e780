package dual

import (
	"context"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Guess returns column potentials near those of exact transport: they come from a few steps
// toward a sharp entropic plan. The table must be stored.
func Guess(ctx context.Context, table *costs.Table, rowWeights, columnWeights []float64, center problem.Center) ([]float64, error) {
	if center.Spread == 0 || min(table.Rows, table.Columns) < tuning.GuessLeast || row.WeightPerplexity(row.Entropic{}, columnWeights) < 2*tuning.GuessMost {
		return center.ColumnMeans, nil
	}
	perplexity := min(tuning.GuessPerplexity*max(1, float64(table.Columns)/float64(table.Rows)), tuning.GuessMost)
	p := problem.New(problem.Problem{
		Costs: table, Transposed: table.Transpose(nil), RowWeights: rowWeights, ColumnWeights: columnWeights,
		Penalty: row.Entropic{}, RowPerplexities: slices.Repeat([]float64{perplexity}, table.Rows), Global: true,
	})
	s := newSolver(p, center, Settings{Tolerance: tuning.GuessTolerance, MaxIterations: tuning.GuessIterations})
	newton, _, err := s.ascend(ctx, []start{multiscaleStart, gentleStart}, tuning.Patience, func(*sweep.State) bool { return false })
	if err != nil {
		return nil, err
	}
	if potentials := newton.at.Columns.Potentials(); costs.FirstInvalid(potentials) < 0 {
		return potentials, nil
	}
	return center.ColumnMeans, nil
}
