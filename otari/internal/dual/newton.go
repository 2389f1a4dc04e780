package dual

import (
	"context"
	"math"

	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// outcome is how a run of Newton's method ended.
type outcome int

const (
	converged outcome = iota
	exhausted
	struggling
)

// A watcher is shown the optimum at each floor, and can end the ascent there. Such an ascent
// is for the path alone, so it needs no more precision than that has.
type watcher func(*sweep.State) (enough bool)

// ascent follows the path as the floor falls, by Newton steps within a trust region.
type ascent struct {
	solver  *solver
	problem *problem.Problem
	watch   watcher // or nil

	at, trial *sweep.State
	// centered holds the last variables from which the floor was lowered.
	centered *problem.Variables

	model    model
	region   region
	schedule schedule
	record   record

	rough          bool    // sweeps are allowed
	firstTolerance float64 // of the rows in the first sweep
}

// record is how an ascent has fared.
type record struct {
	best     float64 // least typical residual at this floor
	previous float64 // largest residual before the last step
	steps    int     // taken at this floor
	offPath  bool    // the floor must wait for a Newton step
	setbacks int
	trouble  int // setbacks that no fall of the floor has made up for
}

func (s *solver) newAscent(start *sweep.State, watch watcher) *ascent {
	p := s.problem
	a := &ascent{
		solver: s, problem: p, watch: watch, at: start, trial: sweep.NewState(p, p.NewVariables()),
		model: newModel(p, s.sweeper.System, start), schedule: newSchedule(p),
		rough: s.sweeper.AllowsRough(), firstTolerance: tuning.LooseRows,
	}
	a.enterFloor()
	return a
}

func (a *ascent) enterFloor() { a.region, a.record.best, a.record.steps = newRegion(), math.Inf(1), 0 }

// large reports whether the problem has needed its clusters. Each system is then dear.
func (a *ascent) large() bool { return a.solver.clusters != nil }

// setback records that the Hessian predicted badly. A small problem samples it more finely at once.
func (a *ascent) setback() {
	a.record.setbacks++
	a.record.trouble++
	if !a.solver.cluster() || a.record.trouble > tuning.TroubleToRefine {
		a.solver.sweeper.Sampler.Refine()
	}
}

// troubled reports whether to keep close to the path.
func (a *ascent) troubled() bool {
	return a.record.setbacks > 0 && !a.large() || a.record.trouble > tuning.Trouble
}

// smooth reports whether the dual is smooth enough for corrections that go beyond its quadratic model.
func (a *ascent) smooth() bool { return !a.troubled() && !a.solver.sweeper.Stiff() }

// look sweeps a state, roughly while that is precise enough and all goes well.
func (a *ascent) look(ctx context.Context, at *sweep.State, tolerance float64, final bool) (err error) {
	sweeper := a.solver.sweeper
	switch {
	case final:
		err = sweeper.Final(ctx, at)
	case a.rough && a.record.trouble < tuning.RoughUntilTrouble && tolerance > tuning.RoughError && at.Columns.Floor > tuning.RoughFloor*a.solver.center.Spread:
		return sweeper.Rough(ctx, at, tolerance)
	default:
		err = sweeper.Exact(ctx, at, tolerance)
	}
	if err != nil || !a.troubled() || a.problem.Relaxed() {
		return err
	}
	return a.solver.settleLight(ctx, at, tolerance)
}

// run iterates from a swept state until it converges, uses up the iterations or has more setbacks
// than its patience. Converged, it ends on a final sweep, unless it has a watcher.
func (a *ascent) run(ctx context.Context, patience int) (outcome, error) {
	s := a.solver
	for {
		a.at.Absorb()
		if a.watch == nil && s.goal.met(a.at) {
			if a.at.Final {
				return converged, nil
			}
			a.rough = false // If this sweep disagrees, the rough ones have misled.
			if err := s.sweeper.Final(ctx, a.at); err != nil || s.goal.met(a.at) {
				return converged, err
			}
			s.sweeper.Strictness *= tuning.Stricter // What the rows had left to do was too much to anticipate.
		}
		if s.spent() {
			return exhausted, nil
		}
		if a.record.trouble > patience {
			return struggling, nil
		}
		ended, err := a.iterate(ctx)
		if err != nil {
			return exhausted, err
		}
		s.count(a.at.Residuals.Max())
		if ended {
			a.at.Absorb()
			return converged, nil
		}
	}
}

// resume is run, for an ascent whose system has been used since its last sweep.
func (a *ascent) resume(ctx context.Context, patience int) (outcome, error) {
	if err := a.look(ctx, a.at, a.firstTolerance, false); err != nil {
		return exhausted, err
	}
	return a.run(ctx, patience)
}

// iterate lowers the floor if it is too high and the optimum for it is near,
// and otherwise takes a Newton step. It reports whether the watcher has seen enough.
func (a *ascent) iterate(ctx context.Context) (ended bool, err error) {
	at, sweeper := a.at, a.solver.sweeper
	a.record.best = min(a.record.best, at.Typical)
	a.model.update(at)
	if a.watch == nil {
		sweeper.WatchStiffness(at)
	}
	if a.large() {
		widths, typical := a.model.widths()
		sweeper.Sampler.SetWidths(widths, typical, !sweeper.Stiff())
	}
	move, err := a.region.step(at.Typical, a.large(), func(damping float64) (step, error) {
		return a.model.direction(ctx, at, request{floor: at.Columns.Floor, damping: damping, accuracy: a.accuracy()})
	})
	if err != nil {
		return false, err
	}
	centered, excess := a.nearPath(move), a.solver.goal.floorExcess(at)
	if centered && a.watch != nil && (a.watch(at) || excess <= 1) {
		return true, nil
	}
	tolerance := max(sweeper.RowTolerance(), min(tuning.LooseRows, tuning.RowsByColumns*at.Typical))
	if rho := a.schedule.nextRho(at, excess); centered && rho < at.Rho {
		return false, a.lowerRho(ctx, move, rho, tolerance)
	}
	if centered && excess > 1 {
		return false, a.lowerFloor(ctx, move, a.schedule.ratio(excess), tolerance)
	}
	a.record.steps++
	if a.record.steps > tuning.StepsAtFloor {
		a.setback()
	}
	final := excess <= 1 && at.Rho == a.problem.Rho && a.likelyLast()
	a.record.offPath, a.record.previous = false, at.Residuals.Max()
	if final {
		tolerance = sweeper.RowTolerance()
	}
	a.sharpen(&move)
	return false, a.search(ctx, move, tolerance, final)
}

// nearPath reports whether the optimum at this floor, to which the move leads, is near enough for the floor to fall.
func (a *ascent) nearPath(move step) bool {
	residual, typical, tolerance := a.at.Residuals.Max(), a.at.Typical, a.solver.settings.Tolerance
	if a.problem.Relaxed() && a.troubled() && !(residual <= a.schedule.relaxedResidual(a.at, tolerance)) {
		return false
	}
	if residual <= tolerance || a.record.offPath {
		return residual <= tolerance
	}
	near := float64(tuning.Near)
	if a.watch != nil || a.solver.sweeper.Stiff() && !a.troubled() {
		near = tuning.NearCoarse
	} else if a.troubled() {
		near = tuning.NearTroubled
	}
	// A cluster that little mass leaves can have far to move when its masses are all but right.
	settled := a.large() && a.watch == nil && a.record.steps >= 2 && residual < tuning.SettledResidual && typical < tuning.SettledTypical
	return settled || !move.limited && move.length < near && typical < tuning.ModelResidual
}

// likelyLast reports whether the next step should get a final sweep at once. Truncation makes a rough one much the cheaper.
func (a *ascent) likelyLast() bool {
	worthwhile := a.record.setbacks == 0
	if a.solver.sweeper.Truncation != nil {
		worthwhile = !a.rough
	}
	residual := a.at.Residuals.Max()
	return worthwhile && residual*min(residual/a.record.previous, tuning.UsualFall) < tuning.Hope*a.solver.settings.Tolerance
}

// accuracy returns by what ratio to reduce the residual of a Newton system.
func (a *ascent) accuracy() float64 {
	if a.record.setbacks > 0 || a.watch != nil || a.record.best < tuning.NearResidual {
		return tuning.TightSystem
	}
	return tuning.LooseSystem
}

func (a *ascent) sharpen(move *step) {
	if a.smooth() && !a.problem.Relaxed() {
		a.model.sharpen(a.at, move, a.region.damping)
	}
}

// try sweeps the trial: the present variables plus a fraction of a move.
func (a *ascent) try(ctx context.Context, move step, fraction, tolerance float64, final bool) error {
	move.advance(&a.trial.Variables, a.at.Variables, fraction)
	if err := a.guardWide(ctx); err != nil {
		return err
	}
	return a.look(ctx, a.trial, tolerance, final)
}

// lowerFloor multiplies the floor by ratio, or by less of a change, and moves
// the variables along the tangent to the path.
func (a *ascent) lowerFloor(ctx context.Context, corrector step, ratio, tolerance float64) error {
	centered := a.at.Clone()
	a.centered = &centered
	// An error of the step counts for more at the lower floor.
	move, err := a.model.direction(ctx, a.at, request{
		floor: ratio * a.at.Columns.Floor, damping: a.region.damping, accuracy: a.accuracy() * min(2*ratio, 0.5),
		guess: corrector.columns, activate: a.smooth(),
	})
	if err != nil {
		return err
	}
	a.sharpen(&move)
	a.enterFloor()
	if err := a.model.predictRows(ctx, &move); err != nil {
		return err
	}
	whole := 1 - ratio
	for trial := 1; trial <= tuning.FloorTrials; trial++ {
		if err := a.try(ctx, move, (1-ratio)/whole, tolerance, false); err != nil {
			return err
		}
		if a.schedule.accept(a.trial, ratio, trial) {
			a.at, a.trial = a.trial, a.at
			if a.large() {
				a.record.trouble = max(a.record.trouble-1, 0)
			}
			return nil
		}
		ratio = math.Sqrt(ratio)
	}
	// The tangent is no guide, so the potentials stay and the floor falls a little.
	a.setback()
	a.record.offPath = true
	a.at.SetFloor(tuning.BlindShrink * a.at.Columns.Floor)
	return a.look(ctx, a.at, tolerance, false)
}

// search takes as much of the move as raises the dual, and adapts the radius.
func (a *ascent) search(ctx context.Context, move step, tolerance float64, final bool) error {
	if err := a.model.predictRows(ctx, &move); err != nil {
		return err
	}
	line := probe{slope: hessian.Dot(a.at.Gradient(), move.columns), fraction: 1}
	for trial := 1; trial <= tuning.SearchTrials; trial++ {
		if err := a.try(ctx, move, line.fraction, tolerance, final); err != nil {
			return err
		}
		line.gain, line.noise = a.at.Gain(a.trial, tolerance)
		line.endSlope = hessian.Dot(a.trial.Gradient(), a.taken(move, line.fraction))
		// Where scales differ widely a gain at the largest can hide ruin at the smallest, so the residual has a say too.
		next := a.trial.Typical
		if line.rose() && next < max(2*a.at.Typical, tuning.ModelResidual) || next < a.record.best/2 || trial == tuning.SearchTrials && next < math.Inf(1) {
			if line.fraction < 1 {
				a.setback()
			}
			// Wide columns that swing to and fro can hide a cluster that has far to go.
			a.region.adapt(move, line, a.solver.sweeper.Sampler.Wide != nil && a.record.steps > tuning.StepsAtFloor/2)
			a.at, a.trial = a.trial, a.at
			return nil
		}
		line.fraction *= line.cut()
	}
	a.setback()
	return a.look(ctx, a.at, tolerance, false) // The step is not finite. Sample afresh.
}
