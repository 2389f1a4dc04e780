package row

import (
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Softmax is an entropic row whose entries share one ε, in float32. Its potential then has a formula, and
// its masses are in proportion to the powers 2^(slope·(level − top)). It serves one goroutine.
type Softmax struct {
	// Powers are those of the solved row, and Sum is their sum.
	Powers []float32
	Sum    float64

	levels         []float32
	top            float32
	slope          float64
	mean, variance float64 // of the natural logarithms of the powers
	remaining      float64 // the relative change of slope that is still to be made

	weight, epsilon float64
	ratio           float64 // of its mass to its weight
}

// NewSoftmax returns a row of at most so many columns.
func NewSoftmax(columns int) *Softmax {
	return &Softmax{levels: make([]float32, columns), Powers: make([]float32, columns)}
}

// narrow takes the levels of a row at the given ε.
func (r *Softmax) narrow(cost, coarse, fine []float64, offset, epsilon float64) {
	r.levels, r.Powers = r.levels[:len(cost)], r.Powers[:len(cost)]
	r.top = kernel.Narrow(r.levels, cost, coarse, fine, offset, -math.Log2E/epsilon)
}

// Solve moves a row to its optimum against columns of one smoothing, and returns its mass, penalty and
// conjugate. A perplexity of 1 is no constraint. The grid is that of the coarse potentials.
func (r *Softmax) Solve(row *Point, cost []float64, columns Side, weight, perplexity, tolerance, grid float64) kernel.Moments {
	floor, coarse := columns.Smoothing[0], row.Coarse
	before := floor + row.Smoothing
	r.narrow(cost, columns.Coarse, columns.Fine, coarse, before)
	for tries := 0; tries < 3 && !(math.Abs(float64(r.top)) < tuning.RoughLevels); tries++ {
		coarse = Snap(coarse-float64(r.top)*math.Ln2*before, grid)
		r.narrow(cost, columns.Coarse, columns.Fine, coarse, before)
	}
	steepest := before / floor
	r.remaining = r.findSlope(math.Log(perplexity), steepest, tolerance)
	r.weight, r.epsilon, r.ratio = weight, before/r.slope, 1
	row.Fine, row.Smoothing = r.potential(weight, before)+(coarse-row.Coarse), max(r.epsilon-floor, 0)
	if r.slope == steepest {
		row.Smoothing = 0
	}
	return kernel.Moments{Mass: weight, Penalty: weight * (math.Log(weight/r.Sum) + r.mean - 1), Conjugate: r.epsilon * weight}
}

// potential returns that of a solved row whose levels were taken at the given ε.
func (r *Softmax) potential(weight, epsilon float64) float64 {
	return epsilon * (math.Log(weight/r.Sum)/r.slope - float64(r.top)*math.Ln2)
}

// findSlope finds the slope, up to the steepest, at which the row has the wanted
// entropy. It returns the relative change of slope that is still to be made.
func (r *Softmax) findSlope(wanted, steepest, tolerance float64) (remaining float64) {
	low, high := 0.0, math.Inf(1)
	r.slope = 1
	for step := 0; ; step++ {
		sum, first, second := kernel.Powers(r.Powers, r.levels, r.top, float32(r.slope))
		r.Sum, r.mean = sum, math.Ln2*first/sum
		r.variance = max(math.Ln2*math.Ln2*second/sum-r.mean*r.mean, 1e-12)
		surplus := math.Log(sum) - r.mean - wanted
		if r.slope == steepest && (surplus > -tolerance || wanted == 0) || step == tuning.SlopeSteps {
			return 0
		}
		remaining = surplus / r.variance
		if math.Abs(surplus) <= tolerance {
			if math.Abs(remaining) > tuning.LinearSlope {
				return 0
			}
			return remaining
		}
		if surplus > 0 {
			low = r.slope
		} else {
			high = r.slope
		}
		r.slope = min(r.slope*math.Exp(min(max(remaining, -tuning.SlopeLogStep), tuning.SlopeLogStep)), steepest)
		if r.slope <= low || r.slope >= high {
			r.slope = (low + high) / 2
		}
	}
}

// Relax gives the solved row a multiple of its weight, for AddTo and SetEdges.
func (r *Softmax) Relax(ratio float64) { r.ratio = ratio }

// AddTo adds the solved row to the columns' masses, as it will be after its remaining step, and to
// their curvatures times a unit of ε.
func (r *Softmax) AddTo(masses, curvatures []float32, unitEpsilon float64) {
	const deepest = 60 // Lower levels have no mass, and might overflow.
	const least = 1e-7 // A lower ratio adds nothing in float32, and would slow it with subnormal numbers.
	unit, perLevel := max(r.ratio, least)*r.weight/r.Sum, r.slope*math.Ln2
	kernel.Spread(masses, curvatures, r.Powers, r.levels, r.top-float32(deepest/perLevel),
		float32(unit*(1-r.remaining*(r.mean+perLevel*float64(r.top)))), float32(unit*r.remaining*perLevel), float32(unit*unitEpsilon/r.epsilon))
}

// SetEdges fills in the Hessian's edges for some columns. A power below the certain one was
// kept by lot, and is raised to match.
func (r *Softmax) SetEdges(edges kernel.Edges, chosen []int32, certain float32) {
	copy(edges.Column, chosen)
	curvature, level := edges.Curvature[:len(chosen)], edges.Level[:len(chosen)]
	powers, levels, top, perLevel := r.Powers, r.levels, r.top, r.slope*math.Ln2
	perPower, topLevel := r.ratio*r.weight/r.Sum/r.epsilon, math.Log(r.weight/r.Sum)
	for k, j := range chosen {
		raised := float32(math.Sqrt(float64(powers[j] * certain)))
		// Positive floats are ordered as their bits, which compare without a branch.
		curvature[k] = perPower * float64(math.Float32frombits(max(math.Float32bits(powers[j]), math.Float32bits(raised))))
		level[k] = topLevel + perLevel*float64(levels[j]-top)
	}
}
