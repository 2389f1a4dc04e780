package labels

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// Transfer returns a batch, whose gaps are NaN, with the labels or values of the old points that it has too. Its own
// are newer, and stay. It also returns the other old points that have any.
func Transfer(batch, old points.Set) (_ points.Set, others []int) {
	if batch.Labels = slices.Clone(batch.Labels); batch.Labels == nil && old.Labels != nil {
		batch.Labels = slices.Repeat([]int{-1}, batch.Len())
	}
	if batch.Values = slices.Clone(batch.Values); batch.Values == nil && old.Values != nil {
		batch.Values = slices.Repeat([]float64{math.NaN()}, batch.Len())
	}
	comparable := func(observed *mat.Dense) *mat.Dense { // No NaN equals another.
		observed = mat.DenseCopyOf(observed)
		space.Fill(observed, slices.Repeat([]float64{math.Inf(1)}, old.Dim()))
		return observed
	}
	lookup, observed, taken := points.NewLookup(comparable(batch.Matrix)), comparable(old.Observed()), map[int]bool{}
	for _, i := range old.Answered() {
		j, found := lookup.Find(observed.RawRowView(i))
		switch {
		case !found || taken[j]:
			others = append(others, i)
		case old.Labels != nil && batch.Labels[j] < 0:
			batch.Labels[j] = old.Labels[i]
		case old.Values != nil && math.IsNaN(batch.Values[j]):
			batch.Values[j] = old.Values[i]
		}
		taken[j] = taken[j] || found
	}
	return batch, others
}

// Append returns a batch that Transfer has returned, followed by more points. They get its mean weight and perplexity,
// and the first of the given domains.
func Append(batch, more points.Set, domains []int) points.Set {
	var all mat.Dense
	all.Stack(batch.Matrix, more.Matrix)
	batch.Matrix = &all
	batch.Labels, batch.Values = slices.Concat(batch.Labels, more.Labels), slices.Concat(batch.Values, more.Values)
	for _, list := range []*[]float64{&batch.Weights, &batch.Perplexities} {
		if *list != nil {
			*list = slices.Concat(*list, slices.Repeat([]float64{stat.Mean(*list, nil)}, more.Len()))
		}
	}
	batch.Domains = slices.Concat(batch.Domains, rows.Pick(domains, make([]int, more.Len())))
	return batch
}
