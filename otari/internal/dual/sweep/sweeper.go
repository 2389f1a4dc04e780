package sweep

import (
	"context"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
)

// Sweeper sweeps the states of one problem.
type Sweeper struct {
	// System holds the Hessian that the Sampler chose in the last sweep.
	System  *hessian.System
	Sampler *hessian.Sampler
	// Truncation is nil if all costs are read.
	Truncation *truncate.Truncation
	// Strictness divides the tolerance of rows in float64.
	Strictness float64
	// Stepped says that the first iteration is over, for whoever watches the progress.
	Stepped bool

	problem   *problem.Problem
	tolerance float64
	workers   []worker
	roughSums [][][]float32 // by band, a few rows
	stiff     *stiffness    // or nil
	// leastPrice is the soft minimum of relaxed rows' prices in the last rough sweep.
	leastPrice float64
}

// New returns the sweeper of a problem that is solved to the tolerance. Unless the tiling is zero, its costs must be Tiled.
func New(p *problem.Problem, tiling truncate.Tiling, tolerance float64) *Sweeper {
	s := &Sweeper{
		System: hessian.NewSystem(p, max(tiling.Height, 1), tolerance), Sampler: hessian.NewSampler(p), Strictness: 1,
		problem: p, tolerance: tolerance,
	}
	if tiling != (truncate.Tiling{}) {
		s.Truncation = truncate.New(p, tiling)
	}
	for range parallel.Workers(len(s.System.Bands)) {
		s.workers = append(s.workers, worker{reader: p.Costs.NewReader(), solver: row.NewSolver(p.Penalty, p.Costs.Columns), positions: make([]int32, p.Costs.Columns)})
	}
	return s
}

// pass is one kind of visit to all rows.
type pass struct {
	precision truncate.Precision
	sums      func(band int) sums
	// open, if not nil, prepares a worker for its columns.
	open  func(w *worker)
	visit func(w *worker, i int, cost []float64)
}

// begin resets a state for a pass.
func (s *Sweeper) begin(at *State, final bool, imprecision float64) {
	at.Swept, at.Final, at.imprecision = true, final, imprecision
	at.ColumnSpreads, at.ColumnMasses = nil, at.columnMasses()
	s.Sampler.Begin(s.System)
	if s.stiff != nil {
		s.stiff.soft = at.meanMultiplier()
	}
}

// run visits the bands in parallel, and the rows of each in order.
func (s *Sweeper) run(ctx context.Context, at *State, kind pass) (err error) {
	name := "pass"
	if at.Final {
		name = "last pass"
	} else if !s.Stepped {
		name = "first pass"
	}
	progress := phase.Begin(ctx, name, s.problem.Costs.Rows)
	var truncated *truncate.Sweep
	if s.Truncation != nil {
		if truncated, err = s.Truncation.Begin(ctx, at.Variables, kind.precision); err != nil {
			return err
		}
	}
	return parallel.For(ctx, len(s.workers), len(s.System.Bands), func(k, b int) {
		w, band := &s.workers[k], &s.System.Bands[b]
		w.pass, w.band, w.bandSums = kind, band, kind.sums(b)
		if truncated == nil {
			w.Open(at.Columns, nil)
			w.reader.Each(ctx, band.First, band.End, w.Visit)
			progress.Add(band.End - band.First)
			return
		}
		for first := band.First; first < band.End && parallel.Stopped(ctx) == nil; {
			end := truncated.Block(&w.window, w, first)
			progress.Add(end - first)
			first = end
		}
	})
}

// sums are totals by column: in float64, or in a few rows of float32.
type sums struct {
	exact []kernel.Totals
	rough [][]float32
}

func (s sums) clear() {
	clear(s.exact)
	for _, values := range s.rough {
		clear(values)
	}
}

// worker is the scratch space of one goroutine, and the [truncate.Visitor] of its rows.
type worker struct {
	reader    *costs.Reader
	window    truncate.Window
	solver    *row.Solver
	softmax   *row.Softmax
	single    *row.Single
	positions []int32
	spare     sums // all zero between uses

	// These are for the band under way.
	pass     pass
	band     *hessian.Band
	bandSums sums

	// These are for the run of rows under way.
	columns row.Side
	numbers []int32 // of the columns in the problem, or nil if they are all there
	boosts  []hessian.Boost
	sums    sums
}

// Open gives a run against some columns sums of its own.
func (w *worker) Open(columns row.Side, numbers []int32) {
	w.columns, w.numbers, w.sums = columns, numbers, w.bandSums
	if numbers != nil {
		w.borrow()
	}
	if w.pass.open != nil {
		w.pass.open(w)
	}
}

// borrow takes sums of the kind of the band's.
func (w *worker) borrow() {
	w.sums = sums{}
	if w.bandSums.exact != nil {
		w.spare.exact = rows.Resize(w.spare.exact, len(w.numbers))
		w.sums.exact = w.spare.exact
	}
	for k := range w.bandSums.rough {
		if k == len(w.spare.rough) {
			w.spare.rough = append(w.spare.rough, nil)
		}
		w.spare.rough[k] = rows.Resize(w.spare.rough[k], len(w.numbers))
		w.sums.rough = w.spare.rough[:k+1]
	}
}

func (w *worker) Visit(i int, cost []float64) { w.pass.visit(w, i, cost) }

// Keep adds the run's sums to the band's.
func (w *worker) Keep() {
	for k, t := range w.sums.exact {
		w.bandSums.exact[w.numbers[k]].Add(t)
	}
	for r, values := range w.sums.rough {
		sums, values := w.bandSums.rough[r], values[:len(w.numbers)]
		for k, j := range w.numbers {
			sums[j] += values[k]
		}
	}
	w.sums.clear()
}

func (w *worker) Drop(i int) {
	w.band.DropFrom(i)
	w.sums.clear()
}

// renumber turns positions among the run's columns into the problem's columns.
func (w *worker) renumber(positions []int32) {
	for k := 0; k < len(positions) && w.numbers != nil; k++ {
		positions[k] = w.numbers[positions[k]]
	}
}

// prefetchNext asks for a third of the row that follows a stored one. Spread over
// the work on a row, that hides most of the wait for memory.
func prefetchNext(cost []float64, third int) {
	const cached = 1 << 13
	if n := len(cost); cap(cost) >= 2*n && n <= cached {
		kernel.Prefetch(cost[n+third*n/3 : n+(third+1)*n/3])
	}
}
