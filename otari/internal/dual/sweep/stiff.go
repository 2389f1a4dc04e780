package sweep

import (
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// stiffness adapts the Hessian to ties. A nil one leaves it as it is.
//
// A row that is tied between more columns than its perplexity is slack at any floor. An error in their potentials
// gives it a small multiplier, and its part of the dual is then a cone, through whose tip Newton's method
// overshoots. So, as in a primal-dual method, the room that the row last had resists a change of that multiplier.
// The memory fades once the multiplier holds steady.
type stiffness struct {
	rooms, multipliers []float64 // by row
	soft               float64   // the mean multiplier in this sweep
}

// Stiff reports whether WatchStiffness has found the problem so.
func (s *Sweeper) Stiff() bool { return s.stiff != nil }

// WatchStiffness adapts all later sweeps if a swept state has many slack rows, far below the ε of the others.
func (s *Sweeper) WatchStiffness(at *State) {
	if s.Stiff() {
		return
	}
	slack, others := 0.0, []float64(nil)
	for i, weight := range s.problem.RowWeights {
		if multiplier := at.Rows.Smoothing[i]; multiplier == 0 {
			slack += weight
		} else {
			others = append(others, multiplier)
		}
	}
	// A heavy tail would raise the others' mean, but not their median.
	if others == nil || !(slack*(1-slack)*rows.Median(others) > tuning.Stiff*at.Columns.Floor) {
		return
	}
	s.stiff = &stiffness{rooms: make([]float64, len(at.RowSums)), multipliers: make([]float64, len(at.RowSums))}
	for i := range at.RowSums {
		s.stiff.ownSpread(at, i)
	}
	s.System.UseAggregates()
}

func (at *State) meanMultiplier() float64 {
	return kernel.Inner(at.Rows.Smoothing, at.problem.RowWeights)
}

// sharpness returns that of a row, for the sampler.
func (s *stiffness) sharpness(at *State, own row.Point) float64 {
	if s == nil {
		return 1
	}
	return max(s.soft/(own.Smoothing+at.Columns.Floor), 1)
}

// ownSpread takes in row i, which has just been solved, and returns what resists a change of its multiplier.
func (s *stiffness) ownSpread(at *State, i int) float64 {
	multiplier := at.Rows.Smoothing[i]
	if s == nil {
		return hessian.Free(multiplier > 0)
	}
	old := s.multipliers[i]
	s.multipliers[i] = multiplier
	if multiplier == 0 {
		s.rooms[i] = max(tuning.SlackFade*s.rooms[i], at.problem.RowLimits[i].Bound-at.RowSums[i].Penalty)
		return math.Inf(1)
	}
	if old > 0 {
		s.rooms[i] *= min(tuning.RoomFade+math.Abs(1-multiplier/old), 1)
	}
	return tuning.RoomWeight * s.rooms[i] * at.Ratio(i) / multiplier
}
