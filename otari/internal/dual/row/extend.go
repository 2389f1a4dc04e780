package row

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// Extension gives the plan's rule for any row, fitted or new: the row solves its
// own potential and smoothing, and the columns stay as they are. It serves one
// goroutine. Saved models map rows by it, so its constants are not for tuning.
type Extension struct {
	softmax   *Softmax // nil unless a row's entries share one ε
	solver    *Solver
	floor     float64
	grid      float64
	typical   float64 // a smoothing to start from
	least     float64 // smoothing of any column
	tolerance float64 // of a row; the step that normalize anticipates squares it

	rho, leastPrice float64 // of relaxed rows; see Relax
}

// NewExtension returns the rule for rows like the given ones against the
// columns, which were solved to the tolerance.
func NewExtension(psi Penalty, like, columns Side, tolerance float64) *Extension {
	e := &Extension{
		solver: NewSolver(psi, len(columns.Fine)), floor: like.Floor, grid: Spacing(like, columns), typical: rows.Median(like.Smoothing),
		least: slices.Min(columns.Smoothing), tolerance: min(max(tolerance/3, 1e-8), 4e-5),
	}
	if _, entropic := psi.(Entropic); entropic && e.least == slices.Max(columns.Smoothing) {
		e.softmax = NewSoftmax(len(columns.Fine))
	}
	return e
}

// Query is a row whose shares are wanted.
type Query struct {
	// Cost has its costs to the Columns, which are some or all of the extension's.
	Cost    []float64
	Columns Side
	Weight  float64
	// Perplexity is zero if rows have no constraint of their own.
	Perplexity float64
	// Fitted, unless nil, holds the variables that a solve left it.
	Fitted *Point
}

// Shares sets dst to the parts of its mass that a row sends to each column, and returns its variables.
// If rounding has left the row without mass, dst is NaN.
func (e *Extension) Shares(dst []float64, q Query) Point {
	switch {
	case e.rho > 0:
		return e.relaxedShares(dst, q)
	case q.Fitted == nil:
		row, _, _ := e.solveNew(dst, q)
		return row
	}
	row, problem := *q.Fitted, e.problem(q)
	e.load(q, row.Coarse)
	m := e.solver.Solve(&row, problem)
	e.normalize(dst, m, row, problem)
	return row
}

// solveNew is Shares for a new row of a given mass. It also returns the row's potential, and the rate at which
// that rises with the logarithm of the mass.
func (e *Extension) solveNew(dst []float64, q Query) (row Point, potential, width float64) {
	const resolvable = 1e4 // widths in a fine potential
	r := e.solver
	row = Point{Coarse: Snap(r.FirstReach(q.Cost, q.Columns, 0), e.grid), Smoothing: e.typical}
	e.load(q, row.Coarse)
	// Far from the fitted rows even the remainder can dwarf ε.
	offset := r.shift(0, 0)
	level := r.psi.Level(q.Weight / max(q.Perplexity, 1))
	row.Fine = r.shift(offset, level) + level*e.typical
	if e.softmax != nil && q.Perplexity > 0 {
		e.guess(&row, q)
	}
	problem := e.problem(q)
	m := r.Solve(&row, problem)
	if math.Abs(row.Fine) > resolvable*(row.Smoothing+e.least)*r.psi.Width(q.Weight) {
		coarse := Snap(row.Coarse+offset+row.Fine, e.grid)
		row.Coarse, row.Fine, offset = coarse, (row.Coarse-coarse)+offset+row.Fine, 0
		e.load(q, row.Coarse)
		m = r.Solve(&row, problem)
	}
	e.normalize(dst, m, row, problem)
	return Point{row.Coarse, offset + row.Fine, row.Smoothing}, row.Coarse + offset + row.Fine, m.Mass / m.Curvature
}

// guess moves a loaded row close to its solution, in float32.
func (e *Extension) guess(row *Point, q Query) {
	const tolerance = 1e-5
	before, r := e.least+row.Smoothing, e.softmax
	r.narrow(e.solver.reduced, e.solver.zeros, e.solver.zeros, 0, before)
	r.findSlope(math.Log(q.Perplexity), before/(e.least+e.floor), tolerance)
	if fine := r.potential(q.Weight, before); !math.IsNaN(fine) {
		row.Fine, row.Smoothing = fine, max(before/r.slope-e.least, e.floor)
	}
}

func (e *Extension) load(q Query, coarse float64) {
	const skipped = 1e-9 // of the row's mass
	e.solver.Load(q.Cost, q.Columns, coarse, skipped*q.Weight/float64(len(q.Cost)))
}

func (e *Extension) problem(q Query) Problem {
	p := Problem{Weight: q.Weight, Floor: e.floor, Tolerance: e.tolerance}
	if q.Perplexity > 0 {
		p.Constrained, p.Limit = true, NewLimit(e.solver.psi, q.Weight, q.Perplexity)
	}
	return p
}

// normalize sets dst to the shares of a solved row's mass, after its next Newton step.
func (e *Extension) normalize(dst []float64, m kernel.Moments, row Point, p Problem) {
	clear(dst)
	if !(m.Mass > 0) {
		dst[0] = math.NaN()
		return
	}
	var step kernel.Pair
	total, entries := m.Mass, e.solver.Entries
	if math.Abs(m.Mass/p.Weight-1) <= p.Tolerance && m.Curvature > 0 {
		step, total = p.RemainingStep(m, p.Constrained && row.Smoothing > p.Floor), p.Weight
	}
	inverse, columns := 1/total, entries.Column[:entries.Len]
	mass, curvature, level := entries.Mass[:len(columns)], entries.Curvature[:len(columns)], entries.Level[:len(columns)]
	for k, j := range columns {
		if share := (mass[k] + curvature[k]*step.Along(level[k])) * inverse; share > 0 {
			dst[j] = share
		}
	}
}
