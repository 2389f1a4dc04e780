package drift

import (
	"cmp"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// Range holds the values that fitted points have.
type Range struct {
	coding    space.Coding
	columns   []column  // of the categories
	low, high []float64 // beyond which a number is stray
}

// NewRange takes the points that have a share.
func NewRange(fitted points.Set, coding space.Coding) Range {
	fitted, dim := fitted.Subset(fitted.Weighted()), fitted.Dim()
	r := Range{coding, make([]column, dim), make([]float64, dim), make([]float64, dim)}
	parallel.All(parallel.Workers(dim), dim, func(_, k int) {
		if c, _ := newColumn(fitted, k, coding.At(k).Category); coding.At(k).Category {
			r.columns[k] = c
		} else {
			r.low[k], r.high[k] = c.fences()
		}
	})
	return r
}

// fences returns the bounds of the numbers that could be in the column's tails. A constant has no width to go by.
func (c column) fences() (low, high float64) {
	if len(c.values) < 2 {
		return math.Inf(-1), math.Inf(1)
	}
	var (
		median       = c.quantile(0.5)
		below, above []float64
	)
	for _, value := range c.values {
		if value < median {
			below = append(below, median-value)
		} else if value > median {
			above = append(above, value-median)
		}
	}
	slices.Reverse(above)
	down, up := reach(below), reach(above)
	return median - cmp.Or(down, up), median + cmp.Or(up, down)
}

// reach takes distinct distances from the median, the largest first. It returns the one that is a thousand times as
// rare as the first, if the tail follows a power law with Hill's exponent. A few distances show little, and reach far.
func reach(distances []float64) float64 {
	const rarer, least, most = 1000, 3, 200
	if len(distances) == 0 {
		return 0
	}
	count, sum := int(math.Ceil(math.Sqrt(2*float64(len(distances))))), 1.0
	tail := distances[:min(count, len(distances))]
	for _, distance := range tail {
		sum += math.Log(distance / tail[len(tail)-1])
	}
	return tail[0] * min(max(math.Pow(rarer, sum/float64(len(tail))), least), most)
}

// Strays counts the points that have a stray value, and those values by column. It passes over
// gaps, and the columns that the points lack.
func (r Range) Strays(p points.Set) (count int, byColumn []int) {
	byColumn = make([]int, p.Dim())
	for i := range p.Len() {
		stray := 0
		for k, value := range p.Matrix.RawRowView(i) {
			odd := value < r.low[k] || value > r.high[k]
			if r.coding.At(k).Category {
				_, known := slices.BinarySearch(r.columns[k].values, value)
				odd = value != space.Missing && !known
			}
			if odd && !slices.Contains(p.Lacking, k) {
				byColumn[k], stray = byColumn[k]+1, 1
			}
		}
		count += stray
	}
	return count, byColumn
}
