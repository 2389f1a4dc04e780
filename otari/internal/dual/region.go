package dual

import (
	"math"

	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// region is a trust region, which steps keep to by Levenberg-Marquardt damping.
type region struct {
	damping float64 // as a multiple of each column's curvature
	radius  float64 // longest step
	limited bool    // The radius held back the last step.
}

func newRegion() region { return region{damping: math.Inf(1), radius: tuning.Radius} }

// step returns the one with about the least damping that keeps it within the radius, from a state of the
// given residual. If solving is dear, it settles for fewer tries.
func (r *region) step(residual float64, dear bool, solve func(damping float64) (step, error)) (step, error) {
	usual := tuning.Damping * residual
	if r.limited && dear {
		r.damping = max(r.damping/tuning.HeldDampingFall, tuning.LeastDamping)
	} else {
		r.damping = max(min(usual, r.damping/tuning.DampingFall), tuning.LeastDamping)
	}
	for r.limited = false; ; r.limited = true {
		move, err := solve(r.damping)
		if err != nil || !(move.length > r.radius) || r.damping > tuning.MostDamping {
			r.limited = r.limited || r.damping > usual && move.length > r.radius/tuning.DampingRise
			move.limited = r.limited
			return move, err
		}
		if dear && move.length < tuning.Overshoot*r.radius {
			move.shorten(r.radius / move.length)
			r.limited, move.limited = true, true
			return move, nil
		}
		r.damping = min(r.damping*max(tuning.DampingRise, tuning.DampingAim*move.length/r.radius), 2*tuning.MostDamping)
	}
}

// adapt sets the radius after a move of which the probe's fraction was taken. If the steps have stalled, it may grow without a sign that it should.
func (r *region) adapt(move step, line probe, stalled bool) {
	switch {
	case line.fraction < 1:
		r.radius = max(line.fraction*move.length, tuning.LeastRadius)
	case move.limited && line.endSlope > 0:
		r.radius *= 2 + 2*min(line.endSlope/math.Abs(line.slope), 1)
	case move.limited && stalled && move.length > r.radius/2:
		r.radius *= 2
	}
}

// probe is what a line search has found at a fraction of a move. Slopes are by that fraction.
type probe struct {
	fraction        float64
	slope, endSlope float64
	gain, noise     float64
}

// rose reports whether the dual rose enough. Near the optimum the gain drowns in noise and the slopes must judge.
func (p probe) rose() bool {
	return p.endSlope >= 0 || p.gain > max(p.noise, tuning.Armijo*p.fraction*p.slope) || math.Abs(p.gain) <= p.noise && p.endSlope > -tuning.Wolfe*p.slope
}

// cut returns the ratio by which to shorten a step that has failed.
func (p probe) cut() float64 {
	if p.rose() || !(math.Abs(p.gain) > p.noise) {
		return tuning.BlindCut
	}
	meet := (p.gain/p.fraction - p.endSlope) / (p.slope - p.endSlope) // where the two tangents do
	if !(meet > tuning.LeastCut) {
		return tuning.LeastCut
	}
	return min(meet, tuning.MostCut)
}
