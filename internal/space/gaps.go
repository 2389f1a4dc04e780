package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
)

// Fills returns what fills each feature's gaps, which are NaN, in the domain of the first
// points. For a number it is its mean there or, if it has none, in the other domain. For a
// category it is Missing.
func Fills(points, other *mat.Dense, categories []int) []float64 {
	fills := make([]float64, points.RawMatrix().Cols)
	for k := range fills {
		known := slices.DeleteFunc(mat.Col(nil, k, points), math.IsNaN)
		if len(known) == 0 {
			known = slices.DeleteFunc(mat.Col(nil, k, other), math.IsNaN)
		}
		for _, value := range known {
			fills[k] += value / float64(len(known))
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

// Gaps counts each feature's missing values among the given rows.
func Gaps(points *mat.Dense, among, categories []int) []int {
	counts := make([]int, points.RawMatrix().Cols)
	for _, i := range among {
		point := points.RawRowView(i)
		for _, k := range rows.Where(point, math.IsNaN) {
			counts[k]++
		}
		for _, k := range categories {
			if point[k] == Missing {
				counts[k]++
			}
		}
	}
	return counts
}
