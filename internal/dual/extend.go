package dual

import (
	"math"
	"slices"
)

// Extension gives the plan's rule for any row, fitted or new: the row solves its
// own potential and smoothing, and the columns stay as they are. It serves one
// goroutine.
type Extension struct {
	row     *rowSolver
	columns Side
	floor   float64
	grid    float64
	typical float64 // a smoothing to start from
	least   float64 // smoothing of any column
}

// NewExtension returns the rule for rows like the given ones against the
// columns.
func NewExtension(psi Penalty, rows, columns Side) *Extension {
	return &Extension{
		row: newRowSolver(psi, len(columns.Fine)), columns: columns,
		floor: rows.Floor, grid: spacing(rows, columns), typical: median(slices.Clone(rows.Smoothing)),
		least: slices.Min(columns.Smoothing),
	}
}

// Shares sets dst to the parts of its mass that a new row of the given costs and
// weight sends to each column. The perplexity is zero if rows have no constraint
// of their own.
func (e *Extension) Shares(dst, cost []float64, weight, perplexity float64) {
	r := e.row
	r.load(cost, e.columns, 0, 1)
	row := point{coarse: snap(r.shift(0, 0), e.grid), smoothing: e.typical}
	r.load(cost, e.columns, row.coarse, e.negligible(weight))
	// Far from the fitted rows even the remainder can dwarf ε.
	offset := r.shift(0, 0)
	level := r.psi.Level(weight / max(perplexity, 1))
	row.fine = r.shift(offset, level) + level*e.typical
	m := r.solve(&row, e.problem(weight, perplexity))
	if math.Abs(row.fine) > 1e4*(row.smoothing+e.least)*r.psi.width(weight) {
		// The potential is too large to resolve the least ε. Make it coarse.
		coarse := snap(row.coarse+offset+row.fine, e.grid)
		row.coarse, row.fine = coarse, (row.coarse-coarse)+offset+row.fine
		r.load(cost, e.columns, row.coarse, e.negligible(weight))
		m = r.solve(&row, e.problem(weight, perplexity))
	}
	e.normalize(dst, m.Mass)
}

// FittedShares is like Shares for row i of the side, whose variables it starts from.
func (e *Extension) FittedShares(dst, cost []float64, weight, perplexity float64, rows Side, i int) {
	row := rows.at(i)
	e.row.load(cost, e.columns, row.coarse, e.negligible(weight))
	e.normalize(dst, e.row.solve(&row, e.problem(weight, perplexity)).Mass)
}

const extensionTolerance = 1e-10

func (e *Extension) negligible(weight float64) float64 {
	return extensionTolerance * weight / float64(len(e.columns.Fine))
}

func (e *Extension) problem(weight, perplexity float64) rowProblem {
	p := rowProblem{weight: weight, floor: e.floor, tolerance: extensionTolerance}
	if perplexity > 0 {
		p.constrained, p.limit = true, newLimit(e.row.psi, weight, perplexity)
	}
	return p
}

// normalize sets dst to the solved row's masses over their total. If rounding
// has left the row without mass, dst is NaN.
func (e *Extension) normalize(dst []float64, total float64) {
	clear(dst)
	if !(total > 0) {
		dst[0] = math.NaN()
		return
	}
	entries, inverse := e.row.entries, 1/total
	for k, j := range entries.Column[:entries.Len] {
		dst[j] = entries.Mass[k] * inverse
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
