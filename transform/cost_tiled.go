package transform

import (
	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/neighbors"
	"github.com/go-otari/otari/internal/rows"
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

func (c tiledCost) Pick(chosenRows, chosenColumns []int) costs.Tiled {
	p := &pointCost{rows: &cloud{points: c.points.rows.subset(chosenRows)}, columns: &cloud{points: c.points.columns.subset(chosenColumns)}, metric: c.points.metric}
	sources, targets := chosenRows, chosenColumns
	if c.transposed {
		sources, targets = targets, sources
	}
	picked := discountedCost{Cost: p, classes: rows.Pick(c.classes, sources), transposed: c.transposed}
	for _, discounts := range c.discounts {
		picked.discounts = append(picked.discounts, rows.Pick(discounts, targets))
	}
	return tiledCost{picked, p}
}

func (c tiledCost) Flip() costs.Tiled {
	flipped := c.Transpose().(discountedCost)
	return tiledCost{flipped, flipped.Cost.(*pointCost)}
}

func (c tiledCost) Order(run int) []int { return neighbors.Order(c.points.columns.matrix(), run) }
