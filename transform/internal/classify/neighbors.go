package classify

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/neighbors"
)

// Neighbors lists each query's nearest points, nearest first.
type Neighbors [][]int

// Find returns the k nearest points of each query.
func Find(ctx context.Context, points, queries *mat.Dense, k int) (Neighbors, error) {
	return neighbors.NewIndex(points).Nearest(ctx, queries, k)
}

// FindOthers returns the k nearest other points of each point. A lone point gets itself.
func FindOthers(ctx context.Context, points *mat.Dense, k int) (Neighbors, error) {
	found, err := Find(ctx, points, points, max(k, 1)+1)
	for q, nearest := range found {
		if len(nearest) > 1 {
			found[q] = slices.DeleteFunc(nearest, func(i int) bool { return i == q })[:len(nearest)-1]
		}
	}
	return found, err
}

// Votes returns each query's shares of the classes among its neighbors, which count
// by their weights and inversely by their rank.
func (n Neighbors) Votes(classes []int, weights []float64, count int) *mat.Dense {
	votes := mat.NewDense(len(n), count, nil)
	for q, found := range n {
		for rank, i := range found {
			votes.RawRowView(q)[classes[i]] += weights[i] / float64(1+rank)
		}
	}
	return Normalize(votes)
}

// Agreement returns how much more often each point's k nearest others have its class
// than they would by chance, from 0 to 1. A small class is asked for no more than it has.
func (n Neighbors) Agreement(classes []int, k int) float64 {
	same, chance := 0.0, 1/Variety(classes)
	sizes := make([]int, slices.Max(classes)+1)
	for _, class := range classes {
		sizes[class]++
	}
	for q, found := range n {
		found = found[:min(k, len(found), max(sizes[classes[q]]-1, 1))]
		for _, i := range found {
			if classes[i] == classes[q] {
				same += 1 / float64(len(found)*len(n))
			}
		}
	}
	if chance >= 1 {
		return 0
	}
	return min(max((same-chance)/(1-chance), 0), 1)
}

// Reach returns each query's distance to the nearest point of its own class, or
// infinity if there is none.
func Reach(ctx context.Context, points *mat.Dense, classes []int, queries *mat.Dense, queryClasses []int) ([]float64, error) {
	reach := make([]float64, len(queryClasses))
	for _, class := range slices.Compact(slices.Sorted(slices.Values(queryClasses))) {
		is := func(other int) bool { return other == class }
		members, asking := rows.Where(classes, is), rows.Where(queryClasses, is)
		for _, q := range asking {
			reach[q] = math.Inf(1)
		}
		if members == nil {
			continue
		}
		err := neighbors.NewIndex(rows.Take(points, members)).EachNearest(ctx, rows.Take(queries, asking), 1, func(k int, _ []int, squares []float64) {
			reach[asking[k]] = math.Sqrt(squares[0])
		})
		if err != nil {
			return nil, err
		}
	}
	return reach, nil
}
