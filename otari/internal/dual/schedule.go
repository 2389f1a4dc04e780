package dual

import (
	"math"

	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// schedule is ε-scaling: it says how far the floor falls next, and learns from how each fall went. It
// also lowers the ρ of a relaxed problem.
type schedule struct {
	problem *problem.Problem
	shrink  float64 // the lowest ratio that the next fall may have
}

func newSchedule(p *problem.Problem) schedule { return schedule{problem: p, shrink: tuning.Shrink} }

// ratio returns that of the next floor to one that is excess times too high.
func (s *schedule) ratio(excess float64) float64 {
	return max(s.shrink, min(tuning.FloorUndercut/excess, tuning.MildestShrink))
}

// accept reports whether a fall by the ratio, at the given trial from 1 on, has left a state near its optimum.
func (s *schedule) accept(at *sweep.State, ratio float64, trial int) bool {
	if !(at.Typical < 1 && at.Residuals.Max() < tuning.WorstResidual) {
		if trial == tuning.FloorTrials {
			s.shrink = tuning.MildestShrink
		}
		return false
	}
	switch {
	case trial > 1:
		s.shrink = min(ratio, tuning.MildestShrink)
	case at.Typical < tuning.EasyResidual || s.shrink > tuning.Shrink && at.Typical < tuning.FairResidual:
		s.shrink = max(s.shrink*s.shrink, tuning.BoldestShrink)
	case at.Typical > tuning.HardResidual && s.shrink < tuning.Shrink:
		s.shrink = math.Sqrt(s.shrink)
	}
	return true
}

// firstRho returns the ρ to start from. One far below the differences between prices puts all mass on a
// few points, where Newton's method cannot start.
func firstRho(p *problem.Problem, center *problem.Center) float64 {
	if !p.Relaxed() {
		return 0
	}
	return max(p.Rho, center.MeanRange()/tuning.RhoLevels, center.Spread/tuning.RhoLevels)
}

// nextRho returns a lower ρ if that is further from its value than the floor is, or else the same.
func (s *schedule) nextRho(at *sweep.State, floorExcess float64) float64 {
	if floorExcess > 1 && at.Rho < tuning.RhoWidths*at.Columns.Floor*s.entryWidth() {
		return at.Rho
	}
	return max(at.Rho/tuning.RhoFall, s.problem.Rho)
}

// relaxedResidual returns the largest from which a troubled relaxed problem may go on to a lower floor. A cluster
// mends an error in its mass by moving ρ times as far, which takes more steps there.
func (s *schedule) relaxedResidual(at *sweep.State, tolerance float64) float64 {
	return max(tolerance/4, tuning.RelaxedWidths*at.Columns.Floor*s.entryWidth()/s.problem.Rho)
}

func (s *schedule) entryWidth() float64 {
	return s.problem.EntryWidth(1 / float64(s.problem.Costs.Rows))
}
