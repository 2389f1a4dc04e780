package neighbors

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// Order returns an order of the points in which each run of the given length lies close
// together. It splits them between two means, again and again, so it seldom cuts a cluster early.
// Once the context is done, it leaves the rest as it is.
func Order(ctx context.Context, points *mat.Dense, run int) []int {
	order := rows.All(points.RawMatrix().Rows)
	split(ctx, points, order, make([]float64, len(order)), run)
	return order
}

// split orders a part of the points. It uses their keys as scratch space.
func split(ctx context.Context, points *mat.Dense, part []int, keys []float64, run int) {
	const sampleSize = 200
	runs := (len(part) + run - 1) / run
	if runs < 2 || ctx.Err() != nil {
		return
	}
	direction, boundary := bisector(rows.Take(points, rows.Thin(part, sampleSize)))
	below := 0
	for _, i := range part {
		if keys[i] = kernel.Inner(points.RawRowView(i), direction); keys[i] < boundary {
			below++
		}
	}
	slices.SortFunc(part, func(i, j int) int { return cmp.Or(cmp.Compare(keys[i], keys[j]), i-j) })
	least := max(runs/16, 1) // It bounds the depth.
	cut := run * min(max((below+run/2)/run, least), runs-least)
	split(ctx, points, part[:cut], keys, run)
	split(ctx, points, part[cut:], keys, run)
}

// bisector returns the plane between two means of the points, as its normal and its offset.
func bisector(points *mat.Dense) (direction []float64, boundary float64) {
	const rounds = 4
	count, dim := points.Dims()
	farthest := func(from []float64) []float64 {
		distances := make([]float64, count)
		for i := range distances {
			distances[i] = floats.Distance(points.RawRowView(i), from, 2)
		}
		return slices.Clone(points.RawRowView(floats.MaxIdx(distances)))
	}
	low := farthest(points.RawRowView(0))
	high := farthest(low)
	for round := 0; ; round++ {
		direction = floats.SubTo(make([]float64, dim), high, low)
		if boundary = (kernel.Inner(low, direction) + kernel.Inner(high, direction)) / 2; round == rounds {
			return direction, boundary
		}
		clear(low)
		clear(high)
		below := 0
		for i := range count {
			if point := points.RawRowView(i); kernel.Inner(point, direction) < boundary {
				floats.Add(low, point)
				below++
			} else {
				floats.Add(high, point)
			}
		}
		floats.Scale(1/float64(max(below, 1)), low)
		floats.Scale(1/float64(max(count-below, 1)), high)
	}
}
