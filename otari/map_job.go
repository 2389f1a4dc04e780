package otari

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// mapJob maps some points, each from its costs to all target points or to those that it can reach.
type mapJob struct {
	mapper *Mapper
	images *mat.Dense
	// These are by point: its row of the images and of the cost, its weight and its perplexity.
	places         []int
	weights, least []float64
	fitted         bool // They are the plan's points that have weight.
	// rule, unless the dual variables do, sets the parts of its mass that point k sends to each column.
	rule func(shares, cost []float64, k int)

	// A search, unless nil, picks the columns. The points and the values are then in the layout's order.
	search *truncate.Search
	layout layout
	values []float64
}

// run fills the images. The table has the rows of the cost that are the job's, against the target points that have weight.
func (job *mapJob) run(ctx context.Context, cost Cost, table *costs.Table) error {
	m, height := job.mapper, table.Height()
	job.values = m.values
	if tiled := costs.AsTiled(cost); m.sparse && tiled != nil && job.prepareSearch(ctx, tiled) {
		height = job.layout.tiling.Height
	}
	blocks := (table.Rows + height - 1) / height
	workers, faults := make([]*mapWorker, parallel.Workers(blocks)), make([]error, blocks)
	mapping := phase.Begin(ctx, "mapping", blocks)
	err := parallel.For(ctx, len(workers), blocks, func(w, block int) {
		if workers[w] == nil {
			workers[w] = job.newWorker(table)
		}
		faults[block] = workers[w].mapBlock(block, block*height, min((block+1)*height, table.Rows))
		mapping.Add(1)
	})
	if w := workers[0]; w != nil && table.Rows == 1 {
		m.spare.Put(w)
	}
	return cmp.Or(cmp.Or(faults...), err)
}

// prepareSearch orders the points so that alike ones follow each other, and reports whether their costs can be searched.
func (job *mapJob) prepareSearch(ctx context.Context, tiled costs.Tiled) bool {
	m, p, l := job.mapper, job.mapper.plan, &job.layout
	if job.fitted && p.source.layout != nil {
		*l = *p.source.layout
	} else {
		if len(p.target.weighted) < p.target.size {
			tiled = tiled.Pick(nil, p.target.weighted)
		}
		tiled = tiled.Pick(job.places, nil)
		l.tiling.Height, l.columns = tuning.BlockRows, rows.All(len(p.target.weighted))
		l.rows = tiled.Flip().Order(ctx, l.tiling.Height)
		l.costs = tiled.Pick(l.rows, nil)
	}
	least := min(slices.Min(job.weights), p.source.share(0))
	job.search = truncate.NewSearch(l.costs, p.settings.penalty(), m.columns.Pick(l.columns), p.negligible(least),
		least/max(p.source.perplexity, p.target.perplexity, 1), func(i int) float64 { return job.perplexity(l.rows[i]) })
	if job.search != nil && !slices.IsSorted(l.columns) {
		job.values = rows.Take(mat.NewDense(len(l.columns), len(m.low), m.values), l.columns).RawMatrix().Data
	}
	return job.search != nil
}

// perplexity returns that of point k if each source point has a constraint, or else 0.
func (job *mapJob) perplexity(k int) float64 {
	if constraint := job.mapper.plan.settings.Constraint; constraint == Source || constraint == Both {
		return job.least[k]
	}
	return 0
}

// mapWorker is the scratch space of one goroutine.
type mapWorker struct {
	job       *mapJob
	reader    *costs.Reader
	search    truncate.Search
	extension *row.Extension

	voters  voters
	winners []float64 // winners has a row for each point of the block
	nonzero []int32
	// The shares of rows that reach many columns wait for one dense product.
	shares, averages []float64
	waiting          []int
	fault            error
}

func (job *mapJob) newWorker(table *costs.Table) *mapWorker {
	m := job.mapper
	w, reused := m.spare.Get().(*mapWorker)
	if !reused {
		w = &mapWorker{reader: table.NewReader()}
		if m.plan.source.duals.Smoothing != nil {
			w.extension = m.plan.newExtension(m.columns)
		}
	}
	w.job = job
	w.reader.Reset(table)
	if job.search != nil {
		w.search = *job.search
	}
	return w
}

