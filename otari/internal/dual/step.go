package dual

import (
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/problem"
)

type pair = kernel.Pair

// step is a move of all the dual variables.
type step struct {
	columns []pair
	// rows predicts the rows' response, with each potential taken at the level in
	// rowLevels. It only starts the next sweep.
	rows        []pair
	rowLevels   []float64
	multipliers []float64 // that slack rows are expected to take on, or nil
	floor       float64   // at the end of the step

	// length is the largest relative change that the step would make to a
	// column's mass if the rows stood still.
	length  float64
	limited bool // by the trust region
}

// shorten scales a step at a fixed floor.
func (s *step) shorten(ratio float64) {
	s.length *= ratio
	for j, p := range s.columns {
		s.columns[j] = pair{Potential: ratio * p.Potential, Smoothing: ratio * p.Smoothing}
	}
}

// advance sets dst to some variables plus a fraction of the step.
func (s *step) advance(dst *problem.Variables, from problem.Variables, fraction float64) {
	oldFloor := from.Columns.Floor
	dst.Grid, dst.Rho, dst.Masses = from.Grid, from.Rho, nil
	dst.Columns.Floor = s.floor + (1-fraction)*(oldFloor-s.floor)
	for j, m := range s.columns {
		p := from.Columns.At(j)
		p.Fine += fraction * m.Potential
		// Moving the multiplier, not the sum, lands a pinned one on zero exactly.
		multiplier := p.Smoothing - oldFloor
		if m.Smoothing <= s.floor-p.Smoothing {
			multiplier *= 1 - fraction
		} else {
			multiplier += fraction * (m.Smoothing + oldFloor - s.floor)
		}
		p.Smoothing = dst.Columns.Floor + max(multiplier, 0)
		dst.Columns.Set(j, p)
	}
	for i, m := range s.rows {
		p := from.Rows.At(i)
		change := max(fraction*m.Smoothing, -p.Smoothing)
		p.Fine += fraction*m.Potential + s.rowLevels[i]*change
		p.Smoothing += change
		dst.Rows.Set(i, p)
	}
}
