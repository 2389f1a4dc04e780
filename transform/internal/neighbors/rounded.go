package neighbors

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
)

// rounded holds the points on a grid, where distances take a third of the time. Rounding moves a point by at most
// half the root of its dimension, so those distances tell the few points that can be among the nearest.
type rounded struct {
	grid  space.Grid
	index *Index
}

// newRounded returns nil if the points do not suit a grid.
func newRounded(points *mat.Dense) *rounded {
	grid, ok := space.NewGrid(points)
	if !ok {
		return nil
	}
	return &rounded{grid, NewIndex(grid.Round(points))}
}

// search visits each query with its candidates, in ascending order.
func (r *rounded) search(ctx context.Context, queries *mat.Dense, k int, visit func(q int, candidates []int32)) error {
	blur := 2.001 * math.Sqrt(float64(r.index.dim))
	return r.index.Each(ctx, r.grid.Round(queries), func(q int, squares []float64) {
		reach := (1+1e-12)*math.Sqrt(squares[rows.Least(nil, squares, k)[k-1]]) + blur
		visit(q, kernel.Within(make([]int32, 0, 4*k), squares, reach*reach))
	})
}
