package otari

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual"
)

// Mapper takes averages of values at the target points, weighted by the mass
// that a source point sends to each. With the target points themselves as the
// values, that is the barycentric map. It is safe for concurrent use.
type Mapper struct {
	plan      *Plan
	values    []float64      // of the points that have weight, row-major
	packed    *kernel.Panels // a vector for each column of those
	low, high []float64      // range of each column
	ballots   []ballot
	sparse    bool       // Few of a row's entries count.
	spare     *sync.Pool // of workers, for single rows
}

// NewMapper returns a mapper for a copy of values, which has a row for each
// target point.
func (p *Plan) NewMapper(values mat.Matrix) (*Mapper, error) {
	source := MatrixCost(values)
	rows, width := source.Dims()
	if rows != p.target.size || width == 0 {
		return nil, &InputError{Input: "values", Row: -1, Column: -1, Err: fmt.Errorf("%w: %d×%d for %d target points", ErrShape, rows, width, p.target.size)}
	}
	m := &Mapper{plan: p, sparse: p.sparse(), spare: new(sync.Pool), low: make([]float64, width), high: make([]float64, width)}
	data := pages.Make[float64](len(p.target.weighted) * width)
	for k, j := range p.target.weighted {
		row := data[k*width:][:width]
		source.Rows(row, j)
		for c, value := range row {
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return nil, &InputError{Input: "values", Row: j, Column: c, Err: fmt.Errorf("%g is %w", value, ErrNotFinite)}
			}
			if k == 0 || value < m.low[c] {
				m.low[c] = value
			}
			if k == 0 || value > m.high[c] {
				m.high[c] = value
			}
		}
	}
	m.values, m.packed = data, kernel.PackColumns(data, width)
	return m, nil
}

// Map returns the average for each source point. One without weight is mapped as
// a new point would be.
func (m *Mapper) Map(ctx context.Context) (*mat.Dense, error) {
	p := m.plan
	images := mat.NewDense(p.source.size, len(m.low), pages.Make[float64](p.source.size*len(m.low)))
	err := m.fillFitted(ctx, images)
	if rest := p.source.weightless(); err == nil && len(rest) > 0 {
		err = m.fillNew(ctx, images, NewPoints{Cost: p.costs, Perplexities: p.source.asked}, rest)
	}
	if err != nil {
		return nil, err
	}
	return images, nil
}

// fillFitted maps the source points that have weight.
func (m *Mapper) fillFitted(ctx context.Context, images *mat.Dense) error {
	p := m.plan
	if job := m.fittedJob(ctx); job != nil {
		return job.fill(ctx, images)
	}
	return m.fill(ctx, images, p.table, p.source.weighted, func(e *dual.Extension, shares, cost []float64, k int) {
		if p.source.explicit == nil {
			e.FittedShares(shares, cost, p.source.weights[k], p.ownPerplexity(p.source.least, k), p.source.duals, k)
			return
		}
		p.source.explicit(shares, k)
		if total := floats.Sum(shares); total > 0 {
			floats.Scale(1/total, shares)
		}
	})
}

// NewPoints are source points that need not be in a plan.
type NewPoints struct {
	// Cost has their costs to the plan's target points.
	Cost Cost
	// Weights are in the units of the problem's SourceWeights. Nil or zero means
	// the mean weight.
	Weights []float64
	// Perplexities, if not nil, take the place of the one in the plan's Settings.
	Perplexities []float64
}

// MapNew returns the average for each new source point. The target stays as it was
// solved, and each point finds its own smoothing, so it keeps the perplexity asked
// of source points and does not depend on the others. A point of the plan gets the
// image that Map gives.
//
// An exact plan has no smoothing. There a point goes whole to the target point
// that is cheapest after the potentials.
func (m *Mapper) MapNew(ctx context.Context, points NewPoints) (*mat.Dense, error) {
	count, columns, err := costDims(points.Cost)
	if err != nil {
		return nil, err
	}
	if targets := m.plan.target.size; columns != targets {
		return nil, &InputError{Input: "cost", Row: -1, Column: -1, Err: fmt.Errorf("%w: %d columns for %d target points", ErrShape, columns, targets)}
	}
	if points.Weights != nil {
		if fault := mass.Check(count, points.Weights); fault != nil {
			return nil, weightError("weights", fault)
		}
	}
	images := mat.NewDense(count, len(m.low), nil)
	if err := m.fillNew(ctx, images, points, rows.All(count)); err != nil {
		return nil, err
	}
	return images, nil
}

// fillNew maps the given rows of the points.
func (m *Mapper) fillNew(ctx context.Context, images *mat.Dense, points NewPoints, rows []int) (err error) {
	p := m.plan
	least := slices.Repeat([]float64{min(p.source.perplexity, p.source.ceiling())}, len(rows))
	if points.Perplexities != nil && p.source.least != nil {
		if least, err = p.source.feasibleEach("perplexities", points.Perplexities, images.RawMatrix().Rows, rows); err != nil {
			return err
		}
	}
	weight := func(k int) float64 {
		if points.Weights == nil {
			return p.source.share(0)
		}
		return p.source.share(points.Weights[rows[k]])
	}
	if job := m.newJob(ctx, points.Cost, rows, weight, least); job != nil {
		return job.fill(ctx, images)
	}
	table := costs.Stream(newSubset(points.Cost, rows, p.target.weighted))
	return m.fill(ctx, images, table, rows, func(e *dual.Extension, shares, cost []float64, k int) {
		switch {
		case p.independent:
			copy(shares, p.target.weights)
		case p.settings.Regularizer == None:
			floats.SubTo(shares, cost, p.target.duals.Coarse)
			floats.Sub(shares, p.target.duals.Fine)
			cheapest := floats.MinIdx(shares)
			clear(shares)
			shares[cheapest] = 1
		default:
			e.Shares(shares, cost, weight(k), p.ownPerplexity(least, k))
		}
	})
}

