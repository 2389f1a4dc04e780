package drift

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

// compareCorrelations finds those of some columns whose rank correlation with another has changed.
// A category takes part by each of its levels.
func compareCorrelations(old, now points.Set, coding space.Coding, columns []pair, among []int) (changes []Change) {
	const sampleSize, mostAxes = 2000, 1000
	axes := coding.Axes(old.Dim())
	chosen := rows.Where(axes, func(axis space.Axis) bool { return slices.Contains(among, axis.Feature) })
	chosen = rows.SampleOf(chosen, mostAxes)
	if len(chosen) < 2 {
		return nil
	}
	measure := func(p points.Set) moments {
		p = p.Subset(p.Sample(sampleSize))
		return newMoments(rows.Columns(space.Scaler{Coding: coding}.Apply(p.Matrix), chosen), p.Shares)
	}
	a, b := measure(old), measure(now)
	pairs := float64(len(chosen) * (len(chosen) - 1) / 2)
	limit, turns := distuv.UnitNormal.Quantile(1-level/pairs/2), make([]float64, old.Dim())
	for u, first := range chosen {
		for v, second := range chosen[:u] {
			j, k := axes[first].Feature, axes[second].Feature
			before, sizeA := a.between(u, v, columns[j].fitted, columns[k].fitted)
			after, sizeB := b.between(u, v, columns[j].fresh, columns[k].fresh)
			// A small sample can miss a column's rare values, and with them most of its variance.
			turn, variance := math.Abs(before-after), max(a.variance(u, v), b.variance(u, v), 1)*(1/sizeA+1/sizeB)
			if j != k && turn > leastTurn && turn*turn > limit*limit*variance {
				turns[j], turns[k] = max(turns[j], turn), max(turns[k], turn)
			}
		}
	}
	for _, k := range rows.Positive(turns) {
		changes = append(changes, Change{Column: k, Kind: wording.Correlated, Size: min(turns[k]/2, 1)})
	}
	return changes
}

// moments holds those of the products of two columns' standardized ranks.
type moments struct {
	means, squares *mat.Dense
	size           float64
}

func newMoments(table *mat.Dense, shares []float64) moments {
	ranks := mat.DenseCopyOf(table)
	columns := marginal.Columns(table, shares)
	ranks.Apply(func(_, k int, value float64) float64 { return columns[k].Rank(value) }, ranks)
	ranks = space.Standard(ranks, shares).Apply(ranks)
	mean := func(power func(float64) float64) *mat.Dense {
		var weighted mat.Dense
		weighted.Apply(func(_, i int, rank float64) float64 { return power(rank) * math.Sqrt(shares[i]) }, ranks.T())
		return rows.Products(&weighted, &weighted)
	}
	means := mean(func(rank float64) float64 { return rank })
	return moments{means, mean(func(rank float64) float64 { return rank * rank }), 1 / floats.Dot(shares, shares)}
}

// between returns the correlation of two axes as it would be without their columns' filled gaps, and the number of
// independent rows that it rests on.
func (m moments) between(u, v int, first, second column) (correlation, size float64) {
	known := (1 - first.gaps) * (1 - second.gaps)
	return m.means.At(u, v) / math.Sqrt(known), known * min(m.size, first.size, second.size)
}

func (m moments) variance(u, v int) float64 {
	return m.squares.At(u, v) - m.means.At(u, v)*m.means.At(u, v)
}
