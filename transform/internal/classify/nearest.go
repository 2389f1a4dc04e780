// Package classify holds small classifiers and their scores, for inference,
// diagnostics and evaluation alike. Points are the rows of matrices without padding,
// and classes count from 0. Errors are the context's.
package classify

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/neighbors"
)

// Nearest returns the class of each query by a vote of its k nearest points. A tie
// goes to the class that reaches it first, nearest points first.
func Nearest(ctx context.Context, points *mat.Dense, classes []int, queries *mat.Dense, k int) ([]int, error) {
	found, err := neighbors.NewIndex(points).Nearest(ctx, queries, k)
	predicted, votes := make([]int, len(found)), map[int]int{}
	for q, nearest := range found {
		most := 0
		clear(votes)
		for _, i := range nearest {
			class := classes[i]
			if votes[class]++; votes[class] > most {
				predicted[q], most = class, votes[class]
			}
		}
	}
	return predicted, err
}
