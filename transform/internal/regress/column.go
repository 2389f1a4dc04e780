package regress

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/space"
)

// column compares one feature of the two sides.
type column struct {
	mean, deviation, targetMean, targetDeviation float64
	// unit is the source's deviation, if it has one, and gap the difference of the means in that unit.
	unit, gap float64
	// measured is false for an indicator, or for a feature that a side lacks. Those are never mapped.
	measured bool
	// reach, from 0 to 1, says whether the sides overlap enough for a population to explain the gap.
	reach float64
	// free, from 0 to 1, is low if both sides pile up on the same value, such as zero. A fault of
	// measurement would have moved that.
	free float64
	// trust, from 0 to 1, says whether the deviations rest on more than a row or two, and noise is the
	// variance of their ratio's logarithm.
	trust, noise float64
}

func newColumns(x, y space.Cloud) []column {
	means, deviations := space.Moments(x.Points, x.Shares)
	targetMeans, targetDeviations := space.Moments(y.Points, y.Shares)
	columns := make([]column, len(means))
	for k := range columns {
		c := column{mean: means[k], deviation: deviations[k], targetMean: targetMeans[k], targetDeviation: targetDeviations[k], trust: 1}
		c.unit = cmp.Or(c.deviation, c.targetDeviation, 1)
		own, other := newTails(x, k, c.mean, c.deviation), newTails(y, k, c.targetMean, c.targetDeviation)
		if own.size > 0 && other.size > 0 {
			c.gap = min(max((c.targetMean-c.mean)/c.unit, -1e100), 1e100)
			c.measured = len(own.shares) > 2 || len(slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(own.shares)), maps.Keys(other.shares)))))) > 2
			ratio := math.Exp(c.logStretch(c.deviation))
			overlap := math.Sqrt(2*ratio/(1+ratio*ratio)) * math.Exp(-c.gap*c.gap/4/(1+ratio*ratio))
			c.reach = 1 - math.Exp(-overlap*overlap/(noOverlap*noOverlap))
			pile := 0.0
			for value, share := range own.shares {
				pile = max(pile, min(share, other.shares[value]))
			}
			c.free = 1 / (1 + pile*pile/(clearPile*clearPile))
			for _, t := range []tails{own, other} {
				c.trust *= 1 - math.Exp(-math.Pow(t.size/t.kurtosis-1, 4))
				c.noise += max(t.kurtosis-1, 0.1) / 4 / t.size
			}
		}
		columns[k] = c
	}
	return columns
}

// logStretch returns the logarithm of the factor that takes a deviation to the target's. A constant is only shifted.
func (c column) logStretch(deviation float64) float64 {
	if ratio := c.targetDeviation / deviation; ratio > 1e-100 && ratio < 1e100 {
		return c.trust * math.Log(ratio)
	}
	return 0
}

// widening says how far beyond chance the target's spread exceeds the source's. A narrower one may be a part of it.
func (c column) widening() float64 {
	wider := max(c.logStretch(c.deviation), 0)
	return wider * wider / c.noise
}

// tails describes the cells of a column that have a value and a share.
type tails struct {
	size, kurtosis float64             // size over kurtosis is about how many of them make up the variance
	shares         map[float64]float64 // of each value
}

func newTails(c space.Cloud, k int, mean, deviation float64) (t tails) {
	var mass, squares float64
	t.shares = map[float64]float64{}
	for i, share := range c.Shares {
		value := c.Points.At(i, k)
		if share == 0 || math.IsNaN(value) {
			continue
		}
		z := (value - mean) / cmp.Or(deviation, 1)
		mass, squares, t.kurtosis = mass+share, squares+share*share, t.kurtosis+share*z*z*z*z
		t.shares[value] += share
	}
	if squares > 0 {
		t.size, t.kurtosis = mass*mass/squares, max(t.kurtosis/mass, 1)
	}
	return t
}
