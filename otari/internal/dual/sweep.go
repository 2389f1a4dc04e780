package dual

import (
	"context"
	"math"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// state is a set of dual variables and the sums that a sweep found for them.
type state struct {
	rows, columns Side
	rowSums       []rowSums
	columnSums    []kernel.Totals
	columnSpreads []float64 // as in a block, or nil
	// These are the masses that the points should have. The rows' are nil unless they are relaxed.
	rowMasses, columnMasses []float64
	swept, final            bool
	imprecision             float64 // of a marginal, relatively, from skipped entries or rounding

	measured  bool // the fields below are those of the sweep
	residuals Residuals
	typical   float64
}

type rowSums struct {
	mass, penalty, conjugate float64
	cost                     float64 // ΣPC; only a final sweep sets it
	typicalCost              float64 // size of the cost of an entry that counts
}

func (s *solver) newState() *state {
	rows, columns := s.Costs.Rows, s.Costs.Columns
	return &state{
		rows: newSide(rows), columns: newSide(columns),
		rowSums: make([]rowSums, rows), columnSums: make([]kernel.Totals, columns),
	}
}

// worker is the scratch space of one goroutine.
type worker struct {
	reader    *costs.Reader
	row       *rowSolver
	rough     *roughRow
	single    *singleRow
	positions []int32
	window    window
	hosts     []int // their positions in the window
}

// bandCount returns into how many bands of rows the work is split. It ignores
// the number of cores, so that sums keep their order and results their bits.
func bandCount(rows, columns int) int {
	most := min(max(1<<20/max(columns, 1), 16), 64) // Each band has sums for every column.
	return max(min(rows/120, most)&^1, 1)
}

// eachRow visits the bands in parallel, and the rows of each in order.
func (s *solver) eachRow(ctx context.Context, visit func(w worker, band, i int, cost []float64)) error {
	return parallel.For(ctx, len(s.workers), len(s.bands), func(w, b int) {
		s.workers[w].reader.Each(ctx, s.bands[b].first, s.bands[b].end, func(i int, cost []float64) {
			visit(s.workers[w], b, i, cost)
		})
	})
}

// prefetchNext asks for a third of the row that follows a stored one. Spread over
// the work on a row, that hides most of the wait for memory.
func prefetchNext(cost []float64, third int) {
	if n := len(cost); cap(cost) >= 2*n && n <= 1<<13 {
		kernel.Prefetch(cost[n+third*n/3 : n+(third+1)*n/3])
	}
}

func (s *solver) beginSweep(at *state, final bool, imprecision float64) {
	at.swept, at.final, at.imprecision, at.measured = true, final, imprecision, false
	at.columnSpreads, at.columnMasses = nil, s.columnMasses(at.columns)
	s.sampler.round++
	s.system.stale = true
	for b := range s.bands {
		band := &s.bands[b]
		band.truncate(0)
		band.edges.Reserve((band.end - band.first) * min(s.sampler.room, s.Costs.Columns))
	}
}

// finalSweep measures the plan of the variables as they stand after it.
func (s *solver) finalSweep(ctx context.Context, at *state) error {
	return s.sweep(ctx, at, 0.1*s.Tolerance, true)
}

// pass is one pass of a sweep.
func (s *solver) pass(ctx context.Context, at *state, tolerance float64, final bool) error {
	if final || tolerance <= 0.1*s.Tolerance {
		s.beginSweep(at, final, 1e-2*s.Tolerance)
	} else {
		s.beginSweep(at, final, 0.3*tolerance)
	}
	part := at.imprecision
	if s.RelaxColumns > 0 {
		part *= 1e-6 // A trace of mass in a dropped column can be much of the cost.
	}
	kind := sweeper{part: part, sums: func(b int) sums { return sums{exact: s.bandTotals[b]} }}
	kind.visit = func(w *worker, b, i int, cost []float64) {
		problem := rowProblem{weight: s.RowWeights[i], constrained: !s.Global, limit: s.rowLimits[i], tolerance: tolerance}
		// The row's error in level must be small for the lightest column too.
		problem.tolerance = max(tolerance/s.rowStrictness*min(1, s.Penalty.width(s.leastColumnWeight)/s.Penalty.width(problem.weight)), 1e-15)
		row, entries, ratio := at.rows.at(i), w.row.entries, s.ratio(at, i)
		w.row.load(cost, w.window.Side, row.coarse, s.negligible(problem.weight, part/max(ratio, 1)))
		prefetchNext(cost, 0)
		m := w.row.solve(&row, problem)
		prefetchNext(cost, 1)
		at.rows.set(i, row)

		own, free := rowSums{mass: m.Mass, penalty: m.Penalty, conjugate: m.Conjugate}, row.smoothing > 0
		if entries.Len > 0 {
			own.typicalCost = math.Abs(cost[entries.Column[0]])
		}
		var remaining pair
		if final {
			own.cost = entries.Cost(cost)
		} else {
			remaining = problem.remainingStep(m, free)
		}
		if at.rowSums[i] = own; at.rowMasses != nil {
			s.scaleRow(entries, &m, ratio)
			s.bands[b].gives = append(s.bands[b].gives, ratio*problem.weight/s.RelaxRows)
		}
		entries.Scatter(w.window.exact, remaining.Potential, remaining.Smoothing)
		w.window.renumber(entries.Column[:entries.Len])

		prefetchNext(cost, 2)
		s.sampler.appendEdges(&s.bands[b], w.positions, entries, m, i, problem.weight)
		s.bands[b].endSweptRow(free)
	}
	err := s.run(ctx, at, kind)
	drain(at.columnSums, s.bandTotals)
	return err
}

// drain sets dst to the sum of the bands' totals, in order, and zeroes those.
func drain(dst []kernel.Totals, bands [][]kernel.Totals) {
	clear(dst)
	for _, totals := range bands {
		for j, t := range totals {
			addTotals(&dst[j], t)
		}
		clear(totals)
	}
}

func addTotals(sum *kernel.Totals, t kernel.Totals) {
	sum.Mass += t.Mass
	sum.Penalty += t.Penalty
	sum.Curvature += t.Curvature
	sum.First += t.First
}

// negligible returns a mass so small that all entries below it together move no
// marginal by more than the given part.
func (s *solver) negligible(weight, part float64) float64 {
	return part * min(weight/float64(s.Costs.Columns), s.leastColumnWeight/float64(s.Costs.Rows))
}
