package row

import (
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Problem is what a row must satisfy.
type Problem struct {
	Weight      float64
	Constrained bool
	Limit       Limit
	Floor       float64 // least smoothing
	Tolerance   float64
}

// loaded is a row's entries, in float64 or in float32.
type loaded interface {
	// Evaluate sets the entries for the row's variables and returns their sums.
	Evaluate(Point) kernel.Moments
	// firstReach returns the potential at which the first entry reaches the level, in a row of no smoothing.
	firstReach(level float64) float64
}

// solve moves row to its optimum by safeguarded Newton steps, and returns the
// sums of the entries there.
func (p Problem) solve(row *Point, r loaded, psi Penalty) kernel.Moments {
	low, high := math.Inf(-1), math.Inf(1)    // bracket of the smoothing
	light, heavy := math.Inf(-1), math.Inf(1) // bracket of the potential at this smoothing
	restarted := false
	for step := 0; ; step++ {
		m := r.Evaluate(*row)
		ratio := m.Mass / p.Weight
		if !(ratio > 1/tuning.RestartRatio && ratio < tuning.RestartRatio) && !restarted {
			// No entry can hold more than the whole weight, and Newton's method
			// descends from there without overshooting.
			level := psi.Level(p.Weight)
			row.Fine, restarted = r.firstReach(level)+level*row.Smoothing, true
			continue
		}
		if m.Curvature == 0 || step >= tuning.RowSteps {
			return m
		}
		massError := math.Abs(ratio - 1)
		massStep := psi.massStep(m, p.Weight)
		excess := p.excess(m)
		massDone := massError <= p.Tolerance || row.Fine+massStep == row.Fine
		smoothingDone := !p.Constrained || math.Abs(excess) <= p.Tolerance || excess < 0 && row.Smoothing == p.Floor
		if massDone && smoothingDone {
			return m
		}
		signKnown := massDone || tuning.SignMargin*massError < min(math.Abs(excess), 1)
		// The excess is right to first order in the error of the mass.
		hasty := step < tuning.HastySteps && !(massError > 0.5 || 2*massError*massError > math.Abs(excess))
		if smoothingDone || !signKnown && !hasty {
			if ratio < 1 {
				light = row.Fine
			} else {
				heavy = row.Fine
			}
			row.Fine += massStep
			if row.Fine <= light || row.Fine >= heavy {
				row.Fine = light + (heavy-light)/2
				if row.Fine == light || row.Fine == heavy {
					step = tuning.RowSteps // The bracket cannot shrink.
				}
			}
			restarted = restarted && ratio > 1
			continue
		}
		if signKnown && excess > 0 {
			low = row.Smoothing
		} else if signKnown {
			high = row.Smoothing
		}
		next := nextSmoothing(m, excess*p.Limit.Unit, psi.meanEpsilon(r, m), row.Smoothing, p.Floor, low, high)
		if next == row.Smoothing && massDone {
			return m
		}
		row.Fine += massStep + m.First/m.Curvature*(next-row.Smoothing)
		row.Smoothing, restarted = next, false
		light, heavy = math.Inf(-1), math.Inf(1)
	}
}

// excess returns by how much the row would break its limit, in log perplexity,
// once its potential gave it the right mass.
func (p Problem) excess(m kernel.Moments) float64 {
	if !p.Constrained {
		return 0
	}
	return (m.Penalty + m.First/m.Curvature*(p.Weight-m.Mass) - p.Limit.Bound) / p.Limit.Unit
}

// RemainingStep returns the Newton step that a solved row has yet to take. Its smoothing moves only if it is free.
func (p Problem) RemainingStep(m kernel.Moments, free bool) (step kernel.Pair) {
	const reliable = 1e-6 // the least part of Σwu² that survives the subtraction
	if m.Curvature == 0 {
		return step
	}
	if free && spread(m) > reliable*m.Second {
		step.Smoothing = p.excess(m) * p.Limit.Unit / spread(m)
	}
	step.Potential = (p.Weight - m.Mass + m.First*step.Smoothing) / m.Curvature
	return step
}

// spread returns Σw(u − ū)², the rate at which smoothing lowers the penalty.
func spread(m kernel.Moments) float64 {
	return max(m.Second-m.First*(m.First/m.Curvature), 1e-15*m.Second)
}

// nextSmoothing takes a Newton step of limited ratio, or else bisects.
func nextSmoothing(m kernel.Moments, excess, epsilon, current, floor, low, high float64) float64 {
	change := min(max(excess/spread(m), -epsilon*(1-1.0/tuning.SmoothingRatio)), epsilon*(tuning.SmoothingRatio-1))
	next := max(current+change, floor)
	if next <= low || next >= high {
		if math.IsInf(low, 0) || math.IsInf(high, 0) {
			return current
		}
		return low + (high-low)/2
	}
	return next
}
