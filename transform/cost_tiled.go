package transform

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/neighbors"
)

// These methods let the solver skip the parts of a large cost matrix that get no mass.

// Tiled returns nil for a user's distance, every value of which has to be checked.
func (c *pointCost) Tiled() costs.Tiled {
	if c.distance != nil {
		return nil
	}
	return tiledCost{discountedCost{Cost: c}, c}
}

func (c discountedCost) Tiled() costs.Tiled {
	if points, ok := c.Cost.(*pointCost); ok && points.distance == nil {
		return tiledCost{c, points}
	}
	return nil
}

// tiledCost is the cost between points, less a class term if that has discounts.
type tiledCost struct {
	discountedCost
	points *pointCost
}

func (c tiledCost) Rows(dst []float64, first int) {
	if c.discounts == nil {
		c.points.Rows(dst, first)
	} else {
		c.discountedCost.Rows(dst, first)
	}
}

func (c tiledCost) Tiles(dst []float64, first int, tiles []int32, width int) {
	p := c.points
	length := len(tiles)*width - max(int(tiles[len(tiles)-1]+1)*width-p.columns.count, 0)
	height := len(dst) / length
	p.columns.panels().Tiles(p.op(), dst, p.rows.data[first*p.rows.dim:][:height*p.rows.dim], tiles, width)
	p.finish(dst)
	for k := 0; k < height && c.discounts != nil; k++ {
		for t, tile := range tiles {
			part, from := dst[k*length+t*width:k*length+min((t+1)*width, length)], int(tile)*width
			if !c.transposed {
				floats.Sub(part, c.discounts[c.classes[first+k]][from:][:len(part)])
				continue
			}
			for i, class := range c.classes[from:][:len(part)] {
				part[i] -= c.discounts[class][first+k]
			}
		}
	}
}

func (c tiledCost) Chosen(dst []float64, first int, columns []int32) {
	p, height := c.points, len(dst)/len(columns)
	kernel.Chosen(dst, p.rows.data[first*p.rows.dim:][:height*p.rows.dim], p.columns.data, p.rows.dim, columns)
	p.finish(dst)
	for k := 0; k < height && c.discounts != nil; k++ {
		row, discounts := dst[k*len(columns):], c.discounts[c.classes[first+k]]
		for at, j := range columns {
			row[at] -= discounts[j]
		}
	}
}

// Screen needs a multiple of squared distances, and any class term to go by the rows' classes.
func (c tiledCost) Screen(reaches []float64) costs.Screen {
	x, y, factor := c.points.rows, c.points.columns, map[Metric]float64{SquaredEuclidean: 1, Cosine: 0.5}[c.points.metric]
	if factor == 0 || y.dim > kernel.MaxScreened || c.transposed && c.discounts != nil {
		return nil
	}
	y.screenOnce.Do(func() { y.screen = kernel.NewScreen(y.data, y.dim, factor) })
	if c.discounts == nil {
		prepared := y.screen.Reaches(func(j int) float64 { return reaches[j] })
		return func(marks *kernel.Marks, first int, own []float64) {
			y.screen.Mark(marks, 0, x.data[first*x.dim:], own, prepared)
		}
	}
	var byClass []kernel.Reaches
	for _, discounts := range c.discounts {
		byClass = append(byClass, y.screen.Reaches(func(j int) float64 { return reaches[j] + discounts[j] }))
	}
	return func(marks *kernel.Marks, first int, own []float64) {
		classes := c.classes[first:]
		for from, to := 0, 1; from < len(own); to++ {
			if to == len(own) || classes[to] != classes[from] {
				y.screen.Mark(marks, from, x.data[(first+from)*x.dim:], own[from:to], byClass[classes[from]])
				from = to
			}
		}
	}
}

// pick returns some of the points, or the cloud itself for nil.
func (c *cloud) pick(chosen []int) *cloud {
	if chosen == nil {
		return c
	}
	return &cloud{points: c.subset(chosen)}
}

func (c tiledCost) Pick(chosenRows, chosenColumns []int) costs.Tiled {
	p := &pointCost{rows: c.points.rows.pick(chosenRows), columns: c.points.columns.pick(chosenColumns), metric: c.points.metric}
	sources, targets := chosenRows, chosenColumns
	if c.transposed {
		sources, targets = targets, sources
	}
	picked := discountedCost{Cost: p, classes: c.classes, discounts: slices.Clone(c.discounts), transposed: c.transposed}
	if sources != nil {
		picked.classes = rows.Pick(c.classes, sources)
	}
	for class := 0; class < len(c.discounts) && targets != nil; class++ {
		picked.discounts[class] = rows.Pick(c.discounts[class], targets)
	}
	return tiledCost{picked, p}
}

func (c tiledCost) Flip() costs.Tiled {
	flipped := c.Transpose().(discountedCost)
	return tiledCost{flipped, flipped.Cost.(*pointCost)}
}

// Order keeps each class together, if the costs depend on the columns' classes.
func (c tiledCost) Order(ctx context.Context, run int) (order []int) {
	points := c.points.columns.matrix()
	if !c.transposed || c.discounts == nil {
		return neighbors.Order(ctx, points, run)
	}
	members := make([][]int, len(c.discounts))
	for j, class := range c.classes {
		members[class] = append(members[class], j)
	}
	for _, own := range members {
		if own != nil {
			order = append(order, rows.Pick(own, neighbors.Order(ctx, rows.Take(points, own), run))...)
		}
	}
	return order
}

// Pivots takes the cost between a point and its pivot for the radius. For a metric that follows from
// the triangle inequality, and for a squared one from 2⟨u, v⟩ ≤ ‖u‖² + ‖v‖². A class term cancels
// within a class.
func (c tiledCost) Pivots(run int) (pivots []int, radii []float64) {
	y, norm := c.points.columns, 2.0
	if c.points.metric == Manhattan {
		norm = 1
	}
	radii, mean := make([]float64, y.count), make([]float64, y.dim)
	for first := 0; first < y.count; first += run {
		own := radii[first:min(first+run, y.count)]
		clear(mean)
		for k := range own {
			floats.AddScaled(mean, 1/float64(len(own)), y.row(first+k))
		}
		for k := range own {
			own[k] = floats.Distance(y.row(first+k), mean, 1)
		}
		pivot := first + floats.MinIdx(own)
		for k := range own {
			if own[k] = floats.Distance(y.row(first+k), y.row(pivot), norm); norm == 2 {
				own[k] *= own[k]
			}
		}
		c.points.finish(own)
		for k := 0; k < len(own) && c.transposed && c.discounts != nil; k++ {
			if c.classes[first+k] != c.classes[pivot] {
				own[k] = math.Inf(1)
			}
		}
		pivots = append(pivots, pivot)
	}
	return pivots, radii
}
