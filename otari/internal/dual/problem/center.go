package problem

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Center splits a cost into RowMeans[i] + ColumnMeans[j], which every plan pays,
// and an interaction, which decides the plan.
type Center struct {
	RowMeans, ColumnMeans []float64
	// Mean is the cost of the independent plan.
	Mean float64
	// Spread is the most that the interaction saves on any entry. It is zero if
	// that is lost in rounding, when all plans cost the same.
	Spread float64
	// Modest is true if that proves every cost finite and far from overflow.
	Modest bool
}

// Bands returns into how many runs of rows the work on a table is split. It ignores
// the number of cores, so that sums keep their order and results their bits.
func Bands(rows, columns int) int {
	const sums, least, most = 1 << 20, 16, 64 // Each band has sums for every column.
	return max(min(rows/tuning.BandRows, min(max(sums/max(columns, 1), least), most))&^1, 1)
}

// NewCenter measures the costs under the given weights. The error is the context's.
func NewCenter(ctx context.Context, table *costs.Table, rowWeights, columnWeights []float64) (Center, error) {
	c := Center{RowMeans: make([]float64, table.Rows), ColumnMeans: make([]float64, table.Columns)}
	bands := Bands(table.Rows, table.Columns)
	scratch := make([][]float64, bands)
	savings := make([]float64, table.Rows)
	for b := range scratch {
		scratch[b] = make([]float64, table.Columns)
	}
	eachRow := func(visit func(band, i int, cost []float64)) error {
		return parallel.For(ctx, parallel.Workers(bands), bands, func(_, b int) {
			first, end := parallel.Span(table.Rows, bands, b)
			table.NewReader().Each(ctx, first, end, func(i int, cost []float64) { visit(b, i, cost) })
		})
	}
	err := eachRow(func(b, i int, cost []float64) {
		c.RowMeans[i] = kernel.Inner(cost, columnWeights)
		floats.AddScaled(scratch[b], rowWeights[i], cost)
	})
	if err != nil {
		return c, err
	}
	for _, sums := range scratch {
		floats.Add(c.ColumnMeans, sums)
	}
	c.Mean = kernel.Inner(c.RowMeans, rowWeights)
	floats.AddConst(-c.Mean, c.ColumnMeans)

	zeros := make([]float64, table.Columns)
	err = eachRow(func(b, i int, cost []float64) {
		savings[i] = -kernel.Reduce(scratch[b], cost, c.ColumnMeans, zeros, zeros, c.RowMeans[i], 0)
	})
	size := floats.Norm(c.RowMeans, math.Inf(1)) + floats.Norm(c.ColumnMeans, math.Inf(1))
	c.Spread = floats.Max(savings)
	if c.Spread <= 0x1p-50*size {
		c.Spread = 0
	}
	c.Modest = math.Abs(c.Mean)+size+c.Spread < 1e150
	return c, err
}

// SampleCenter measures the costs to a few columns. It has the means of just those, and too low a spread.
func SampleCenter(ctx context.Context, table *costs.Table, rowWeights []float64) (Center, error) {
	some := rows.Sample(table.Columns, tuning.CenterColumns)
	return NewCenter(ctx, costs.Stream(table.Select(nil, some)), rowWeights, slices.Repeat([]float64{1 / float64(len(some))}, len(some)))
}

// Complete measures all of a problem's costs, if the center is that of a sample.
func (c *Center) Complete(ctx context.Context, p *Problem) (err error) {
	if len(c.ColumnMeans) < p.Costs.Columns {
		*c, err = NewCenter(ctx, p.Costs, p.RowWeights, p.ColumnWeights)
	}
	return err
}

// Relaxed returns the center of a relaxed problem, in which the means decide the plan too.
func (c Center) Relaxed() Center {
	if c.Spread == 0 {
		c.Spread = c.MeanRange()
	}
	return c
}

// MeanRange returns the larger of the two sides' ranges of means.
func (c Center) MeanRange() float64 {
	return max(floats.Max(c.RowMeans)-floats.Min(c.RowMeans), floats.Max(c.ColumnMeans)-floats.Min(c.ColumnMeans))
}
