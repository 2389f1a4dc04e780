package row

import (
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Solver finds one row's potential and smoothing in float64. It serves one goroutine.
type Solver struct {
	// Entries are those that count, as the last evaluation left them.
	Entries *kernel.Entries

	psi     Penalty
	columns Side
	reduced []float64 // the row's costs less the potentials
	zeros   []float64

	// An entry counts when its level exceeds cutoff, that is, when its key,
	// reduced + cutoff·smoothing, is below the row's reach.
	cutoff   float64
	leastKey float64
	selected float64 // Entries holds all keys up to this one
}

// NewSolver returns a solver for rows of at most so many columns.
func NewSolver(psi Penalty, columns int) *Solver {
	return &Solver{psi: psi, reduced: make([]float64, columns), zeros: make([]float64, columns), Entries: kernel.NewEntries(columns)}
}

// Load starts on a row with the given coarse potential. Entries of less than the negligible mass are left out.
func (r *Solver) Load(cost []float64, columns Side, coarse, negligible float64) {
	r.reduced = r.reduced[:len(cost)]
	r.columns, r.cutoff, r.selected = columns, r.psi.Level(negligible), math.Inf(-1)
	r.leastKey = kernel.Reduce(r.reduced, cost, columns.Coarse, columns.Fine, columns.Smoothing, coarse, r.cutoff)
}

// FirstReach returns the potential at which a row of no smoothing has its first entry at the level.
func (r *Solver) FirstReach(cost []float64, columns Side, level float64) float64 {
	r.Load(cost, columns, 0, 1)
	return r.firstReach(level)
}

// Exclude leaves a column out of a row that has just been loaded.
func (r *Solver) Exclude(column int32) { r.reduced[column] = math.Inf(1) }

// Key orders the entries: the lower it is, the sooner entry k counts.
func (r *Solver) Key(k int) float64 { return r.Entries.Reduced[k] + r.cutoff*r.Entries.Smoothing[k] }

// shift subtracts offset from the reduced costs, and is then like firstReach.
func (r *Solver) shift(offset, level float64) float64 {
	r.leastKey -= offset
	return kernel.Reduce(r.reduced, r.reduced, r.zeros, r.zeros, r.columns.Smoothing, offset, level)
}

func (r *Solver) firstReach(level float64) float64 { return r.shift(0, level) }

// Evaluate sets the entries for the row's variables and returns their sums.
func (r *Solver) Evaluate(row Point) kernel.Moments {
	reach := max(row.Fine-r.cutoff*row.Smoothing, r.leastKey)
	if reach > r.selected || 2*(reach-r.leastKey) < r.selected-r.leastKey {
		r.selected = reach + tuning.SelectionMargin*(reach-r.leastKey) + 0x1p-50*math.Abs(reach)
		r.Entries.Select(r.reduced, r.columns.Smoothing, r.cutoff, r.selected)
	}
	return r.psi.evaluate(r.Entries, row.Fine, row.Smoothing)
}

// Solve moves the loaded row to its optimum, and returns the sums of the entries there.
func (r *Solver) Solve(row *Point, p Problem) kernel.Moments { return p.solve(row, r, r.psi) }

// Masses sets dst to row i of the plan that the two sides define.
func Masses(dst, cost []float64, psi Penalty, rows, columns Side, i int) {
	r := NewSolver(psi, len(cost))
	r.Load(cost, columns, rows.Coarse[i], 1)
	r.Entries.Select(r.reduced, columns.Smoothing, 0, math.Inf(1))
	psi.evaluate(r.Entries, rows.Fine[i], rows.Smoothing[i])
	copy(dst, r.Entries.Mass)
}
