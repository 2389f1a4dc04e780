// Package classify holds small classifiers and their scores, for inference,
// diagnostics and evaluation alike. Points are the rows of matrices without padding,
// and classes count from 0. Errors are the context's.
package classify

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/neighbors"
)

// Nearest returns the class of each query by a vote of its k nearest points. A tie
// goes to the class that reaches it first, nearest points first.
func Nearest(ctx context.Context, points *mat.Dense, classes []int, queries *mat.Dense, k int) ([]int, error) {
	predicted := make([]int, queries.RawMatrix().Rows)
	err := neighbors.NewIndex(points).Each(ctx, queries, func(q int, distances []float64) {
		votes, most := map[int]int{}, 0
		for _, i := range neighbors.Least(distances, k) {
			class := classes[i]
			if votes[class]++; votes[class] > most {
				predicted[q], most = class, votes[class]
			}
		}
	})
	return predicted, err
}

// Votes returns each query's shares of the classes among its k nearest points, of
// which nearer ones count for more.
func Votes(ctx context.Context, points *mat.Dense, classes []int, count int, queries *mat.Dense, k int) (*mat.Dense, error) {
	votes := mat.NewDense(queries.RawMatrix().Rows, count, nil)
	return votes, neighbors.NewIndex(points).Each(ctx, queries, func(q int, distances []float64) {
		row := votes.RawRowView(q)
		for rank, i := range neighbors.Least(distances, k) {
			row[classes[i]] += 1 / float64(1+rank)
		}
		floats.Scale(1/floats.Sum(row), row)
	})
}

// Separation returns the percentage of points whose nearest other one has their class.
func Separation(ctx context.Context, points *mat.Dense, classes []int) (float64, error) {
	right := make([]float64, len(classes))
	err := neighbors.NewIndex(points).Each(ctx, points, func(i int, distances []float64) {
		if distances[i] = math.Inf(1); classes[floats.MinIdx(distances)] == classes[i] {
			right[i] = 100
		}
	})
	return floats.Sum(right) / float64(len(classes)), err
}
