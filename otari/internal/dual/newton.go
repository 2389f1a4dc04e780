package dual

import (
	"context"
	"math"
)

// outcome is how a run of Newton's method ended.
type outcome int

const (
	converged outcome = iota
	exhausted
	struggling
	tooFar // to start from
)

// ascent follows the optimum as the floor falls, by Newton steps within a trust
// region.
type ascent struct {
	*solver
	at, trial *state
	// centered holds the last variables from which the floor was lowered.
	centered *state

	scales  []columnScale
	width   float64 // of a typical column
	damping float64 // as a multiple of each column's curvature
	radius  float64 // longest step
	shrink  float64 // ratio by which to lower the floor

	best     float64 // least typical residual at this floor
	previous float64 // largest residual before the last step
	steps    int     // taken at this floor
	offPath  bool    // the floor must wait for a Newton step
	limited  bool    // The radius held back the last step.

	setbacks int
	trouble  int // setbacks that no fall of the floor has made up for

	// enough, if not nil, is shown the optimum at each floor, and can end the ascent there.
	enough func(*state) bool
	ended  bool

	rough          bool    // sweeps are allowed
	abandonAbove   float64 // a typical residual at the start that is not worth pursuing
	firstTolerance float64 // of the rows in the first sweep
}

func (s *solver) newAscent(start *state) *ascent {
	a := &ascent{solver: s, at: start, trial: s.newState(), shrink: 0.25, firstTolerance: 1e-2, abandonAbove: math.Inf(1), rough: s.allowsRough()}
	for j, weight := range s.ColumnWeights {
		mass := weight / float64(s.Costs.Rows)
		a.scales = append(a.scales, columnScale{curvature: weight / (start.columns.Smoothing[j] * s.Penalty.width(mass))})
	}
	a.enterFloor()
	return a
}

func (a *ascent) enterFloor() {
	a.damping, a.radius, a.best, a.steps, a.limited = math.Inf(1), 10, math.Inf(1), 0, false
}

// setback records that the Hessian predicted badly. A small problem samples it more finely
// at once. In a large one that is dear, and seldom the cure.
func (a *ascent) setback() {
	a.setbacks++
	if a.trouble++; !a.group() || a.trouble > 6 {
		a.sampler.refine()
	}
}

// troubled reports whether to keep close to the path of optima.
func (a *ascent) troubled() bool { return a.setbacks > 0 && a.groups == nil || a.trouble > 3 }

// look sweeps a state, roughly while that is precise enough and all goes well.
func (a *ascent) look(ctx context.Context, at *state, tolerance float64, final bool) error {
	if a.rough && !final && a.trouble < 6 && tolerance > roughError && at.columns.Floor > 1e-15*a.Spread {
		return a.roughSweep(ctx, at, tolerance)
	}
	if err := a.sweep(ctx, at, tolerance, final); err != nil || !a.troubled() || a.relaxed() {
		return err
	}
	return a.settleLight(ctx, at, tolerance)
}

// run iterates until it converges, uses up the iterations or has more setbacks
// than its patience. Converged, it ends on a final sweep.
func (a *ascent) run(ctx context.Context, patience int) (outcome, error) {
	if !a.at.swept || a.setbacks > 0 {
		if err := a.look(ctx, a.at, a.firstTolerance, false); err != nil {
			return exhausted, err
		}
	}
	if _, typical := a.residuals(a.at); typical > a.abandonAbove {
		return tooFar, nil
	}
	for {
		a.grid = absorb(a.at.rows, a.at.columns)
		if a.ended {
			return converged, nil
		}
		if a.enough == nil && a.solved(a.at) {
			if a.at.final {
				return converged, nil
			}
			a.rough = false // If this sweep disagrees, the rough ones have misled.
			if err := a.finalSweep(ctx, a.at); err != nil || a.solved(a.at) {
				return converged, err
			}
			a.rowStrictness *= 10 // What the rows had left to do was too much to anticipate.
		}
		if a.iterations >= a.MaxIterations {
			return exhausted, nil
		}
		if a.trouble > patience {
			return struggling, nil
		}
		if err := a.iterate(ctx); err != nil {
			return exhausted, err
		}
		residuals, _ := a.residuals(a.at)
		a.count(residuals.Max())
	}
}

