package space

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
)

// Fills returns what fills each feature's gaps, which are NaN, in the first cloud. For a number it is its
// mean there or, if it has none, in the other cloud. For a category it is Missing.
func Fills(own, other Cloud, categories []int) []float64 {
	fills := Mean(own.Points, own.Shares)
	low, high := Bounds(own.Points, own.Shares)
	if empty := rows.Where(rows.All(len(fills)), func(k int) bool { return low[k] > high[k] }); empty != nil {
		others := Mean(other.Points, other.Shares)
		for _, k := range empty {
			fills[k] = others[k]
		}
	}
	for _, k := range categories {
		fills[k] = Missing
	}
	return fills
}

// Fill fills the points' gaps in place.
func Fill(points *mat.Dense, fills []float64) {
	for at, value := range points.RawMatrix().Data {
		if math.IsNaN(value) {
			points.RawMatrix().Data[at] = fills[at%len(fills)]
		}
	}
}

// Gaps sums, for each feature, the weights of the points in which it is missing.
func Gaps(points *mat.Dense, weights []float64, categories []int) []float64 {
	sums := make([]float64, points.RawMatrix().Cols)
	for i, weight := range weights {
		point := points.RawRowView(i)
		for _, k := range rows.Where(point, math.IsNaN) {
			sums[k] += weight
		}
		for _, k := range categories {
			if point[k] == Missing {
				sums[k] += weight
			}
		}
	}
	return sums
}
