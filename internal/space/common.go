package space

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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

// Common returns one scaler for two clouds, which puts their features on comparable
// scales and assumes nothing about a shift between them. Each counts by its number of points.
func Common(source, target Cloud) Scaler {
	sources, count := len(source.Shares), len(source.Shares)+len(target.Shares)
	both := join(source, target, float64(sources)/float64(count))
	plain := Standard(both.Points, both.Shares)
	unit, parts := sharedUnit(both, plain.Spread)
	if floats.Min(parts) == 1 {
		return Scaler{Center: plain.Center, Spread: slices.Repeat([]float64{unit}, len(parts))}
	}
	curves := make([]Curve, len(parts))
	parallel.All(parallel.Workers(len(curves)), len(curves), func(_, k int) {
		curves[k] = Curve{Width: min(1e6*unit, math.MaxFloat64), Middle: plain.Center[k]} // That is as good as straight.
		if parts[k] < 1 {
			curves[k] = newCurve(both.column(k, 0, sources), both.column(k, sources, count), 1/(1-parts[k]))
		}
	})
	curved := Scaler{Curves: curves}.Apply(both.Points)
	s := Standard(curved, both.Shares)
	s.Curves = curves
	// A shift adds to a feature's spread, and so lessens its weight, but must not erase it.
	const most = 3 // times the spread within the domains
	_, inSource := Moments(curved, slices.Concat(source.Shares, make([]float64, count-sources)))
	_, inTarget := Moments(curved, slices.Concat(make([]float64, sources), target.Shares))
	for k, spread := range s.Spread {
		if within := typical([]float64{inSource[k], inTarget[k]}); within > 0 {
			s.Spread[k] = min(spread, most*within)
		}
		if parts[k] > 0 && spread > 0 {
			s.Spread[k] *= math.Pow(spread/s.Spread[k]*unit/plain.Spread[k], parts[k])
		}
	}
	return s
}

// column holds the cells of a feature that are not gaps, and their shares.
type column struct{ values, shares []float64 }

func (c Cloud) column(k, first, end int) column {
	own := column{make([]float64, 0, end-first), make([]float64, 0, end-first)}
	for i := first; i < end; i++ {
		if value := c.Points.RawRowView(i)[k]; !math.IsNaN(value) {
			own.values, own.shares = append(own.values, value), append(own.shares, c.Shares[i])
		}
	}
	return own
}

// sorted returns what would be at a position if the shares were equal and the values sorted. It reorders them.
func (c column) sorted(position int) float64 {
	return rows.Quantile(c.values, c.shares, rows.Sum(c.shares)*(float64(position)+0.5)/float64(len(c.values)))
}

// newCurve takes the knee under which a feature of one sign is least skewed within
// its domains, as the logarithm is for amounts and counts. A slack over 1 makes the curve straighter.
func newCurve(source, target column, slack float64) (c Curve) {
	const enough, clearGain = 1000, 0.05
	all := column{slices.Concat(source.values, target.values), slices.Concat(source.shares, target.shares)}
	if len(all.values) == 0 {
		return Curve{Width: 1}
	}
	if size := all.meanDistance(0); size > 0 && (floats.Min(all.values) >= 0 || floats.Max(all.values) <= 0) {
		samples := []column{source, target}
		for k, own := range samples {
			chosen := rows.Thin(rows.All(len(own.values)), enough)
			samples[k] = column{rows.Pick(own.values, chosen), rows.Pick(own.shares, chosen)}
		}
		least := skew(samples, func(x float64) float64 { return min(math.Abs(x)/size, 1e50) })
		for _, part := range []float64{1, 0.3, 0.1, 0.03} {
			if least <= clearGain {
				break
			}
			knee := max(part*size, math.SmallestNonzeroFloat64)
			bent := skew(samples, func(x float64) float64 { return bend(x, 0, knee) })
			if bent > least {
				break // It is skewed the other way, and a lower knee only adds to that.
			}
			if bent < least-clearGain {
				least, c.Knee = bent, min(slack*knee, math.MaxFloat64)
			}
		}
	}
	for i := 0; c.Knee > 0 && i < len(all.values); i++ {
		all.values[i] = bend(all.values[i], 0, c.Knee)
	}
	c.Middle = all.sorted(len(all.values) / 2)
	c.Width = cmp.Or(min(2*slack*all.meanDistance(c.Middle), math.MaxFloat64), 1)
	return c
}

// meanDistance returns that of the values from a point. The farthest few count as the
// next one does, unless they are all that there is, so that one wild cell cannot set it.
func (c column) meanDistance(from float64) (mean float64) {
	distances := column{make([]float64, len(c.values)), slices.Clone(c.shares)}
	for i, value := range c.values {
		distances.values[i] = min(math.Abs(value-from), math.MaxFloat64)
	}
	limit, total := distances.sorted((len(c.values)-1)*99/100), rows.Sum(c.shares)
	for i, distance := range distances.values {
		if limit > 0 && distance > limit {
			distance = limit
		}
		mean += distance * (distances.shares[i] / total)
	}
	return mean
}

// skew returns the size of the samples' mean skewness, after a change of their values.
func skew(samples []column, change func(float64) float64) float64 {
	var cubes, count float64
	for _, sample := range samples {
		if len(sample.values) == 0 {
			continue
		}
		values := make([]float64, len(sample.values))
		for i, value := range sample.values {
			values[i] = change(value)
		}
		count += float64(len(values))
		mean, deviation := stat.PopMeanStdDev(values, sample.shares)
		scale := float64(len(values)) / rows.Sum(sample.shares)
		for i := 0; deviation > 1e-12*math.Abs(mean) && i < len(values); i++ {
			z := (values[i] - mean) / deviation
			cubes += scale * sample.shares[i] * z * z * z
		}
	}
	return math.Abs(cubes / count)
}

// typical returns the root mean square of some deviations.
func typical(deviations []float64) float64 {
	return floats.Norm(deviations, 2) / math.Sqrt(float64(len(deviations)))
}
