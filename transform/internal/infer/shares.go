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

// rescale scales each class's probabilities until their weighted mean is its share.
func rescale(probabilities *mat.Dense, weights, shares []float64) {
	floats.AddConst(leastProbability, probabilities.RawMatrix().Data)
	for range rescaleSteps {
		factors := space.Mean(probabilities, weights)
		for c, mean := range factors {
			factors[c] = shares[c] / max(mean, 1e-300)
		}
		classify.Weigh(probabilities, factors)
	}
}

// balance is rescale for probabilities that take the classes as equally common.
func balance(probabilities *mat.Dense, weights, shares []float64) {
	rescale(classify.Weigh(probabilities, shares), weights, shares)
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
