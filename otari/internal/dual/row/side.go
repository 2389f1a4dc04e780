package row

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// NewSide returns n points whose variables are zero.
func NewSide(n int) Side {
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

// Gather is like Pick, in the room that the side has.
func (s *Side) Gather(all Side, points []int32) {
	n := len(points)
	coarse, fine, smoothing := rows.Resize(s.Coarse, n), rows.Resize(s.Fine, n), rows.Resize(s.Smoothing, n)
	allCoarse, allFine, allSmoothing := all.Coarse, all.Fine[:len(all.Coarse)], all.Smoothing[:len(all.Coarse)]
	for k, j := range points {
		coarse[k], fine[k], smoothing[k] = allCoarse[j], allFine[j], allSmoothing[j]
	}
	*s = Side{coarse, fine, smoothing, all.Floor}
}

// Potentials returns the sums of the coarse and fine parts.
func (s Side) Potentials() []float64 {
	return floats.AddTo(make([]float64, len(s.Fine)), s.Coarse, s.Fine)
}

// Point holds the dual variables of one row or column.
type Point struct{ Coarse, Fine, Smoothing float64 }

// Reach returns the point's part of the cost above which an entry is below the level.
func (p Point) Reach(level float64) float64 { return p.Coarse + p.Fine - level*p.Smoothing }

// At returns point i.
func (s Side) At(i int) Point { return Point{s.Coarse[i], s.Fine[i], s.Smoothing[i]} }

// Set sets point i.
func (s Side) Set(i int, p Point) {
	s.Coarse[i], s.Fine[i], s.Smoothing[i] = p.Coarse, p.Fine, p.Smoothing
}

// Absorb moves what it can of each potential into its coarse part, and returns
// the spacing of the coarse parts.
func Absorb(sides ...Side) float64 {
	grid := Spacing(sides...)
	for _, s := range sides {
		for i, old := range s.Coarse {
			s.Coarse[i] = Snap(old+s.Fine[i], grid)
			s.Fine[i] += old - s.Coarse[i]
		}
	}
	return grid
}

// Spacing returns a power of two on whose multiples potentials add exactly.
func Spacing(sides ...Side) float64 {
	const bits = 48 // of 53, so that sums have room
	largest := 0x1p-900
	for _, s := range sides {
		for i := range s.Coarse {
			largest = max(largest, math.Abs(s.Coarse[i]+s.Fine[i]))
		}
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, exponent-bits)
}

// Snap returns the multiple of grid that is nearest to x. A grid of zero leaves it as it is.
func Snap(x, grid float64) float64 {
	if steps := x / grid; math.Abs(steps) < 1<<53 {
		return math.RoundToEven(steps) * grid
	}
	return x
}