// iterate lowers the floor if it is too high and the optimum for it is near,
// and otherwise takes a Newton step.
func (a *ascent) iterate(ctx context.Context) error {
	residuals, typical := a.residuals(a.at)
	a.best = min(a.best, typical)
	if a.updateScales(); a.groups != nil {
		a.findHosts()
	}
	move, err := a.trustedStep(ctx, typical)
	if err != nil {
		return err
	}
	near := 4.0
	if a.enough != nil {
		near = 2
	} else if a.troubled() {
		near = 0.3
	}
	centered := residuals.Max() <= a.Tolerance || !a.offPath && !move.limited && move.length < near && typical < 0.5
	// A cluster that little mass leaves can have far to move when its masses are all but right.
	centered = centered || a.groups != nil && a.enough == nil && !a.offPath && a.steps >= 2 && residuals.Max() < 0.1 && typical < 0.01
	if a.relaxed() && a.troubled() {
		// A cluster mends an error in its mass by moving ρ times as far, which takes more steps at a lower floor.
		centered = centered && residuals.Max() <= max(a.Tolerance/4, 30*a.at.columns.Floor*a.entryWidth(1/float64(a.Costs.Rows))/a.finalRho)
	}
	rowTolerance := max(0.1*a.Tolerance, min(1e-2, 0.03*typical))
	excess := a.floorExcess(a.at)
	if a.ended = centered && a.enough != nil && (a.enough(a.at) || excess <= 1); a.ended {
		return nil
	}
	if centered {
		if hardened, err := a.harden(ctx, excess, rowTolerance); hardened {
			return err
		}
	}
	if centered && excess > 1 {
		return a.lowerFloor(ctx, move, max(a.shrink, min(0.3/excess, 0.5)), rowTolerance)
	}
	if a.steps++; a.steps > 12 {
		a.setback()
	}
	a.offPath = false
	// A step that is likely to be the last gets a final sweep at once, unless a sieve makes a rough one much the cheaper.
	final := (a.sieve == nil || !a.rough) && excess <= 1 && !a.soft() && (a.setbacks == 0 || a.sieve != nil) &&
		residuals.Max()*min(residuals.Max()/a.previous, 0.1) < 1.3*a.Tolerance
	a.previous = residuals.Max()
	if final {
		rowTolerance = 0.1 * a.Tolerance
	}
	a.sharpen(&move)
	return a.search(ctx, move, rowTolerance, typical, final)
}

// accuracy returns by what ratio to reduce the residual of a Newton system. Far
// from the optimum the system is too poor a model to repay precision.
func (a *ascent) accuracy() float64 {
	if a.setbacks > 0 || a.enough != nil || a.best < 0.05 {
		return 0.03
	}
	return 0.15
}

// trustedStep returns a Newton step with about the least damping that keeps it
// within the radius.
func (a *ascent) trustedStep(ctx context.Context, typical float64) (step, error) {
	const least, most = 1e-15, 100
	if a.limited && a.groups != nil {
		a.damping = max(a.damping/4, least) // Each try costs a solve.
	} else {
		a.damping = max(min(1e-3*typical, a.damping/30), least)
	}
	for a.limited = false; ; a.limited = true {
		move, err := a.direction(ctx, a.at.columns.Floor, a.accuracy(), nil)
		if err != nil || !(move.length > a.radius) || a.damping > most {
			a.limited = a.limited || a.damping > 1e-3*typical && move.length > a.radius/3
			move.limited = a.limited
			return move, err
		}
		if a.groups != nil && move.length < 1.3*a.radius {
			move.shorten(a.radius / move.length)
			a.limited, move.limited = true, true
			return move, nil
		}
		a.damping = min(a.damping*max(3, 1.5*move.length/a.radius), 2*most)
	}
}

