package dual

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// Center splits a cost into rowMeans[i] + columnMeans[j], which every plan pays,
// and an interaction, which decides the plan.
type Center struct {
	rowMeans, columnMeans []float64
	// Mean is the cost of the independent plan.
	Mean float64
	// Spread is the most that the interaction saves on any entry. It is zero if
	// that is lost in rounding, when all plans cost the same.
	Spread float64
	// Modest is true if that proves every cost finite and far from overflow.
	Modest bool
}

// NewCenter measures the costs under the given weights. The error is the context's.
func NewCenter(ctx context.Context, table *costs.Table, rowWeights, columnWeights []float64) (Center, error) {
	c := Center{rowMeans: make([]float64, table.Rows), columnMeans: make([]float64, table.Columns)}
	bands := bandCount(table.Rows, table.Columns)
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
		c.rowMeans[i] = kernel.Inner(cost, columnWeights)
		floats.AddScaled(scratch[b], rowWeights[i], cost)
	})
	if err != nil {
		return c, err
	}
	for _, sums := range scratch {
		floats.Add(c.columnMeans, sums)
	}
	c.Mean = kernel.Inner(c.rowMeans, rowWeights)
	floats.AddConst(-c.Mean, c.columnMeans)

	zeros := make([]float64, table.Columns)
	err = eachRow(func(b, i int, cost []float64) {
		savings[i] = -kernel.Reduce(scratch[b], cost, c.columnMeans, zeros, zeros, c.rowMeans[i], 0)
	})
	size := floats.Norm(c.rowMeans, math.Inf(1)) + floats.Norm(c.columnMeans, math.Inf(1))
	if c.Spread = floats.Max(savings); c.Spread <= 0x1p-50*size {
		c.Spread = 0
	}
	c.Modest = math.Abs(c.Mean)+size+c.Spread < 1e150
	return c, err
}

// sampleCenter measures the costs to a few columns. It has the means of just those, and too low a spread.
func sampleCenter(ctx context.Context, p Problem) (Center, error) {
	const enough = 64
	some := rows.Sample(p.Costs.Columns, enough)
	table := costs.Stream(p.Costs.Select(nil, some))
	return NewCenter(ctx, table, p.RowWeights, slices.Repeat([]float64{1 / float64(len(some))}, len(some)))
}

// completeCenter measures all costs, if the center is that of a sample.
func (s *solver) completeCenter(ctx context.Context) (err error) {
	if len(s.columnMeans) < s.Costs.Columns {
		s.Center, err = NewCenter(ctx, s.Costs, s.RowWeights, s.ColumnWeights)
	}
	return err
}

// Relaxed returns the center of a relaxed problem, in which the means decide the plan too.
func (c Center) Relaxed() Center {
	if c.Spread == 0 {
		c.Spread = c.meanRange()
	}
	return c
}

func (c Center) meanRange() float64 {
	return max(floats.Max(c.rowMeans)-floats.Min(c.rowMeans), floats.Max(c.columnMeans)-floats.Min(c.columnMeans))
}

// A bold start saves a few iterations on most costs. A gentle one is close to its
// optimum for any.
const bold, gentle = 24, 5

// start returns variables from the means of the costs, under a floor that puts the
// cheapest entry the given number of widths above the mean.
func (s *solver) start(levels float64) *state {
	rows, columns := float64(s.Costs.Rows), float64(s.Costs.Columns)
	at, psi, typical := s.newState(), s.Penalty, 1/(rows*columns)
	floor := s.Spread / (levels * s.Penalty.width(typical))
	at.columns.Floor = floor
	for i, weight := range s.RowWeights {
		at.rows.set(i, point{coarse: s.rowMeans[i], fine: floor * psi.Level(weight/columns)})
	}
	for j, weight := range s.ColumnWeights {
		at.columns.set(j, point{coarse: s.columnMeans[j], fine: floor * (psi.Level(weight/rows) - psi.Level(typical)), smoothing: floor})
	}
	absorb(at.rows, at.columns)
	return at
}

// warmStart returns the problem's starting variables. It moves part of the typical
// smoothing into the floor, to soften the rows whose constraints turn slack.
func (s *solver) warmStart() *state {
	at := s.newState()
	at.rows, at.columns = s.StartRows.Clone(), s.StartColumns.Clone()
	rise := median(slices.Clone(at.rows.Smoothing)) / 4
	for i, smoothing := range at.rows.Smoothing {
		at.rows.Smoothing[i] = max(smoothing-rise, 0)
	}
	for j := range at.columns.Smoothing {
		at.columns.Smoothing[j] += rise
	}
	at.columns.Floor += rise
	return at
}
