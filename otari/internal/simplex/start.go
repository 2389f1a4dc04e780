package simplex

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// ranked is an arc, and by how much its row prefers another under the guess.
type ranked struct {
	arc
	regret float64
}

// likely returns the arcs that the guess favors, the best first.
func (s *solver) likely(ctx context.Context) ([]ranked, error) {
	table := s.Costs
	perRow := min(14*max(1, table.Columns/table.Rows), table.Columns)
	arcs, zeros, bands := make([]ranked, table.Rows*perRow), make([]float64, table.Columns), min(table.Blocks(), 64)
	err := parallel.For(ctx, parallel.Workers(bands), bands, func(_, band int) {
		reduced, best := make([]float64, table.Columns), make([]int, 0, perRow+1)
		first, end := parallel.Span(table.Rows, bands, band)
		table.NewReader().Each(ctx, first, end, func(i int, cost []float64) {
			least := kernel.Reduce(reduced, cost, s.Guess, zeros, zeros, 0, 0)
			for k, j := range rows.Least(best, reduced, perRow) {
				arcs[i*perRow+k] = ranked{arc{int32(i), s.rows + int32(j), cost[j]}, reduced[j] - least}
			}
		})
	})
	slices.SortStableFunc(arcs, func(a, b ranked) int { return cmp.Compare(a.regret, b.regret) })
	return arcs, err
}

// start builds a first tree by filling the likely arcs, and then for each row the cheapest
// columns that are still open. Every arc closes a row or a column, which becomes the child
// of the other.
func (s *solver) start(ctx context.Context) error {
	likely, err := s.likely(ctx)
	if err != nil {
		return err
	}
	left := make([]amount, len(s.nodes))
	for i, supply := range s.supplies {
		left[i] = amount{supply, 1}
	}
	var open []int32
	for j, demand := range s.demands {
		left[len(s.supplies)+j], open = amount{units: demand}, append(open, s.rows+int32(j))
	}
	left[len(left)-1].tiny = int64(s.rows)
	closed := func(k int32) bool { return s.nodes[k].parent != none }
	fill := func(a arc) {
		child, parent := a.row, a.column
		if left[parent].less(left[child]) {
			child, parent = parent, child
		}
		left[parent] = left[parent].minus(left[child])
		s.attach(child, parent, a.cost, left[child])
		s.nodes[parent].size += s.nodes[child].size
	}
	for _, a := range likely {
		if s.candidates = append(s.candidates, a.arc); !closed(a.row) && !closed(a.column) {
			fill(a.arc)
		}
	}
	reader := s.Costs.NewReader()
	for i := int32(0); i < s.rows && parallel.Stopped(ctx) == nil; i++ {
		for !closed(i) {
			open = slices.DeleteFunc(open, closed)
			cost, cheapest, least := reader.Read(int(i), int(i)+1), open[0], math.Inf(1)
			for _, k := range open {
				if c := cost[k-s.rows] - s.Guess[k-s.rows]; c < least {
					cheapest, least = k, c
				}
			}
			fill(arc{i, cheapest, cost[cheapest-s.rows]})
		}
	}
	s.refresh(slices.DeleteFunc(open, closed)[0])
	s.noise = 0x1p-85 * floats.Norm(s.high, math.Inf(1))
	s.improve(ctx)
	return parallel.Stopped(ctx)
}
