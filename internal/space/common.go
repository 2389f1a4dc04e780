package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// Curve is an increasing function that evens out one feature. Each step is an asinh,
// which is straight near 0 and logarithmic far from it.
type Curve struct {
	// Knee is the size from which values count by their ratios. Zero skips this step.
	Knee float64
	// Values that are then more than Width from Middle are drawn in.
	Middle, Width float64
}

func (c Curve) at(x float64) float64 {
	if c.Knee > 0 {
		x = bend(x, 0, c.Knee)
	}
	return bend(x, c.Middle, c.Width)
}

// bend returns asinh((x − middle)/width), which it keeps finite.
func bend(x, middle, width float64) float64 { return asinh((x/2 - middle/2) / width * 2) }

// Common returns one scaler for two domains, which puts their features on comparable
// scales and assumes nothing about a shift between them.
func Common(source, target *mat.Dense) Scaler {
	var both mat.Dense
	both.Stack(source, target)
	count, dim := both.Dims()
	if unit := sharedUnit(&both); unit > 0 {
		return Scaler{Center: Mean(&both, Equal(count)), Spread: slices.Repeat([]float64{unit}, dim)}
	}
	curves := make([]Curve, dim)
	parallel.All(parallel.Workers(dim), dim, func(_, k int) {
		curves[k] = newCurve(mat.Col(nil, k, source), mat.Col(nil, k, target))
	})
	curved := Scaler{Curves: curves}.Apply(&both)
	s := Standard(curved, Equal(count))
	s.Curves = curves
	// A shift adds to a feature's spread, and so lessens its weight, but must not erase it.
	const most = 3 // times the spread within the domains
	sources, _ := source.Dims()
	_, inSource := Moments(curved, slices.Concat(Equal(sources), make([]float64, count-sources)))
	_, inTarget := Moments(curved, slices.Concat(make([]float64, sources), Equal(count-sources)))
	for k, spread := range s.Spread {
		if within := typical([]float64{inSource[k], inTarget[k]}); within > 0 {
			s.Spread[k] = min(spread, most*within)
		}
	}
	return s
}

// sharedUnit returns the typical deviation of features that fill the same range, as
// pixels and ratings do, or 0 for others. Standardizing them would only inflate the
// ones that hardly vary.
func sharedUnit(points *mat.Dense) float64 {
	const many, alike = 10, 0.9
	count, dim := points.Dims()
	low, high := Bounds(points, Equal(count))
	ranges := floats.SubTo(high, high, low)
	slices.Sort(ranges)
	if widest := ranges[dim-1]; dim < many || ranges[dim/2] < alike*widest || math.IsInf(widest, 1) {
		return 0
	}
	_, deviations := Moments(points, Equal(count))
	return typical(deviations)
}

// newCurve takes the knee under which a feature of one sign is least skewed within
// its domains, as the logarithm is for amounts and counts.
func newCurve(source, target []float64) (c Curve) {
	const enough, clearGain = 1000, 0.05
	values := slices.Concat(source, target)
	if size := meanDistance(values, 0); size > 0 && (slices.Min(values) >= 0 || slices.Max(values) <= 0) {
		samples := [][]float64{source, target}
		for k, all := range samples {
			samples[k] = rows.Pick(all, rows.Sample(len(all), enough))
		}
		least := skew(samples, func(x float64) float64 { return min(math.Abs(x)/size, 1e50) })
		for _, part := range []float64{1, 0.3, 0.1, 0.03} {
			knee := max(part*size, math.SmallestNonzeroFloat64)
			if bent := skew(samples, func(x float64) float64 { return bend(x, 0, knee) }); bent < least-clearGain {
				least, c.Knee = bent, knee
			}
		}
	}
	for i := 0; c.Knee > 0 && i < len(values); i++ {
		values[i] = bend(values[i], 0, c.Knee)
	}
	c.Middle = rows.Select(values, len(values)/2)
	if c.Width = min(2*meanDistance(values, c.Middle), math.MaxFloat64); c.Width == 0 {
		c.Width = 1
	}
	return c
}

// meanDistance returns that of the values from a point. The farthest few count as the
// next one does, unless they are all that there is, so that one wild cell cannot set it.
func meanDistance(values []float64, from float64) (mean float64) {
	distances := make([]float64, len(values))
	for i, value := range values {
		distances[i] = min(math.Abs(value-from), math.MaxFloat64)
	}
	limit := rows.Select(distances, (len(values)-1)*99/100)
	for _, distance := range distances {
		if limit > 0 && distance > limit {
			distance = limit
		}
		mean += distance / float64(len(values))
	}
	return mean
}

// skew returns the size of the samples' mean skewness, after a change of their values.
func skew(samples [][]float64, change func(float64) float64) float64 {
	var cubes, count float64
	for _, sample := range samples {
		values := make([]float64, len(sample))
		for i, value := range sample {
			values[i] = change(value)
		}
		mean, deviation := stat.PopMeanStdDev(values, nil)
		for _, value := range values {
			if count++; deviation > 1e-12*math.Abs(mean) {
				z := (value - mean) / deviation
				cubes += z * z * z
			}
		}
	}
	return math.Abs(cubes / count)
}

// typical returns the root mean square of some deviations.
func typical(deviations []float64) float64 {
	return floats.Norm(deviations, 2) / math.Sqrt(float64(len(deviations)))
}
