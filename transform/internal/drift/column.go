package drift

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// column is the distribution of a feature's cells in one table.
type column struct {
	values, shares []float64 // the distinct ones in order, and their parts of those that are no gaps
	gaps           float64   // their part of all
	size           float64   // the number of independent rows that the table is worth
}

// newColumn takes feature k of points that all have a share. It also returns each row's rank, or NaN for a gap.
func newColumn(p points.Set, k int, category bool) (c column, ranks []float64) {
	ranks = mat.Col(nil, k, p.Matrix)
	var known []int
	for i, value := range ranks {
		if p.Filled != nil && p.Filled[i*p.Dim()+k] || category && value == space.Missing {
			c.gaps, ranks[i] = c.gaps+p.Shares[i], math.NaN()
		} else {
			known = append(known, i)
		}
	}
	values := rows.Pick(ranks, known)
	order := make([]int, len(values))
	floats.Argsort(values, order)
	for first, end := 0, 0; first < len(values); first = end {
		share := 0.0
		for ; end < len(values) && values[end] == values[first]; end++ {
			share += p.Shares[known[order[end]]]
		}
		for _, at := range order[first:end] {
			ranks[known[at]] = float64(first + end)
		}
		c.values, c.shares = append(c.values, values[first]), append(c.shares, share)
	}
	floats.Scale(1/rows.Sum(c.shares), c.shares)
	return c, ranks
}

// quantile returns the least value that has a part of the cells at or below it.
func (c column) quantile(part float64) float64 {
	for at, share := range c.shares {
		if part -= share; part <= 0 {
			return c.values[at]
		}
	}
	return c.values[len(c.values)-1]
}

// magnitude returns the mean logarithm of the values that are not 0.
func (c column) magnitude() float64 {
	var sum, mass float64
	for at, value := range c.values {
		if value != 0 {
			sum, mass = sum+c.shares[at]*math.Log(math.Abs(value)), mass+c.shares[at]
		}
	}
	return sum / mass
}

// times returns the column in another unit.
func (c column) times(factor float64) column {
	c.values = floats.ScaleTo(make([]float64, len(c.values)), factor, c.values)
	return c
}

// step is a value of either of two columns, with its share in each.
type step struct{ value, fitted, fresh float64 }

// merge returns the steps of two columns, in order. Numbers are one if a float32 could have made them differ.
func merge(fitted, fresh column, category bool) (steps []step) {
	const precision = 1e-6
	width := fitted.values[len(fitted.values)-1] - fitted.values[0]
	for i, j := 0, 0; i < len(fitted.values) || j < len(fresh.values); {
		var s step
		if j == len(fresh.values) || i < len(fitted.values) && fitted.values[i] <= fresh.values[j] {
			s, i = step{value: fitted.values[i], fitted: fitted.shares[i]}, i+1
		} else {
			s, j = step{value: fresh.values[j], fresh: fresh.shares[j]}, j+1
		}
		slack := precision * math.Abs(s.value)
		if category {
			slack = 0
		} else if width > 0 { // Large numbers may differ only slightly.
			slack = min(slack, width/1000)
		}
		if last := len(steps) - 1; last >= 0 && s.value-steps[last].value <= slack {
			steps[last].fitted, steps[last].fresh = steps[last].fitted+s.fitted, steps[last].fresh+s.fresh
		} else {
			steps = append(steps, s)
		}
	}
	return steps
}