// ownPerplexity returns least[k] if each source point has a constraint, or else 0.
func (p *Plan) ownPerplexity(least []float64, k int) float64 {
	if p.settings.Constraint == Source || p.settings.Constraint == Both {
		return least[k]
	}
	return 0
}

// sharer sets the parts of its mass that row k of a table sends to each column.
type sharer func(e *dual.Extension, shares, cost []float64, k int)

// fill maps each row of the table to the row of images that rows gives for it.
func (m *Mapper) fill(ctx context.Context, images *mat.Dense, table *costs.Table, rows []int, share sharer) error {
	if table.Rows == 1 {
		w, ok := m.spare.Get().(*mapWorker)
		if !ok {
			w = m.newWorker(table)
		}
		defer m.spare.Put(w)
		w.reader.Reset(table)
		return cmp.Or(w.mapBlock(images, 0, rows, share), parallel.Stopped(ctx))
	}
	workers := make([]*mapWorker, parallel.Workers(table.Blocks()))
	faults, mapping := make([]error, table.Blocks()), phase.Begin(ctx, "mapping", table.Blocks())
	err := parallel.For(ctx, len(workers), table.Blocks(), func(w, block int) {
		if workers[w] == nil {
			workers[w] = m.newWorker(table)
		}
		first := block * table.Height()
		faults[block] = workers[w].mapBlock(images, first, rows[first:min(first+table.Height(), table.Rows)], share)
		mapping.Add(1)
	})
	for _, fault := range faults {
		if fault != nil {
			return fault
		}
	}
	return err
}

// mapWorker is the scratch space of one goroutine.
type mapWorker struct {
	*Mapper
	reader           *costs.Reader
	extension        *dual.Extension
	shares, averages []float64
	tally, winners   []float64
	nonzero          []int
	dense            []int // the rows whose shares wait for the dense product
}

func (m *Mapper) newWorker(table *costs.Table) *mapWorker {
	p, height := m.plan, min(table.Height(), table.Rows)
	w := &mapWorker{
		Mapper: m, reader: table.NewReader(),
		shares: pages.Make[float64](height * table.Columns), averages: make([]float64, height*len(m.low)),
	}
	if m.ballots != nil {
		w.tally = make([]float64, table.Columns)
	}
	if p.source.duals.Smoothing != nil {
		w.extension = p.newExtension()
	}
	return w
}

var errNoNeighbor = errors.New("its costs are too large beside the plan's smoothing to find its neighbors")

func (w *mapWorker) mapBlock(images *mat.Dense, first int, rows []int, share sharer) error {
	target, width := &w.plan.target, len(w.low)
	block, columns := w.reader.Read(first, first+len(rows)), len(target.weights)
	w.dense, w.winners = w.dense[:0], w.winners[:0]
	for r, i := range rows {
		cost, shares := block[r*columns:][:columns], w.shares[len(w.dense)*columns:][:columns]
		if j := costs.FirstInvalid(cost); j >= 0 {
			return costError(i, target.weighted[j], cost[j])
		}
		share(w.extension, shares, cost, first+r)
		for _, b := range w.ballots {
			w.winners = append(w.winners, b.winner(shares, nil, w.tally))
		}
		if !w.averageSparse(images.RawRowView(i), shares) {
			w.dense = append(w.dense, i)
		}
	}
	w.packed.Pairwise(kernel.Dot, w.averages, w.shares[:len(w.dense)*columns])
	for r, i := range w.dense {
		copy(images.RawRowView(i), w.averages[r*width:])
	}
	for r, i := range rows {
		image := images.RawRowView(i)
		if err := w.confine(image, i); err != nil {
			return err
		}
		for k, b := range w.ballots {
			image[b.column] = w.winners[r*len(w.ballots)+k]
		}
	}
	return nil
}

// confine keeps rounding from taking row i's image out of the values' range.
func (m *Mapper) confine(image []float64, i int) error {
	for c, average := range image {
		switch {
		case average < m.low[c]:
			image[c] = m.low[c]
		case average > m.high[c]:
			image[c] = m.high[c]
		case math.IsNaN(average):
			return &InputError{Input: "cost", Row: i, Column: -1, Err: fmt.Errorf("%w: %w", ErrMagnitude, errNoNeighbor)}
		}
	}
	return nil
}

// averageSparse sets an image that starts at zero, if few shares are not zero, and
// reports whether it did.
func (w *mapWorker) averageSparse(image, shares []float64) bool {
	w.nonzero = w.nonzero[:0]
	for j, share := range shares {
		if share != 0 {
			if w.nonzero = append(w.nonzero, j); len(w.nonzero) > len(shares)/12 {
				return false
			}
		}
	}
	for _, j := range w.nonzero {
		floats.AddScaled(image, shares[j], w.values[j*len(image):][:len(image)])
	}
	return true
}
