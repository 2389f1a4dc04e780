package dual

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/kernel"
)

// Extension gives the plan's rule for any row, fitted or new: the row solves its
// own potential and smoothing, and the columns stay as they are. It serves one
// goroutine.
type Extension struct {
	rough     *roughRow // nil unless a row's entries share one ε
	row       *rowSolver
	columns   Side
	floor     float64
	grid      float64
	typical   float64 // a smoothing to start from
	least     float64 // smoothing of any column
	tolerance float64 // of a row; the step that normalize anticipates squares it
	solved    point   // the last row

	rho, leastPrice float64 // of relaxed rows; see Relax
}

// NewExtension returns the rule for rows like the given ones against the
// columns, which were solved to the tolerance.
func NewExtension(psi Penalty, rows, columns Side, tolerance float64) *Extension {
	e := &Extension{
		row: newRowSolver(psi, len(columns.Fine)), columns: columns,
		floor: rows.Floor, grid: spacing(rows, columns), typical: median(slices.Clone(rows.Smoothing)),
		least: slices.Min(columns.Smoothing), tolerance: min(max(tolerance/3, 1e-8), 4e-5),
	}
	if _, entropic := psi.(Entropic); entropic && e.least == slices.Max(columns.Smoothing) {
		e.rough = newRoughRow(len(columns.Fine))
	}
	return e
}

// Shares sets dst to the parts of its mass that a new row of the given costs and
// weight sends to each column. The perplexity is zero if rows have no constraint
// of their own.
func (e *Extension) Shares(dst, cost []float64, weight, perplexity float64) {
	if e.rho > 0 {
		e.relaxedShares(dst, cost, weight)
	} else {
		e.solveNew(dst, cost, weight, perplexity)
	}
}

// solveNew is Shares for a given mass. It returns the row's potential, and the rate at which
// that rises with the logarithm of the mass.
func (e *Extension) solveNew(dst, cost []float64, weight, perplexity float64) (potential, width float64) {
	r := e.row
	r.load(cost, e.columns, 0, 1)
	row := point{coarse: snap(r.shift(0, 0), e.grid), smoothing: e.typical}
	r.load(cost, e.columns, row.coarse, e.negligible(weight))
	// Far from the fitted rows even the remainder can dwarf ε.
	offset := r.shift(0, 0)
	level := r.psi.Level(weight / max(perplexity, 1))
	row.fine = r.shift(offset, level) + level*e.typical
	if e.rough != nil && perplexity > 0 {
		e.guess(&row, weight, perplexity)
	}
	problem := e.problem(weight, perplexity)
	m := r.solve(&row, problem)
	if math.Abs(row.fine) > 1e4*(row.smoothing+e.least)*r.psi.width(weight) {
		// The potential is too large to resolve the least ε. Make it coarse.
		coarse := snap(row.coarse+offset+row.fine, e.grid)
		row.coarse, row.fine, offset = coarse, (row.coarse-coarse)+offset+row.fine, 0
		r.load(cost, e.columns, row.coarse, e.negligible(weight))
		m = r.solve(&row, problem)
	}
	e.normalize(dst, m, row, problem)
	e.solved = point{row.coarse, offset + row.fine, row.smoothing}
	return row.coarse + offset + row.fine, m.Mass / m.Curvature
}

// guess moves a loaded row close to its solution, in float32.
func (e *Extension) guess(row *point, weight, perplexity float64) {
	before, r := e.least+row.smoothing, e.rough
	r.top = kernel.Narrow(r.levels, e.row.reduced, e.row.zeros, e.row.zeros, 0, -math.Log2E/before)
	r.solve(math.Log(perplexity), before/(e.least+e.floor), 1e-5)
	epsilon := before / r.slope
	if fine := r.potential(weight, before); !math.IsNaN(fine) {
		row.fine, row.smoothing = fine, max(epsilon-e.least, e.floor)
	}
}

// narrow limits the rule to some of the columns.
func (e *Extension) narrow(columns Side) {
	if e.columns = columns; e.rough != nil {
		e.rough.resize(len(columns.Fine))
	}
}

// FittedShares is like Shares for row i of the side, whose variables it starts from.
func (e *Extension) FittedShares(dst, cost []float64, weight, perplexity float64, rows Side, i int) {
	if e.rho > 0 {
		e.relaxedShares(dst, cost, weight)
		return
	}
	row := rows.at(i)
	e.row.load(cost, e.columns, row.coarse, e.negligible(weight))
	problem := e.problem(weight, perplexity)
	m := e.row.solve(&row, problem)
	e.normalize(dst, m, row, problem)
	e.solved = row
}

func (e *Extension) negligible(weight float64) float64 {
	return 1e-9 * weight / float64(len(e.columns.Fine))
}

func (e *Extension) problem(weight, perplexity float64) rowProblem {
	p := rowProblem{weight: weight, floor: e.floor, tolerance: e.tolerance}
	if perplexity > 0 {
		p.constrained, p.limit = true, newLimit(e.row.psi, weight, perplexity)
	}
	return p
}

// normalize sets dst to the shares of a solved row's mass, after its next Newton
// step. If rounding has left the row without mass, dst is NaN.
func (e *Extension) normalize(dst []float64, m kernel.Moments, row point, p rowProblem) {
	clear(dst)
	if !(m.Mass > 0) {
		dst[0] = math.NaN()
		return
	}
	var step pair
	total, entries := m.Mass, e.row.entries
	if math.Abs(m.Mass/p.weight-1) <= p.tolerance && m.Curvature > 0 {
		step, total = p.remainingStep(m, p.constrained && row.smoothing > p.floor), p.weight
	}
	inverse, columns := 1/total, entries.Column[:entries.Len]
	mass, curvature, level := entries.Mass[:len(columns)], entries.Curvature[:len(columns)], entries.Level[:len(columns)]
	for k, j := range columns {
		if share := (mass[k] + curvature[k]*step.Along(level[k])) * inverse; share > 0 {
			dst[j] = share
		}
	}
}

// Masses sets dst to row i of the plan that the two sides define.
func Masses(dst, cost []float64, psi Penalty, rows, columns Side, i int) {
	r := newRowSolver(psi, len(cost))
	r.load(cost, columns, rows.Coarse[i], 1)
	r.entries.Select(r.reduced, columns.Smoothing, 0, math.Inf(1))
	psi.evaluate(r.entries, rows.Fine[i], rows.Smoothing[i])
	copy(dst, r.entries.Mass)
}
