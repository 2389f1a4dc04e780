package pointcost

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/neighbors"
)

// Tiled returns nil for a user's distance, every value of which has to be checked.
func (c *cost) Tiled() costs.Tiled {
	if c.distance != nil {
		return nil
	}
	return c
}

func (c *cost) Flip() costs.Tiled { return c.Transpose().(*cost) }

// byColumnClass reports whether the costs depend on the columns' classes.
func (c *cost) byColumnClass() bool { return c.transposed && c.term.Discounts != nil }

func (c *cost) Tiles(dst []float64, first int, tiles []int32, width int) {
	length := len(tiles)*width - max(int(tiles[len(tiles)-1]+1)*width-c.columns.count, 0)
	height := len(dst) / length
	c.columns.panels().Tiles(c.op(), dst, c.rows.span(first, height), tiles, width)
	c.finish(dst)
	for k := 0; k < height && c.term.Discounts != nil; k++ {
		for t, tile := range tiles {
			c.discount(dst[k*length+t*width:k*length+min((t+1)*width, length)], first+k, int(tile)*width)
		}
	}
}

func (c *cost) Chosen(dst []float64, first int, columns []int32) {
	height := len(dst) / len(columns)
	kernel.Chosen(dst, c.rows.span(first, height), c.columns.data, c.rows.dim, columns)
	c.finish(dst)
	for k := 0; k < height && c.term.Discounts != nil; k++ {
		row, discounts := dst[k*len(columns):], c.term.Discounts[c.term.Classes[first+k]]
		for at, j := range columns {
			row[at] -= discounts[j]
		}
	}
}

// Screen needs a multiple of squared distances, and any class term to go by the rows' classes.
func (c *cost) Screen(reaches []float64) costs.Screen {
	x, y, factor := c.rows, c.columns, map[Metric]float64{SquaredEuclidean: 1, Cosine: 0.5}[c.metric]
	if factor == 0 || y.dim > kernel.MaxScreened || c.byColumnClass() {
		return nil
	}
	y.screenOnce.Do(func() { y.screen = kernel.NewScreen(y.data, y.dim, factor) })
	if c.term.Discounts == nil {
		prepared := y.screen.Reaches(func(j int) float64 { return reaches[j] })
		return func(marks *kernel.Marks, first int, own []float64) {
			y.screen.Mark(marks, 0, x.data[first*x.dim:], own, prepared)
		}
	}
	var byClass []kernel.Reaches
	for _, discounts := range c.term.Discounts {
		byClass = append(byClass, y.screen.Reaches(func(j int) float64 { return reaches[j] + discounts[j] }))
	}
	return func(marks *kernel.Marks, first int, own []float64) {
		classes := c.term.Classes[first:]
		for from, to := 0, 1; from < len(own); to++ {
			if to == len(own) || classes[to] != classes[from] {
				y.screen.Mark(marks, from, x.data[(first+from)*x.dim:], own[from:to], byClass[classes[from]])
				from = to
			}
		}
	}
}

// pick returns some of the points, or the cloud itself for nil.
func (c *Cloud) pick(chosen []int) *Cloud {
	if chosen == nil {
		return c
	}
	return NewCloud(rows.Take(c.Points, chosen))
}

func (c *cost) Pick(chosenRows, chosenColumns []int) costs.Tiled {
	sources, targets := chosenRows, chosenColumns
	if c.transposed {
		sources, targets = targets, sources
	}
	picked := *c
	picked.rows, picked.columns, picked.term = c.rows.pick(chosenRows), c.columns.pick(chosenColumns), c.term.Pick(sources, targets)
	return &picked
}

// Order keeps each class together, if the costs depend on the columns' classes.
func (c *cost) Order(ctx context.Context, run int) (order []int) {
	if !c.byColumnClass() {
		return neighbors.Order(ctx, c.columns.Points, run)
	}
	members := make([][]int, len(c.term.Discounts))
	for j, class := range c.term.Classes {
		members[class] = append(members[class], j)
	}
	for _, own := range members {
		if own != nil {
			order = append(order, rows.Pick(own, neighbors.Order(ctx, rows.Take(c.columns.Points, own), run))...)
		}
	}
	return order
}

// Pivots takes the cost between a point and its pivot for the radius. For a metric that follows from
// the triangle inequality, and for a squared one from 2⟨u, v⟩ ≤ ‖u‖² + ‖v‖². A class term cancels
// within a class.
func (c *cost) Pivots(run int) (pivots []int, radii []float64) {
	y, norm := c.columns, 2.0
	if c.metric == Manhattan {
		norm = 1
	}
	radii, mean := make([]float64, y.count), make([]float64, y.dim)
	for first := 0; first < y.count; first += run {
		own := radii[first:min(first+run, y.count)]
		clear(mean)
		for k := range own {
			floats.AddScaled(mean, 1/float64(len(own)), y.span(first+k, 1))
		}
		for k := range own {
			own[k] = floats.Distance(y.span(first+k, 1), mean, 1)
		}
		pivot := first + floats.MinIdx(own)
		for k := range own {
			own[k] = floats.Distance(y.span(first+k, 1), y.span(pivot, 1), norm)
			if norm == 2 {
				own[k] *= own[k]
			}
		}
		c.finish(own)
		for k := range own {
			if c.byColumnClass() && c.term.Classes[first+k] != c.term.Classes[pivot] {
				own[k] = math.Inf(1)
			}
		}
		pivots = append(pivots, pivot)
	}
	return pivots, radii
}