// lowerFloor multiplies the floor by ratio, or by less of a change, and moves
// the variables along the tangent to the path of optima.
func (a *ascent) lowerFloor(ctx context.Context, corrector step, ratio, rowTolerance float64) error {
	const maxTrials = 4
	a.centered = &state{rows: a.at.rows.Clone(), columns: a.at.columns.Clone()}
	// An error of the step counts for more at the lower floor.
	move, err := a.direction(ctx, ratio*a.at.columns.Floor, a.accuracy()*min(2*ratio, 0.5), corrector.columns)
	if err != nil {
		return err
	}
	a.sharpen(&move)
	a.enterFloor()
	whole := 1 - ratio
	if err := a.predictRows(ctx, &move); err != nil {
		return err
	}
	for trials := 1; trials <= maxTrials; trials++ {
		a.advance(move, (1-ratio)/whole)
		if err := a.shieldHosts(ctx); err != nil {
			return err
		}
		if err := a.look(ctx, a.trial, rowTolerance, false); err != nil {
			return err
		}
		if residuals, typical := a.residuals(a.trial); typical < 1 && residuals.Max() < 20 {
			switch {
			case trials > 1:
				a.shrink = min(ratio, 0.5)
			case typical < 0.03 || a.shrink > 0.25 && typical < 0.2:
				a.shrink = max(a.shrink*a.shrink, 0.01)
			case typical > 0.1 && a.shrink < 0.25:
				a.shrink = math.Sqrt(a.shrink)
			}
			a.at, a.trial = a.trial, a.at
			if a.groups != nil {
				a.trouble = max(a.trouble-1, 0)
			}
			return nil
		}
		ratio = math.Sqrt(ratio)
	}
	// The tangent is no guide, so the potentials stay and the floor falls a little.
	a.setback()
	a.offPath, a.shrink = true, 0.5
	columns, floor := &a.at.columns, 0.8*a.at.columns.Floor
	for j, smoothing := range columns.Smoothing {
		columns.Smoothing[j] = floor + (smoothing - columns.Floor)
	}
	columns.Floor = floor
	return a.look(ctx, a.at, rowTolerance, false)
}

// search takes as much of the move as raises the dual, and adapts the radius.
func (a *ascent) search(ctx context.Context, move step, rowTolerance, typical float64, final bool) error {
	const maxTrials = 20
	if err := a.predictRows(ctx, &move); err != nil {
		return err
	}
	slope, fraction := dot(a.gradient(a.at), move.columns), 1.0
	for trials := 1; ; trials++ {
		a.advance(move, fraction)
		if err := a.shieldHosts(ctx); err != nil {
			return err
		}
		if err := a.look(ctx, a.trial, rowTolerance, final); err != nil {
			return err
		}
		_, next := a.residuals(a.trial)
		gain, noise := a.gain(a.at, a.trial, rowTolerance)
		endSlope := dot(a.gradient(a.trial), a.taken(move, fraction))
		// Near the optimum the gain drowns in noise and the slopes must judge. Where
		// scales differ widely a gain at the largest can hide ruin at the smallest,
		// so the residual has a say too.
		rose := endSlope >= 0 || gain > max(noise, 0.05*fraction*slope) || math.Abs(gain) <= noise && endSlope > -0.7*slope
		if rose && next < max(2*typical, 0.5) || next < a.best/2 || trials == maxTrials && next < math.Inf(1) {
			if fraction < 1 {
				a.setback()
				a.radius = max(fraction*move.length, 0.3)
			} else if move.limited && endSlope > 0 {
				a.radius *= 2 + 2*min(endSlope/math.Abs(slope), 1)
			} else if move.limited && a.sampler.hosts != nil && a.steps > 6 && move.length > a.radius/2 {
				a.radius *= 2 // Hosts that swing to and fro can hide a cluster that has far to go.
			}
			a.at, a.trial = a.trial, a.at
			return nil
		}
		if trials == maxTrials {
			a.setback()
			return a.look(ctx, a.at, rowTolerance, false) // The step is not finite. Sample afresh.
		}
		cut := 0.3
		if !rose && math.Abs(gain) > noise {
			cut = (gain/fraction - endSlope) / (slope - endSlope) // where the two tangents meet
		}
		if !(cut > 0.01) {
			cut = 0.01
		}
		fraction *= min(cut, 0.6)
	}
}
