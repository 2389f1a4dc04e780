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
// are tied. For the levels of a category it is by Pearson's χ². That fails on rare levels, so those count as one
// of which the smaller sample is expected to have fewer rows than the least.
func Compare(a, b Distribution, category bool, least float64) float64 {
	const rounding = 1e-9
	var (
		sum, terms     float64
		i, j           int
		inA, inB, last float64 // shares up to the value in hand; the last is pooled
		rare, rareGap  float64 // the pooled share of the rare levels, and the difference of theirs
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
		switch step := pooled - last; {
		case category && step > 0 && step*min(a.size, b.size) < least:
			rare, rareGap = rare+step, rareGap+apart-before
		case category && step > 0:
			sum, terms = sum+(apart-before)*(apart-before)/step, terms+1
		case !category && pooled*(1-pooled) > rounding:
			sum, terms = sum+step*apart*apart/(pooled*(1-pooled)), terms+step
		}
		last = pooled
	}
	if rare > 0 {
		sum, terms = sum+rareGap*rareGap/max(rare, least/min(a.size, b.size)), terms+1
	}
	sum *= part * b.size
	switch {
	case category && terms > 1:
		return distuv.ChiSquared{K: terms - 1}.Survival(sum)
	case !category && terms > 0:
		return math.Erfc(math.Sqrt(sum / terms / 2))
	}
	return 1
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
