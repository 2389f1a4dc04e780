package dual

import (
	"math"

	"github.com/go-otari/otari/internal/kernel"
)

// rowSolver finds one row's potential and smoothing with the columns held
// fixed. It serves one goroutine.
type rowSolver struct {
	psi     Penalty
	columns Side
	reduced []float64 // the row's costs less the potentials
	zeros   []float64
	entries *kernel.Entries

	// An entry counts when its level exceeds cutoff, that is, when its key,
	// reduced + cutoff·smoothing, is below the row's reach.
	cutoff   float64
	leastKey float64
	selected float64 // entries holds all keys up to this one
}

func newRowSolver(psi Penalty, columns int) *rowSolver {
	return &rowSolver{
		psi: psi, reduced: make([]float64, columns), zeros: make([]float64, columns),
		entries: kernel.NewEntries(columns),
	}
}

// rowProblem is what a row must satisfy.
type rowProblem struct {
	weight      float64
	constrained bool
	limit
	floor     float64 // least smoothing
	tolerance float64
}

// load starts on a row. Entries of less than the negligible mass are left out.
func (r *rowSolver) load(cost []float64, columns Side, coarse, negligible float64) {
	r.reduced = r.reduced[:len(cost)]
	r.columns, r.cutoff, r.selected = columns, r.psi.Level(negligible), math.Inf(-1)
	r.leastKey = kernel.Reduce(r.reduced, cost, columns.Coarse, columns.Fine, columns.Smoothing, coarse, r.cutoff)
}

// shift subtracts offset from the reduced costs, and returns the potential at
// which the first entry reaches the level in a row of no smoothing.
func (r *rowSolver) shift(offset, level float64) float64 {
	r.leastKey -= offset
	return kernel.Reduce(r.reduced, r.reduced, r.zeros, r.zeros, r.columns.Smoothing, offset, level)
}

// evaluate sets the entries for the row's variables and returns their sums.
func (r *rowSolver) evaluate(row point) kernel.Moments {
	const margin = 0.1 // so that the next step seldom needs another selection
	reach := max(row.fine-r.cutoff*row.smoothing, r.leastKey)
	if reach > r.selected || 2*(reach-r.leastKey) < r.selected-r.leastKey {
		r.selected = reach + margin*(reach-r.leastKey) + 0x1p-50*math.Abs(reach)
		r.entries.Select(r.reduced, r.columns.Smoothing, r.cutoff, r.selected)
	}
	return r.psi.evaluate(r.entries, row.fine, row.smoothing)
}

const (
	maxRowSteps = 200
	// hastySteps may move the smoothing before the mass has settled, which is
	// faster but can cycle.
	hastySteps = 8
)

// loadedRow is a row's entries, in float64 or in float32.
type loadedRow interface {
	evaluate(point) kernel.Moments
	// firstReach returns the potential at which the first entry reaches the level, in a row of no smoothing.
	firstReach(level float64) float64
}

func (r *rowSolver) firstReach(level float64) float64 { return r.shift(0, level) }

func (r *rowSolver) solve(row *point, p rowProblem) kernel.Moments { return p.solve(row, r, r.psi) }

// solve moves row to its optimum by safeguarded Newton steps, and returns the
// sums of the entries there.
func (p rowProblem) solve(row *point, r loadedRow, psi Penalty) kernel.Moments {
	low, high := math.Inf(-1), math.Inf(1) // bracket of the smoothing
	restarted := false
	light, heavy := math.Inf(-1), math.Inf(1) // bracket of the potential at this smoothing
	for step := 0; ; step++ {
		m := r.evaluate(*row)
		ratio := m.Mass / p.weight
		if !(ratio > 1e-3 && ratio < 1e3) && !restarted {
			// No entry can hold more than the whole weight, and Newton's method
			// descends from there without overshooting.
			level := psi.Level(p.weight)
			row.fine, restarted = r.firstReach(level)+level*row.smoothing, true
			continue
		}
		if m.Curvature == 0 || step >= maxRowSteps {
			return m
		}
		massError := math.Abs(ratio - 1)
		massStep := psi.massStep(m, p.weight)
		excess := p.excess(m)
		massDone := massError <= p.tolerance || row.fine+massStep == row.fine
		smoothingDone := !p.constrained || math.Abs(excess) <= p.tolerance || excess < 0 && row.smoothing == p.floor
		if massDone && smoothingDone {
			return m
		}
		signKnown := massDone || 300*massError < min(math.Abs(excess), 1)
		if smoothingDone || !signKnown && (step >= hastySteps || massError > 0.5 || 2*massError*massError > math.Abs(excess)) {
			if ratio < 1 {
				light = row.fine
			} else {
				heavy = row.fine
			}
			if row.fine += massStep; row.fine <= light || row.fine >= heavy {
				if row.fine = light + (heavy-light)/2; row.fine == light || row.fine == heavy {
					step = maxRowSteps // The bracket cannot shrink.
				}
			}
			restarted = restarted && ratio > 1
			continue
		}
		if signKnown && excess > 0 {
			low = row.smoothing
		} else if signKnown {
			high = row.smoothing
		}
		next := nextSmoothing(m, excess*p.unit, psi.meanEpsilon(r, m), row.smoothing, p.floor, low, high)
		if next == row.smoothing && massDone {
			return m
		}
		row.fine += massStep + m.First/m.Curvature*(next-row.smoothing)
		row.smoothing, restarted = next, false
		light, heavy = math.Inf(-1), math.Inf(1)
	}
}

// excess returns by how much the row would break its limit, in log perplexity,
// once its potential gave it the right mass.
func (p rowProblem) excess(m kernel.Moments) float64 {
	if !p.constrained {
		return 0
	}
	return (m.Penalty + m.First/m.Curvature*(p.weight-m.Mass) - p.bound) / p.unit
}

// remainingStep returns the Newton step that a solved row has yet to take.
func (p rowProblem) remainingStep(m kernel.Moments, free bool) (step pair) {
	if m.Curvature == 0 {
		return step
	}
	if free && spread(m) > 1e-6*m.Second {
		step.Smoothing = p.excess(m) * p.unit / spread(m)
	}
	step.Potential = (p.weight - m.Mass + m.First*step.Smoothing) / m.Curvature
	return step
}

// spread returns Σw(u − ū)², the rate at which smoothing lowers the penalty.
func spread(m kernel.Moments) float64 {
	return max(m.Second-m.First*(m.First/m.Curvature), 1e-15*m.Second)
}

// nextSmoothing takes a Newton step of limited ratio, or else bisects.
func nextSmoothing(m kernel.Moments, excess, epsilon, current, floor, low, high float64) float64 {
	const maxRatio = 4
	change := min(max(excess/spread(m), -epsilon*(1-1.0/maxRatio)), epsilon*(maxRatio-1))
	next := max(current+change, floor)
	if next <= low || next >= high {
		if math.IsInf(low, 0) || math.IsInf(high, 0) {
			return current
		}
		return low + (high-low)/2
	}
	return next
}
