package infer

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/neighbors"
)

// Suggest returns up to count target rows of unknown class, the one most worth labeling first.
// A label speaks for the points around it, so each is the one that most shortens the distance
// from doubtful points to a labeled one. It takes what is believed of the sample's classes.
func (s Sample) Suggest(ctx context.Context, probabilities *mat.Dense, count int) ([]int, error) {
	r, shares, known := s.Result, s.Target.Shares, s.Target.Labels
	weights, urgency := make([]float64, len(shares)), make([]float64, len(shares))
	for j, share := range shares {
		weights[j] = share * (leastDoubt + doubt(probabilities.RawRowView(j)))
		urgency[j] = -weights[j]
	}
	sample, points := rows.Sample(len(shares), suggestSample), r.target
	c := coverage{weights: rows.Pick(weights, sample), distances: mat.NewDense(len(sample), len(sample), nil)}
	index := neighbors.NewIndex(rows.Take(points, sample))
	err := index.Each(ctx, rows.Take(points, sample), func(k int, squares []float64) { c.distances.SetRow(k, squares) })
	c.distances.Apply(func(_, _ int, square float64) float64 { return math.Sqrt(square) }, c.distances)
	c.reach = slices.Repeat([]float64{mat.Max(c.distances)}, len(sample))
	labeled := rows.Labeled(known)
	if labeled != nil && err == nil {
		err = neighbors.NewIndex(rows.Take(points, labeled)).Each(ctx, rows.Take(points, sample), func(k int, squares []float64) {
			c.reach[k] = math.Sqrt(floats.Min(squares))
		})
	}
	if err != nil {
		return nil, err
	}
	picked, err := c.pick(ctx, min(count, suggestSample/4))
	// So many labels cover the target, and the rest go by doubt alone.
	order := rows.All(len(shares))
	floats.ArgsortStable(urgency, order)
	taken := make([]bool, len(shares))
	var chosen []int
	for _, j := range slices.Concat(rows.Pick(sample, picked), order) {
		if len(chosen) < count && !taken[j] && (known == nil || known[j] < 0) {
			chosen, taken[j] = append(chosen, j), true
		}
	}
	return rows.Pick(s.Rows, chosen), err
}

// doubt is 1 less the lead of the likeliest class over the next.
func doubt(probabilities []float64) float64 {
	var first, second float64
	for _, probability := range probabilities {
		first, second = max(first, probability), max(second, min(first, probability))
	}
	return 1 - first + second
}

// coverage holds weighted points, and their distances to each other and to the nearest label.
type coverage struct {
	weights, reach []float64
	distances      *mat.Dense
}

// pick labels points greedily, for as long as that gains anything. Gains only fall, so an old
// one is a bound, and few need to be measured again.
func (c coverage) pick(ctx context.Context, count int) (picked []int, err error) {
	gains := slices.Repeat([]float64{math.Inf(1)}, len(c.weights))
	for len(picked) < count && err == nil {
		best := floats.MaxIdx(gains)
		for measured := -1; measured != best; best = floats.MaxIdx(gains) {
			measured, gains[best] = best, 0
			for j, distance := range c.distances.RawRowView(best) {
				gains[best] += c.weights[j] * max(c.reach[j]-distance, 0)
			}
		}
		if gains[best] == 0 {
			break
		}
		for j, distance := range c.distances.RawRowView(best) {
			c.reach[j] = min(c.reach[j], distance)
		}
		picked, err = append(picked, best), parallel.Stopped(ctx)
	}
	return picked, err
}
