// Package coreset makes a large side small. All its points go in, and a weighted sample comes out that stands for
// them, with a [Census] of the whole.
//
// Each point is drawn with a chance that follows its importance, and weighted by the inverse of that chance. Most
// have their share for their importance. Labeled points, those of small groups and remote ones have more, so the
// sample keeps them and yet has the shares of the whole.
package coreset

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/points"
)

const (
	usualSize = 10_000 // Inference reads no more of a source, and gains little from more of a target.
	perDomain = 100    // points, which tell its means to a tenth of a deviation
	perGroup  = 5      // points: the fewest, on average, from which a class or a domain can be learned
)

// Census says what a sample was drawn from. It is zero for a side that was kept whole.
type Census struct {
	// Rows holds the position of each point in the whole side, in ascending order.
	Rows []int
	// Total counts the side's points, and the lists those with each label and of each domain.
	Total           int
	Labels, Domains []int
}

// Row returns the position in the whole side of a point of the sample.
func (c Census) Row(i int) int {
	if c.Rows == nil {
		return i
	}
	return c.Rows[i]
}

// Size returns the usual size of a side's sample.
func Size(p points.Set) int { return max(usualSize, perDomain*len(tally(p.Domains))) }

// Draw returns a sample of so many Ranked points with a share, or the side itself if it has no more. Its weights
// have the mean of the side's. The order and the units of the rows do not change which are drawn.
func Draw(ctx context.Context, p points.Set, coding space.Coding, size int) (points.Set, Census, error) {
	if len(p.Weighted()) <= size {
		return p, Census{}, nil
	}
	census := Census{Total: p.Len(), Labels: tally(p.Labels), Domains: tally(p.Domains)}
	if least := perGroup * max(len(census.Labels), len(census.Domains), 2); size < least {
		return p, Census{}, &otari.RangeError{
			Setting: "sample", Value: float64(size), Min: float64(least), Max: math.Inf(1),
		}
	}
	order := p.Shuffled()
	importance, err := importanceOf(ctx, p, coding, order)
	if err != nil {
		return p, Census{}, err
	}
	// In this order an even step gives each domain and class its due, and not just on average.
	for _, groups := range [][]int{p.Labels, p.Domains} {
		if groups != nil {
			slices.SortStableFunc(order, func(i, j int) int { return groups[i] - groups[j] })
		}
	}
	chances := chancesOf(importance, size)
	chosen := systematic(order, chances)
	census.Rows = slices.Concat(chosen, weightless(p, p.Labels), weightless(p, p.Domains))
	slices.Sort(census.Rows)
	census.Rows = slices.Compact(census.Rows)

	sample := p.Subset(census.Rows)
	sample.Perplexities = rows.Pick(p.Perplexities, census.Rows)
	for k, i := range census.Rows {
		if p.Shares[i] > 0 {
			sample.Weights[k] /= chances[i]
		}
	}
	mean := 1.0
	if p.Weights != nil {
		mean = floats.Max(p.Weights) / floats.Max(p.Shares) / float64(len(order))
	}
	floats.Scale(mean*float64(len(chosen))/rows.Sum(sample.Weights), sample.Weights)
	sample, err = sample.WithShares(sample.Weights)
	return sample.Ranked(), census, err
}

// chancesOf returns chances that sum to a size. They are in proportion to the importances, but for those that are 1.
func chancesOf(importance []float64, size int) []float64 {
	sorted := slices.Sorted(slices.Values(importance))
	sums := floats.CumSum(make([]float64, len(sorted)), sorted)
	last, left := len(sorted)-1, float64(size)
	for left > 1 && sorted[last]*left >= sums[last] {
		last, left = last-1, left-1
	}
	chances := make([]float64, len(importance))
	for i, own := range importance {
		chances[i] = min(own*left/sums[last], 1)
	}
	return chances
}

// systematic lays the chances of some rows end to end, and returns the rows that steps of 1 land on.
func systematic(order []int, chances []float64) (chosen []int) {
	sum := math.Phi - 1 // No sum of simple fractions comes near it, so rounding picks no row.
	for _, i := range order {
		if sum += chances[i]; sum >= 1 {
			chosen, sum = append(chosen, i), sum-1
		}
	}
	return chosen
}

// weightless returns some rows of each group that has no share. They take no part in the plan, but the fit has to
// know of their class or domain.
func weightless(p points.Set, groups []int) (kept []int) {
	members := map[int][]int{}
	for i, group := range groups {
		members[group] = append(members[group], i)
	}
	for _, group := range slices.SortedFunc(maps.Keys(members), cmp.Compare) {
		if own := members[group]; rows.Sum(rows.Pick(p.Shares, own)) == 0 {
			kept = append(kept, rows.SampleOf(own, perDomain)...)
		}
	}
	return kept
}

// tally counts the rows of each group, other than the negative ones.
func tally(groups []int) (counts []int) {
	for _, i := range rows.Labeled(groups) {
		if groups[i] >= len(counts) {
			counts = append(counts, make([]int, groups[i]+1-len(counts))...)
		}
		counts[groups[i]]++
	}
	return counts
}
