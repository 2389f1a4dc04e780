package dual

import (
	"context"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
)

// loneRows are rows that are solved each by itself, against columns that stay as they are.
type loneRows struct {
	source  costs.Source
	columns Side
	penalty Penalty
	// The scout, unless nil, picks each row's columns, from a guess at the reaches of some rows.
	scout *Scout
	guess func(scout *Scout, first, end int) []float64
	// solve gets a row's costs to some columns, and may get them again for more.
	solve func(r *rowSolver, columns Side, i int, cost []float64) point
}

// run returns the solved rows.
func (l loneRows) run(ctx context.Context, name string) ([]point, error) {
	const height = 48
	type scratch struct {
		*Extension
		reader *costs.Reader
		scout  Scout
	}
	count, size := l.source.Dims()
	solved, blocks := make([]point, count), (count+height-1)/height
	workers, progress := make([]scratch, parallel.Workers(blocks)), phase.Begin(ctx, name, blocks)
	return solved, parallel.For(ctx, len(workers), blocks, func(worker, block int) {
		defer progress.Add(1)
		w, first, end := &workers[worker], block*height, min((block+1)*height, count)
		if w.Extension == nil {
			if w.Extension = (&Extension{row: newRowSolver(l.penalty, size), columns: l.columns}); l.scout != nil {
				w.scout = *l.scout
			} else {
				w.reader = costs.Stream(l.source).NewReader()
			}
		}
		solve := func(i int, _ []int32, cost []float64) {
			w.solved = l.solve(w.row, w.columns, i, cost)
			solved[i] = w.solved
		}
		if l.scout == nil {
			w.reader.Each(ctx, first, end, func(i int, cost []float64) { solve(i, nil, cost) })
		} else {
			w.scout.Each(w.Extension, first, l.guess(&w.scout, first, end), nil, 0, solve)
		}
	})
}

// eachColumn visits some columns of a state, each loaded into a solver. A visit may be repeated.
func (s *solver) eachColumn(ctx context.Context, at *state, chosen []int, visit pointVisit) error {
	return s.eachPoint(ctx, s.Transposed, at.columns, at.rows, s.ColumnWeights, chosen, visit)
}

type pointVisit func(r *rowSolver, index int, p *point)

// eachPoint is eachColumn for either side. The table has a row for each of its own points.
func (s *solver) eachPoint(ctx context.Context, table *costs.Table, own, other Side, weights []float64, chosen []int, visit pointVisit) error {
	if len(chosen) == 0 {
		return nil
	}
	part := 1e-3 / float64(table.Columns)
	points := loneRows{source: table.Select(chosen, nil), columns: other, penalty: s.Penalty}
	if s.sieve != nil {
		least, neighbors := slices.Min(weights), max(s.rowNeighbors, s.columnNeighbors)
		points.scout = NewScout(points.source.(costs.Tiled), s.Penalty, other, part*least, least/neighbors, func(int) float64 { return neighbors })
	}
	points.guess = func(scout *Scout, first, end int) (reaches []float64) {
		for _, k := range chosen[first:end] {
			reaches = append(reaches, scout.Expect(own, k))
		}
		return reaches
	}
	points.solve = func(r *rowSolver, other Side, k int, cost []float64) point {
		p := own.at(chosen[k])
		r.load(cost, other, p.coarse, part*weights[chosen[k]])
		visit(r, chosen[k], &p)
		return p
	}
	solved, err := points.run(ctx, "settling remote points")
	for k := 0; k < len(solved) && err == nil; k++ {
		own.set(chosen[k], solved[k])
	}
	return err
}
