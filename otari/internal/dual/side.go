package dual

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
)

// Side holds the dual variables of the rows or of the columns.
//
// A potential is Coarse + Fine. The coarse parts of both sides are multiples of
// one power of two, so their sums are exact and cancel a large cost without
// rounding. That lets ε be many orders of magnitude below the costs.
type Side struct {
	Coarse, Fine []float64
	// Smoothing is each point's part of ε: Floor plus its multiplier.
	Smoothing []float64
	Floor     float64
}

func newSide(n int) Side {
	return Side{Coarse: make([]float64, n), Fine: make([]float64, n), Smoothing: make([]float64, n)}
}

// Clone returns a deep copy.
func (s Side) Clone() Side {
	return Side{Coarse: slices.Clone(s.Coarse), Fine: slices.Clone(s.Fine), Smoothing: slices.Clone(s.Smoothing), Floor: s.Floor}
}

// Pick returns a copy of some points.
func (s Side) Pick(points []int) Side {
	return Side{rows.Pick(s.Coarse, points), rows.Pick(s.Fine, points), rows.Pick(s.Smoothing, points), s.Floor}
}

// gather is like Pick, in the room that the side has.
func (s *Side) gather(all Side, points []int32) {
	n := len(points)
	coarse, fine, smoothing := resize(s.Coarse, n), resize(s.Fine, n), resize(s.Smoothing, n)
	allCoarse, allFine, allSmoothing := all.Coarse, all.Fine[:len(all.Coarse)], all.Smoothing[:len(all.Coarse)]
	for k, j := range points {
		coarse[k], fine[k], smoothing[k] = allCoarse[j], allFine[j], allSmoothing[j]
	}
	*s = Side{coarse, fine, smoothing, all.Floor}
}

// point holds the dual variables of one row.
type point struct{ coarse, fine, smoothing float64 }

// reach returns the point's part of the cost above which an entry is below the level.
func (p point) reach(level float64) float64 { return p.coarse + p.fine - level*p.smoothing }

func (s Side) at(i int) point { return point{s.Coarse[i], s.Fine[i], s.Smoothing[i]} }

func (s Side) set(i int, p point) {
	s.Coarse[i], s.Fine[i], s.Smoothing[i] = p.coarse, p.fine, p.smoothing
}

// absorb moves what it can of each potential into its coarse part, and returns
// the spacing of the coarse parts.
func absorb(sides ...Side) float64 {
	grid := spacing(sides...)
	for _, s := range sides {
		for i, old := range s.Coarse {
			s.Coarse[i] = snap(old+s.Fine[i], grid)
			s.Fine[i] += old - s.Coarse[i]
		}
	}
	return grid
}

// spacing returns a power of two on whose multiples potentials add exactly.
func spacing(sides ...Side) float64 {
	largest := 0x1p-900
	for _, s := range sides {
		for i := range s.Coarse {
			largest = max(largest, math.Abs(s.Coarse[i]+s.Fine[i]))
		}
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, exponent-48)
}

func snap(x, grid float64) float64 {
	if steps := x / grid; math.Abs(steps) < 1<<53 {
		return math.RoundToEven(steps) * grid
	}
	return x
}
