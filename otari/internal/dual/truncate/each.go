package truncate

import (
	"context"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// LoneRows are rows that are solved each by itself, against columns that stay as they are.
type LoneRows struct {
	Costs   costs.Source
	Columns row.Side
	Penalty row.Penalty
	// Search, unless nil, picks each row's columns, from a Guess at the reaches of rows [first, end).
	Search *Search
	Guess  func(search *Search, first, end int) []float64
	// Solve gets a row's costs to some columns, and may get them again for more.
	Solve func(r *row.Solver, i int, cost []float64, columns row.Side) row.Point
}

// Run returns the solved rows. The name is that of the phase.
func (l LoneRows) Run(ctx context.Context, name string) ([]row.Point, error) {
	type scratch struct {
		solver *row.Solver
		reader *costs.Reader
		search Search
	}
	count, size := l.Costs.Dims()
	solved, blocks := make([]row.Point, count), (count+tuning.BlockRows-1)/tuning.BlockRows
	workers, progress := make([]scratch, parallel.Workers(blocks)), phase.Begin(ctx, name, blocks)
	return solved, parallel.For(ctx, len(workers), blocks, func(worker, block int) {
		defer progress.Add(1)
		w, first, end := &workers[worker], block*tuning.BlockRows, min((block+1)*tuning.BlockRows, count)
		if w.solver == nil {
			w.solver, w.reader = row.NewSolver(l.Penalty, size), costs.Stream(l.Costs).NewReader()
			if l.Search != nil {
				w.search = *l.Search
			}
		}
		solve := func(i int, cost []float64, columns row.Side, _ []int32) row.Point {
			solved[i] = l.Solve(w.solver, i, cost, columns)
			return solved[i]
		}
		if l.Search == nil {
			w.reader.Each(ctx, first, end, func(i int, cost []float64) { solve(i, cost, l.Columns, nil) })
		} else {
			w.search.Each(first, l.Guess(&w.search, first, end), nil, 0, solve)
		}
	})
}
