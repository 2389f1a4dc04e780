package otari

import (
	"context"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// layout is the order in which a large problem was solved, with alike points side by side, and
// where each block of its rows then had mass.
type layout struct {
	rows, columns []int // among the points that have weight
	costs         costs.Tiled
	tiling        truncate.Tiling
	tiles         [][]int32
}

// newLayout returns nil unless the costs are too large to store, and can be read in part.
func (p *Plan) newLayout(ctx context.Context, transposed bool) *layout {
	tiled := costs.AsTiled(p.costs)
	n, m := len(p.source.weights), len(p.target.weights)
	if tiled == nil || p.settings.fits(n, m) || min(n, m) < tuning.LeastCoarse || p.settings.Relax != Balanced {
		return nil
	}
	if n < p.source.size || m < p.target.size {
		tiled = tiled.Pick(p.source.weighted, p.target.weighted)
	}
	if transposed {
		tiled, n, m = tiled.Flip(), m, n
	}
	phase.Begin(ctx, "ordering the rows", 0)
	l := &layout{tiling: truncate.NewTiling(n, m, p.settings.MemoryBudget)}
	parallel.All(parallel.Workers(2), 2, func(_, side int) {
		if side == 0 {
			l.rows = tiled.Flip().Order(ctx, tuning.GroupRows)
		} else {
			l.columns = tiled.Order(ctx, costs.TileUnit)
		}
	})
	l.costs = tiled.Pick(l.rows, l.columns)
	return l
}

// solve takes a problem and returns its solution in the points' own order, or nil if a sample of the costs tells no scale.
func (l *layout) solve(ctx context.Context, p problem.Problem, settings dual.Settings) (*dual.Solution, error) {
	p.Costs, p.Transposed, settings.Tiling = costs.Stream(l.costs), costs.Stream(l.costs.Flip()), l.tiling
	p.RowWeights, p.RowPerplexities = rows.Pick(p.RowWeights, l.rows), rows.Pick(p.RowPerplexities, l.rows)
	p.ColumnWeights, p.ColumnPerplexities = rows.Pick(p.ColumnWeights, l.columns), rows.Pick(p.ColumnPerplexities, l.columns)
	center, err := problem.SampleCenter(ctx, p.Costs, p.RowWeights)
	if err != nil || center.Spread == 0 || !center.Modest {
		return nil, err
	}
	solution, err := dual.Solve(ctx, problem.New(p), center, settings)
	if err != nil {
		return nil, err
	}
	for _, v := range []*[]float64{&solution.Rows.Coarse, &solution.Rows.Fine, &solution.Rows.Smoothing, &solution.RowPerplexities} {
		*v = restore(*v, l.rows)
	}
	for _, v := range []*[]float64{&solution.Columns.Coarse, &solution.Columns.Fine, &solution.Columns.Smoothing, &solution.ColumnPerplexities} {
		*v = restore(*v, l.columns)
	}
	l.tiles = solution.Tiles
	return solution, nil
}

// restore is the inverse of picking values in an order.
func restore(values []float64, order []int) []float64 {
	restored := make([]float64, len(values))
	for k, i := range order {
		restored[i] = values[k]
	}
	return restored
}
