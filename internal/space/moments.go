package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
)

// Equal returns n equal shares.
func Equal(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// Mean returns the mean point under shares that sum to 1. Like the other statistics here, it passes
// over gaps, which are NaN. A feature that has nothing else gets 0.
func Mean(points *mat.Dense, shares []float64) []float64 {
	mean := make([]float64, points.RawMatrix().Cols)
	for i, share := range shares {
		floats.AddScaled(mean, share, points.RawRowView(i))
	}
	for _, k := range rows.Where(mean, math.IsNaN) {
		sum, mass := 0.0, 0.0
		for i, share := range shares {
			if value := points.At(i, k); share > 0 && !math.IsNaN(value) {
				sum, mass = sum+share*value, mass+share
			}
		}
		mean[k] = sum / max(mass, 1e-300)
	}
	return mean
}

// Moments returns each feature's mean and standard deviation under shares that sum to 1.
func Moments(points *mat.Dense, shares []float64) (mean, deviation []float64) {
	mean, deviation = Mean(points, shares), make([]float64, points.RawMatrix().Cols)
	// Deviations are squared as parts of the range, which cannot overflow or underflow.
	low, high := Bounds(points, shares)
	ranges := floats.SubTo(high, high, low)
	missing := make([]float64, len(mean))
	for i, share := range shares {
		for k, value := range points.RawRowView(i) {
			if math.IsNaN(value) {
				missing[k] += share
			} else if share > 0 && ranges[k] > 0 {
				part := (value - mean[k]) / ranges[k]
				deviation[k] += share * part * part
			}
		}
	}
	for k, variance := range deviation {
		if variance > 0 {
			deviation[k] = ranges[k] * math.Sqrt(variance/max(1-missing[k], variance))
		}
	}
	return mean, deviation
}

// Bounds returns each feature's range over the points that have a share.
func Bounds(points *mat.Dense, shares []float64) (low, high []float64) {
	_, dim := points.Dims()
	low, high = slices.Repeat([]float64{math.Inf(1)}, dim), slices.Repeat([]float64{math.Inf(-1)}, dim)
	for i, share := range shares {
		if share == 0 {
			continue
		}
		for k, value := range points.RawRowView(i) {
			if value < low[k] {
				low[k] = value
			}
			if value > high[k] {
				high[k] = value
			}
		}
	}
	return low, high
}

// Medians returns each feature's median, and the largest of their interquartile ranges.
func Medians(points *mat.Dense) (medians []float64, radius float64) {
	count, dim := points.Dims()
	medians, values := make([]float64, dim), make([]float64, count)
	for k := range medians {
		slices.Sort(mat.Col(values, k, points))
		medians[k] = values[count/2]
		radius = max(radius, values[count*3/4]-values[count/4])
	}
	return medians, radius
}
