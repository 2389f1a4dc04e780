package infer

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// estimateShares returns the class shares among weighted points. The last estimate
// counts by its root: in full it would feed on itself, and empty the small classes.
func estimateShares(probabilities *mat.Dense, weights, last []float64) []float64 {
	return space.Mean(classify.Sharpen(classify.Weigh(mat.DenseCopyOf(probabilities), powers(last, 0.5))), weights)
}

// withShares turns probabilities that take the classes as equally common into calibrated ones. The
// classes get back their shares, both those that they seem to have in the target and those of the source.
// That matters most where classes overlap. Where they lie apart, averaging and smoothing have left too much doubt.
func (c *classifier) withShares(probabilities *mat.Dense, weights []float64) *mat.Dense {
	overlap := 1 - c.agreement
	seeming := space.Mean(classify.Sharpen(probabilities), weights)
	classify.Weigh(probabilities, powers(seeming, seemingPower*overlap))
	raised := classify.Raise(probabilities, apartExponent-overlapExponent*overlap)
	factors := powers(c.shares, apartSharePower+overlapSharePower*overlap)
	for class, share := range c.shares { // Those powers alone would leave a rare class at several times its share.
		factors[class] *= math.Pow(min(share*float64(len(c.shares))/rare, 1), overlap)
	}
	return classify.Weigh(raised, factors)
}

// balance is classify.Rescale for probabilities that take the classes as equally common.
func balance(probabilities *mat.Dense, weights, shares []float64) {
	classify.Rescale(classify.Weigh(probabilities, shares), weights, shares)
	classify.Weigh(probabilities, powers(shares, -1))
}

// powers returns each share to a power. A share of 0 stays 0.
func powers(shares []float64, exponent float64) []float64 {
	raised := make([]float64, len(shares))
	for _, c := range rows.Positive(shares) {
		raised[c] = math.Pow(shares[c], exponent)
	}
	return raised
}

// mix returns shares that lie a part of the way from some to others.
func mix(from, to []float64, part float64) []float64 {
	mixed := floats.ScaleTo(make([]float64, len(from)), 1-part, from)
	floats.AddScaled(mixed, part, to)
	return mixed
}
