package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// sharedUnit finds features that are on one bounded scale, as pixels and ratings are. Standardizing them would
// only inflate the ones that hardly vary. It takes the features' deviations, and returns the typical one on that
// scale, and for each feature how far it is to have that unit, from 0 to 1.
//
// Points pile up on the least value of such a feature, and many features have the same range. All parts are 0
// for a table of other measurements, whatever their ranges, and they rise gradually.
func sharedUnit(c Cloud, deviations []float64) (unit float64, parts []float64) {
	low, high := Bounds(c.Points, c.Shares)
	piles, dim := make([]float64, len(low)), float64(len(low))
	for i := range c.Shares {
		for k, value := range c.Points.RawRowView(i) {
			if value == low[k] {
				piles[k]++
			}
		}
	}
	ranges := floats.SubTo(high, high, low)
	usual := slices.Sorted(slices.Values(ranges))[len(ranges)/2]
	parts = make([]float64, len(ranges))
	if !(usual > 0 && usual < math.MaxFloat64) {
		return 0, parts
	}
	var full, within, weight, variance float64
	for k, size := range ranges {
		piled, fits := Ramp(piles[k], 2, 4), 1-Ramp(size/usual, 1.1, 1.5)
		full, within = full+piled*fits*Ramp(size/usual, 0.8, 0.9), within+fits
		// A narrower feature belongs if it mostly lies at its least value, as a pixel at the edge does.
		parts[k] = piled * fits * max(Ramp(size/usual, 0.5, 0.8), Ramp(piles[k]/float64(len(c.Shares)), 0.2, 0.5))
		if parts[k] > 0 {
			weight, variance = weight+parts[k], variance+parts[k]*(deviations[k]/usual)*(deviations[k]/usual)
		}
	}
	floats.Scale(Ramp(full, 4, 10)*Ramp(full/dim, 0.25, 0.5)*Ramp(within/dim, 0.95, 0.99), parts)
	return usual * math.Sqrt(variance/max(weight, 1e-300)), parts
}

// Ramp rises evenly from 0 at one bound to 1 at the other. It takes the place of a threshold.
func Ramp(value, from, to float64) float64 { return min(max((value-from)/(to-from), 0), 1) }
