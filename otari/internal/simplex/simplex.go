// Package simplex solves exact transport by the network simplex method.
//
// Pivots search a short list of candidate arcs. A pass over all costs renews the
// list, and proves the plan optimal when it finds no arc that would help.
package simplex

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// Problem is a transport problem with positive weights that sum to 1 on each side.
type Problem struct {
	Costs                     *costs.Table
	RowWeights, ColumnWeights []float64
	// Guess holds potentials of the columns. The closer they are to the optimum's, the fewer pivots.
	Guess []float64
	// MaxIterations bounds the passes over the costs.
	MaxIterations int
	// Progress, if not nil, gets the share of rows that each pass could improve.
	Progress func(iteration int, share float64)
}

// Entry is a positive entry of a plan.
type Entry struct {
	Row, Column int
	Mass        float64
}

// Solution is a feasible plan with fewer entries than rows and columns together.
type Solution struct {
	Entries []Entry // by row, then column
	// A potential is the sum of a high and a low part.
	RowHigh, RowLow, ColumnHigh, ColumnLow []float64
	Optimal                                bool
	Iterations                             int
	Cost, Gap                              float64
}

// arc joins two nodes of the tree.
type arc struct {
	row, column int32
	cost        float64
}

type solver struct {
	Problem
	*tree
	supplies, demands []int64
	candidates        []arc
	noise             float64 // of a sum of two potentials
}

// Solve returns an optimal plan, or the last one if the iterations run out. The
// error is the context's.
func Solve(ctx context.Context, p Problem) (*Solution, error) {
	s := &solver{Problem: p, tree: newTree(p.Costs.Rows, p.Costs.Columns)}
	s.setUnits()
	if err := s.start(ctx); err != nil {
		return nil, err
	}
	for iteration := 0; ; iteration++ {
		improvable, gap, err := s.price(ctx)
		if err != nil {
			return nil, err
		}
		if p.Progress != nil && iteration > 0 {
			p.Progress(iteration, float64(improvable)/float64(p.Costs.Rows))
		}
		if improvable == 0 || iteration == p.MaxIterations {
			solution := s.solution()
			solution.Optimal, solution.Iterations, solution.Gap = improvable == 0, iteration, gap
			return solution, nil
		}
		s.improve(ctx)
	}
}

// setUnits turns the weights into whole numbers with equal totals, so that flows
// are exact.
func (s *solver) setUnits() {
	// Equal weights divide this total evenly.
	pairs := int64(s.Costs.Rows) * int64(s.Costs.Columns)
	total := (1 << 61) / pairs * pairs
	inUnits := func(weights []float64) []int64 {
		if slices.Min(weights) == slices.Max(weights) {
			return slices.Repeat([]int64{total / int64(len(weights))}, len(weights))
		}
		units, rest := make([]int64, len(weights)), total
		for k, weight := range weights {
			units[k] = max(int64(weight*float64(total)), 1)
			rest -= units[k]
		}
		units[slices.Index(units, slices.Max(units))] += rest
		return units
	}
	s.supplies, s.demands = inUnits(s.RowWeights), inUnits(s.ColumnWeights)
}

// helps reports whether a reduced cost is negative beyond its rounding error.
func (s *solver) helps(reduced, cost float64) bool {
	return reduced < -(0x1p-50*math.Abs(cost) + s.noise)
}

// price adds each row's most helpful arcs to the candidates. It returns the
// number of rows that have any, and the duality gap.
func (s *solver) price(ctx context.Context) (improvable int, gap float64, err error) {
	table := s.Costs
	s.noise = 0x1p-85 * max(slices.Max(s.high), -slices.Min(s.high))
	perRow := 8 * max(1, table.Columns/table.Rows)
	found, savings := make([][]arc, table.Rows), make([]float64, table.Rows)
	zeros, bands := make([]float64, table.Columns), min(table.Blocks(), 64)
	err = parallel.For(ctx, parallel.Workers(bands), bands, func(_, band int) {
		reduced := make([]float64, table.Columns)
		first, end := parallel.Span(table.Rows, bands, band)
		table.NewReader().Each(ctx, first, end, func(i int, cost []float64) {
			least := kernel.Reduce(reduced, cost, s.high[s.rows:], s.low[s.rows:], zeros, s.high[i], 0) - s.low[i]
			if least < -s.noise {
				savings[i], found[i] = -least, s.best(i, cost, reduced, perRow)
			}
		})
	})
	for i, arcs := range found {
		s.candidates = append(s.candidates, arcs...)
		gap += s.RowWeights[i] * savings[i]
		improvable += min(len(arcs), 1)
	}
	return improvable, gap, err
}

// best returns up to count arcs of row i that help, the most helpful first.
func (s *solver) best(i int, cost, reduced []float64, count int) (arcs []arc) {
	bound := s.low[i]
	for j, r := range reduced {
		if r >= bound || !s.helps(r-s.low[i], cost[j]) {
			continue
		}
		at, _ := slices.BinarySearchFunc(arcs, r, func(a arc, r float64) int { return cmp.Compare(reduced[a.column-s.rows], r) })
		if arcs = slices.Insert(arcs, at, arc{int32(i), s.rows + int32(j), cost[j]}); len(arcs) > count {
			arcs = arcs[:count]
			bound = reduced[arcs[count-1].column-s.rows]
		}
	}
	return arcs
}

// improve pivots on the best candidate of each block until none helps.
func (s *solver) improve(ctx context.Context) {
	count := len(s.candidates)
	block := max(int(math.Sqrt(float64(count))), 1)
	for next, idle := 0, 0; idle < count && parallel.Stopped(ctx) == nil; {
		best, least := none, 0.0
		for range block {
			a := s.candidates[next]
			if reduced := s.reducedCost(a); reduced < least && s.helps(reduced, a.cost) {
				best, least = next, reduced
			}
			if next++; next == count {
				next = 0
			}
		}
		if idle += block; best != none {
			s.pivot(s.candidates[best])
			idle = 0
		}
	}
	// Keep the list short: drop the dearer half once it is long.
	if count > 16*len(s.nodes) {
		reduced := make([]float64, count)
		for k, a := range s.candidates {
			reduced[k] = s.reducedCost(a)
		}
		slices.Sort(reduced)
		kept := slices.DeleteFunc(s.candidates, func(a arc) bool { return s.reducedCost(a) > reduced[count/2] })
		s.candidates = kept[:min(len(kept), count/2)]
	}
}

func (s *solver) solution() *Solution {
	solution := &Solution{RowHigh: s.high[:s.rows], RowLow: s.low[:s.rows], ColumnHigh: s.high[s.rows:], ColumnLow: s.low[s.rows:]}
	for k, n := range s.nodes {
		if n.parent == none || n.flow.units == 0 {
			continue
		}
		i, j := min(k, int(n.parent)), max(k, int(n.parent))-int(s.rows)
		// The ratios undo the rounding to units, which only the lightest points feel.
		mass := s.RowWeights[i] * (float64(n.flow.units) / float64(s.supplies[i]))
		if s.demands[j] < s.supplies[i] {
			mass = s.ColumnWeights[j] * (float64(n.flow.units) / float64(s.demands[j]))
		}
		solution.Entries = append(solution.Entries, Entry{i, j, mass})
		solution.Cost += mass * n.cost
	}
	slices.SortFunc(solution.Entries, func(a, b Entry) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) })
	return solution
}
