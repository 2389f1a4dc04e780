package marginal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/internal/rows"
)

// Compare returns about how likely two samples of one population are to differ as much as two
// distributions do. For numbers that is by the Anderson–Darling statistic, scaled to a mean of 1.
// Its tail is then no heavier than that of χ² with one degree of freedom, however many values
// are tied. For the levels of a category it is by Pearson's χ².
//
// It also returns the size of the difference from 0 to 1: Kolmogorov and Smirnov's distance for
// numbers, and the share that would have to change its level for a category.
func Compare(a, b Distribution, category bool) (chance, size float64) {
	const rounding = 1e-9
	var (
		sum, terms     float64
		i, j           int
		inA, inB, last float64 // shares up to the value in hand; the last is pooled
	)
	part := a.size / (a.size + b.size)
	for i < len(a.values) || j < len(b.values) {
		takeA := j == len(b.values) || i < len(a.values) && a.values[i] <= b.values[j]
		takeB := i == len(a.values) || j < len(b.values) && b.values[j] <= a.values[i]
		before := inA - inB
		if takeA {
			inA, i = a.cumulative[i], i+1
		}
		if takeB {
			inB, j = b.cumulative[j], j+1
		}
		pooled, apart := part*inA+(1-part)*inB, inA-inB
		if category {
			size += math.Abs(apart-before) / 2
		} else {
			size = max(size, math.Abs(apart))
		}
		switch step := pooled - last; {
		case category && step > 0:
			sum, terms = sum+(apart-before)*(apart-before)/step, terms+1
		case !category && pooled*(1-pooled) > rounding:
			sum, terms = sum+step*apart*apart/(pooled*(1-pooled)), terms+step
		}
		last = pooled
	}
	sum *= part * b.size
	switch {
	case category && terms > 1:
		return distuv.ChiSquared{K: terms - 1}.Survival(sum), size
	case !category && terms > 0:
		return math.Erfc(math.Sqrt(sum / terms / 2)), size
	}
	return 1, size
}

// Beyond returns the positions of the chances that are too small to be luck, given how many
// there are. Of those, a tenth at most are expected to be false (Benjamini and Hochberg).
func Beyond(chances []float64) []int {
	const rate = 0.1
	limit := -1.0
	for k, chance := range slices.Sorted(slices.Values(chances)) {
		if chance <= rate*float64(k+1)/float64(len(chances)) {
			limit = chance
		}
	}
	return rows.Where(chances, func(chance float64) bool { return chance <= limit })
}
