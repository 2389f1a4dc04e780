package classify

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/neighbors"
)

// FindUnrelated is FindOthers, less each point's near twins: a few points that are several times nearer
// than any other, as repeated measurements of one thing are. They share its label whether or not that can be
// learned. Points that make up over a quarter of its class are the class, and no twins.
//
// It also returns the first point of each one's twins, itself included.
func FindUnrelated(ctx context.Context, points *mat.Dense, classes []int, k int) (_ Neighbors, firsts []int, _ error) {
	const mostTwins, nearer = 20, 3
	sizes := make([]int, slices.Max(classes)+1)
	for _, class := range classes {
		sizes[class]++
	}
	found, firsts := make(Neighbors, len(classes)), make([]int, len(classes))
	err := neighbors.NewIndex(points).EachNearest(ctx, points, mostTwins+k, func(q int, nearest []int, squares []float64) {
		group := 0 // The point and its twins come first.
		for size := 2; size <= min(mostTwins, sizes[classes[q]]/4); size++ {
			if nearer*nearer*squares[size-1] < squares[size] {
				group = size
			}
		}
		firsts[q] = slices.Min(append([]int{q}, nearest[:group]...))
		if len(nearest) > 1 {
			nearest = slices.DeleteFunc(nearest[group:], func(i int) bool { return i == q })
		}
		found[q] = nearest[:min(k, len(nearest))]
	})
	return found, firsts, err
}

// Folds deals each class's points evenly into up to count folds. Each goes with the first of its twins.
func Folds(classes, firsts []int, count int) [][]int {
	folds, of, dealt := make([][]int, count), make([]int, len(classes)), map[int]int{}
	for i, class := range classes {
		if firsts[i] < i {
			of[i] = of[firsts[i]]
		} else {
			if dealt[class] == 0 {
				dealt[class] = 1 + i
			}
			of[i] = dealt[class] % count
			dealt[class]++
		}
		folds[of[i]] = append(folds[of[i]], i)
	}
	return slices.DeleteFunc(folds, func(fold []int) bool { return fold == nil })
}