// mapBlock maps the points of a block, which are [first, end) in the job's order.
func (w *mapWorker) mapBlock(block, first, end int) error {
	job, m, l := w.job, w.job.mapper, &w.job.layout
	w.winners, w.waiting, w.fault = rows.Resize(w.winners, (end-first)*len(m.ballots)), w.waiting[:0], nil
	point := func(i int) int { return i }
	solve := func(i int, cost []float64, columns row.Side, numbers []int32) row.Point {
		return w.mapPoint(point(i), w.winners[(i-first)*len(m.ballots):], row.Query{Cost: cost, Columns: columns}, numbers)
	}
	if job.search == nil {
		all, width := w.reader.Read(first, end), len(m.plan.target.weights)
		w.shares = rows.Resize(w.shares, len(all))
		for i := first; i < end; i++ {
			solve(i, all[(i-first)*width:][:width], m.columns, nil)
		}
		w.averageWaiting()
	} else {
		point = func(i int) int { return l.rows[i] }
		var tiles []int32
		if l.tiles != nil {
			tiles = l.tiles[block]
		}
		w.search.Each(first, w.guessReaches(first, end), tiles, l.tiling.Width, solve)
	}
	for i := first; i < end && w.fault == nil; i++ {
		w.fault = m.finish(job.images, job.places[point(i)], w.winners[(i-first)*len(m.ballots):])
	}
	return w.fault
}

func (w *mapWorker) guessReaches(first, end int) []float64 {
	if w.job.fitted {
		return w.search.Expect(w.job.mapper.plan.source.duals, w.job.layout.rows[first:end])
	}
	return w.search.Guess(first, end)
}

// mapPoint finds the shares of point k among some columns, which are all there if their numbers are nil. It sets the
// winners of the ballots, and the image unless that must wait.
func (w *mapWorker) mapPoint(k int, winners []float64, q row.Query, numbers []int32) (solved row.Point) {
	job, p := w.job, w.job.mapper.plan
	target := func(k int) int { // among those that have weight
		if numbers == nil {
			return k
		}
		return job.layout.columns[numbers[k]]
	}
	if j := costs.FirstInvalid(q.Cost); j >= 0 {
		w.fault = cmp.Or(w.fault, costError(job.places[k], p.target.weighted[target(j)], q.Cost[j]))
		return row.Point{Coarse: math.Inf(-1)} // It reaches no further.
	}
	w.shares = rows.Resize(w.shares, max(len(w.shares), len(q.Cost)))
	shares := w.shares[len(w.waiting)*len(q.Cost):][:len(q.Cost)]
	if job.rule != nil {
		job.rule(shares, q.Cost, k)
	} else {
		q.Weight, q.Perplexity = job.weights[k], job.perplexity(k)
		if job.fitted {
			fitted := p.source.duals.At(k)
			q.Fitted = &fitted
		}
		solved = w.extension.Shares(shares, q)
	}
	if ballots := job.mapper.ballots; ballots != nil {
		w.voters.vote(winners, ballots, shares, target)
	}
	image := job.images.RawRowView(job.places[k])
	if numbers != nil {
		clear(image) // The search may have tried the point before.
		kernel.Blend(image, job.values, shares, numbers)
	} else if !w.averageSparse(image, shares) {
		w.waiting = append(w.waiting, job.places[k])
	}
	return solved
}

// averageSparse sets an image that starts at zero, if few shares are not zero, and
// reports whether it did.
func (w *mapWorker) averageSparse(image, shares []float64) bool {
	const slower = 12 // than the dense product, for each share
	w.nonzero = w.nonzero[:0]
	for j, share := range shares {
		if share != 0 {
			w.nonzero = append(w.nonzero, int32(j))
			if len(w.nonzero) > len(shares)/slower {
				return false
			}
		}
	}
	for _, j := range w.nonzero {
		floats.AddScaled(image, shares[j], w.job.values[int(j)*len(image):][:len(image)])
	}
	return true
}

func (w *mapWorker) averageWaiting() {
	m := w.job.mapper
	width := len(m.low)
	shares := w.shares[:len(w.waiting)*len(m.plan.target.weights)]
	if count := len(w.waiting); count > 0 && w.waiting[count-1]-w.waiting[0] == count-1 {
		m.packed.Pairwise(kernel.Dot, w.job.images.RawMatrix().Data[w.waiting[0]*width:], shares)
		return
	}
	w.averages = rows.Resize(w.averages, len(w.waiting)*width)
	m.packed.Pairwise(kernel.Dot, w.averages, shares)
	for r, i := range w.waiting {
		copy(w.job.images.RawRowView(i), w.averages[r*width:])
	}
}

var errNoNeighbor = errors.New("its costs are too large beside the plan's smoothing to find its neighbors")

// finish keeps rounding from taking image i out of the values' range, and puts in the winners of the ballots.
func (m *Mapper) finish(images *mat.Dense, i int, winners []float64) error {
	image := images.RawRowView(i)
	low, high := m.low[:len(image)], m.high[:len(image)]
	for c, average := range image {
		switch {
		case average >= low[c] && average <= high[c]:
		case average < low[c]:
			image[c] = low[c]
		case average > high[c]:
			image[c] = high[c]
		default:
			return &InputError{Input: "cost", Row: i, Column: -1, Err: fmt.Errorf("%w: %w", ErrMagnitude, errNoNeighbor)}
		}
	}
	for b, ballot := range m.ballots {
		image[ballot.column] = winners[b]
	}
	return nil
}
