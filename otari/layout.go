package otari

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/dual"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// layout is the order in which a large problem was solved, with alike points side by side, and
// where each block of its rows then had mass.
type layout struct {
	rows, columns []int // among the points that have weight
	costs         costs.Tiled
	tiling        dual.Tiling
	tiles         [][]int32
}

// newLayout returns nil unless the costs are too large to store, and can be read in part.
func (p *Plan) newLayout(transposed bool) *layout {
	tiled := costs.AsTiled(p.costs)
	n, m := len(p.source.weights), len(p.target.weights)
	if tiled == nil || p.settings.fits(n, m) || min(n, m) < dual.LeastSketched || p.settings.Relax != Balanced {
		return nil
	}
	if n < p.source.size || m < p.target.size {
		tiled = tiled.Pick(p.source.weighted, p.target.weighted)
	}
	if transposed {
		tiled, n, m = tiled.Flip(), m, n
	}
	l := &layout{tiling: dual.NewTiling(n, m, p.settings.MemoryBudget)}
	parallel.All(parallel.Workers(2), 2, func(_, side int) {
		if side == 0 {
			l.rows = tiled.Flip().Order(l.tiling.Height)
		} else {
			l.columns = tiled.Order(l.tiling.Width)
		}
	})
	l.costs = tiled.Pick(l.rows, l.columns)
	return l
}

// solve takes a problem and returns its solution in the points' own order, or nil if all plans cost the same.
func (l *layout) solve(ctx context.Context, p dual.Problem) (*dual.Solution, error) {
	p.Costs, p.Transposed, p.Tiling = costs.Stream(l.costs), costs.Stream(l.costs.Flip()), l.tiling
	p.RowWeights, p.RowPerplexities = rows.Pick(p.RowWeights, l.rows), rows.Pick(p.RowPerplexities, l.rows)
	p.ColumnWeights, p.ColumnPerplexities = rows.Pick(p.ColumnWeights, l.columns), rows.Pick(p.ColumnPerplexities, l.columns)
	p.StartRows, p.StartColumns = dual.Side{}, dual.Side{}
	solution, err := dual.SolveLarge(ctx, p)
	if solution == nil {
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

// sparse reports whether the tiles are few enough to map by.
func (l *layout) sparse() bool {
	count := 0
	for _, tiles := range l.tiles {
		count += len(tiles)
	}
	return 3*count*l.tiling.Width < len(l.tiles)*len(l.columns)
}

// restore is the inverse of picking values in an order.
func restore(values []float64, order []int) []float64 {
	restored := make([]float64, len(values))
	for k, i := range order {
		restored[i] = values[k]
	}
	return restored
}

// fillByLayout maps the source points that have weight, each block against its own tiles alone.
func (m *Mapper) fillByLayout(ctx context.Context, images *mat.Dense) error {
	p, l := m.plan, m.plan.source.layout
	workers, faults := make([]*layoutWorker, parallel.Workers(len(l.tiles))), make([]error, len(l.tiles))
	err := parallel.For(ctx, len(workers), len(l.tiles), func(w, block int) {
		if workers[w] == nil {
			workers[w] = &layoutWorker{Mapper: m, extension: p.newExtension(), tally: make([]float64, len(p.target.weights))}
		}
		faults[block] = workers[w].mapBlock(images, l, block)
	})
	if at := slices.IndexFunc(faults, func(fault error) bool { return fault != nil }); at >= 0 {
		return faults[at]
	}
	return err
}

// layoutWorker is the scratch space of one goroutine.
type layoutWorker struct {
	*Mapper
	extension           *dual.Extension
	targets             []int32
	duals               dual.Side
	cost, shares, tally []float64
}

func (w *layoutWorker) mapBlock(images *mat.Dense, l *layout, block int) error {
	const height, negligible = 12, 1e-8
	p := w.plan
	w.targets = costs.Columns(w.targets[:0], l.tiles[block], l.tiling.Width, len(l.columns))
	for k, j := range w.targets {
		w.targets[k] = int32(l.columns[j])
	}
	length := len(w.targets)
	w.duals.Gather(p.target.duals, w.targets)
	w.extension.Narrow(w.duals)
	w.cost, w.shares = slices.Grow(w.cost[:0], height*length), slices.Grow(w.shares[:0], length)[:length]
	for first, end := block*l.tiling.Height, min((block+1)*l.tiling.Height, len(l.rows)); first < end; first += height {
		chosen := l.rows[first:min(first+height, end)]
		cost := w.cost[:len(chosen)*length]
		l.costs.Tiles(cost, first, l.tiles[block], l.tiling.Width)
		for r, k := range chosen {
			w.extension.FittedShares(w.shares, cost[r*length:][:length], p.source.weights[k], p.ownPerplexity(p.source.least, k), p.source.duals, k)
			image := images.RawRowView(p.source.weighted[k])
			total := 0.0
			for at, share := range w.shares {
				if share > negligible/float64(length) {
					floats.AddScaled(image, share, w.values[int(w.targets[at])*len(image):][:len(image)])
					total += share
				}
			}
			floats.Scale(1/total, image)
			if err := w.confine(image, p.source.weighted[k]); err != nil {
				return err
			}
			for _, b := range w.ballots {
				image[b.column] = b.winner(w.shares, w.targets, w.tally)
			}
		}
	}
	return nil
}
