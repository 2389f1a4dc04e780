package dual

import (
	"context"
	"math"

	"github.com/go-otari/otari/otari/internal/dual/interior"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// interiorTry is one attempt of the interior-point method.
type interiorTry struct {
	precision   float64 // as in a goal
	depth       float64 // as in interior.Method.Step
	reach, clip float64 // as in interior.Settings
}

// Rounding can defeat the interior-point method at the lowest floors. The later tries step
// with more care, or stop at a higher barrier or floor, from which the path is straight.
var interiorTries = []interiorTry{
	{tuning.Finest, tuning.Depth, tuning.BoldReach, tuning.BoldClip},
	{tuning.Finest, tuning.Shallow, tuning.BoldReach / 2, tuning.BoldClip},
	{tuning.Finest, tuning.Depth, tuning.ToBoundary, 1 - tuning.ToBoundary},
	{tuning.Coarsest, tuning.Depth, tuning.BoldReach / 2, tuning.BoldClip},
}

// fallBack takes over from an ascent that struggles. Newton's method finishes what the interior-point
// method finds, and failing all else goes on for as long as it may.
func (s *solver) fallBack(ctx context.Context, newton *ascent) (*ascent, outcome, error) {
	for _, try := range interiorTries {
		closer, err := s.interiorPoint(ctx, try)
		if err != nil {
			return nil, exhausted, err
		}
		if closer == nil {
			continue
		}
		newton = s.newAscent(closer, nil)
		newton.setback()
		newton.firstTolerance, newton.rough = s.sweeper.RowTolerance(), false
		if result, err := newton.resume(ctx, tuning.FinishPatience); result != struggling {
			return newton, result, err
		}
	}
	result, err := newton.resume(ctx, math.MaxInt)
	return newton, result, err
}

// interiorPoint returns a state at or near the optimum, or nil if the problem is too large for the method or it fails.
func (s *solver) interiorPoint(ctx context.Context, try interiorTry) (*sweep.State, error) {
	method, err := s.startInterior(ctx, try)
	if method == nil {
		return nil, err
	}
	var best *sweep.State
	depth, residual, tolerance := try.depth, math.Inf(1), s.settings.Tolerance
	for round := 0; round < tuning.InteriorRounds && !s.spent() && depth > tuning.LeastDepth && !(residual <= tolerance/2); round++ {
		fraction, arrived, err := method.Step(ctx, depth)
		if err != nil {
			return nil, err
		}
		if math.IsNaN(fraction) {
			break
		}
		if arrived {
			trial := sweep.NewState(s.problem, method.Variables())
			if err := s.sweeper.Exact(ctx, trial, s.sweeper.RowTolerance()); err != nil {
				return nil, err
			}
			if trial.Residuals.Max() < residual {
				best, residual = trial, trial.Residuals.Max()
			}
			if fraction > 0.5 {
				depth /= tuning.Deeper
			}
		}
		s.count(min(residual, max(method.Barrier(), tolerance)))
	}
	if residual > tuning.Usable {
		return nil, nil
	}
	return best, nil
}

// startInterior returns nil if the problem is too large.
func (s *solver) startInterior(ctx context.Context, try interiorTry) (*interior.Method, error) {
	guide := interior.Guide(s.problem)
	if guide == nil {
		return nil, nil
	}
	start, err := s.solveGuide(ctx, guide)
	if err != nil {
		return nil, err
	}
	goal := s.goal
	goal.precision = try.precision
	return interior.New(ctx, s.problem, guide, start, s.sweeper.System, interior.Settings{Tolerance: s.settings.Tolerance, Reach: try.reach, Clip: try.clip, AllowedGap: goal.allowedGap})
}

// solveGuide returns the guide's optimum, or else the last point on its path that was reached.
func (s *solver) solveGuide(ctx context.Context, p *problem.Problem) (problem.Variables, error) {
	if err := s.center.Complete(ctx, s.problem); err != nil {
		return problem.Variables{}, err
	}
	settings := s.settings
	settings.Tiling, settings.Tolerance = truncate.Tiling{}, min(max(settings.Tolerance, tuning.GuideFinest), tuning.SideTolerance)
	guide := newSolver(p, *s.center, settings)
	guide.goal.gapPart, guide.iterations = tuning.GuideGap, s.iterations
	newton, result, err := guide.ascend(ctx, []start{gentleStart}, tuning.SidePatience, nil)
	if err != nil {
		return problem.Variables{}, err
	}
	s.iterations = guide.iterations
	if result != converged && newton.centered != nil {
		newton.at.Variables = *newton.centered
		err = guide.sweeper.Exact(ctx, newton.at, tuning.GuideRows)
	}
	return newton.at.Variables, err
}
