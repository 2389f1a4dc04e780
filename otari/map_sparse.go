package otari

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual"
)

// negligible returns a mass such that all the entries below it in a row of the given weight
// together stay within the tolerance.
func (p *Plan) negligible(weight float64) float64 {
	return p.settings.Tolerance * weight / float64(len(p.target.weights))
}

// sparse reports whether so few of a row's entries count that it pays to look for those.
func (p *Plan) sparse() bool {
	const probes = 8
	columns := len(p.target.weights)
	if columns < dual.LeastSketched || p.source.explicit != nil || p.settings.Relax != Balanced || costs.AsTiled(p.costs) == nil {
		return false
	}
	counted, reader := 0, p.table.NewReader()
	for _, k := range rows.Sample(p.table.Rows, probes) {
		counted += len(rows.Where(p.masses(k, reader.Read(k, k+1)), func(mass float64) bool { return mass > p.negligible(p.source.weights[k]) }))
	}
	return counted < min(probes, p.table.Rows)*columns/8
}

// sparseJob maps rows, each against just the target points that it can reach.
type sparseJob struct {
	*Mapper
	layout
	scout  *dual.Scout
	values []float64 // in the order of the columns
	places []int     // the row of the images for each point
	// begin returns guesses at the reaches of some of the layout's rows.
	begin func(scout *dual.Scout, first, end int) []float64
	share sharer
}

// newLayout orders some rows of a cost so that alike ones follow each other. It leaves the
// target points as they are.
func (m *Mapper) newLayout(ctx context.Context, cost Cost, chosen []int) layout {
	tiled, target := costs.AsTiled(cost), &m.plan.target
	if len(target.weighted) < target.size {
		tiled = tiled.Pick(nil, target.weighted)
	}
	l := layout{tiling: dual.Tiling{Height: 48}, columns: rows.All(len(target.weighted))}
	tiled = tiled.Pick(chosen, nil)
	l.rows = tiled.Flip().Order(ctx, l.tiling.Height)
	l.costs = tiled.Pick(l.rows, nil)
	return l
}

// newSparseJob returns nil if the costs have no screen. The least weight is that of the rows.
func (m *Mapper) newSparseJob(l layout, places []int, leastWeight float64, perplexities []float64) *sparseJob {
	p := m.plan
	columns := p.entryDuals(&p.target, &p.source).Pick(l.columns)
	scout := dual.NewScout(l.costs, p.settings.penalty(), columns, p.negligible(leastWeight), leastWeight/max(p.source.perplexity, p.target.perplexity, 1),
		func(i int) float64 { return p.ownPerplexity(perplexities, l.rows[i]) })
	if scout == nil {
		return nil
	}
	job := &sparseJob{Mapper: m, layout: l, scout: scout, values: m.values, places: places}
	if !slices.IsSorted(l.columns) {
		job.values = rows.Take(mat.NewDense(len(l.columns), len(m.low), m.values), l.columns).RawMatrix().Data
	}
	return job
}

// fittedJob returns the job for the source points that have weight, or nil if whole rows are as fast.
func (m *Mapper) fittedJob(ctx context.Context) *sparseJob {
	p, l := m.plan, m.plan.source.layout
	if !m.sparse {
		return nil
	}
	if l == nil {
		own := m.newLayout(ctx, p.costs, p.source.weighted)
		l = &own
	}
	job := m.newSparseJob(*l, p.source.weighted, slices.Min(p.source.weights), p.source.least)
	if job == nil {
		return nil
	}
	job.begin = func(scout *dual.Scout, first, end int) (reaches []float64) {
		for _, k := range l.rows[first:end] {
			reaches = append(reaches, scout.Expect(p.source.duals, k))
		}
		return reaches
	}
	job.share = func(e *dual.Extension, shares, cost []float64, k int) {
		e.FittedShares(shares, cost, p.source.weights[k], p.ownPerplexity(p.source.least, k), p.source.duals, k)
	}
	return job
}

// newJob is like fittedJob, for some rows of new points with the given weights and perplexities.
func (m *Mapper) newJob(ctx context.Context, cost Cost, chosen []int, weight func(k int) float64, least []float64) *sparseJob {
	p := m.plan
	if !m.sparse || costs.AsTiled(cost) == nil {
		return nil
	}
	leastWeight := p.source.share(0)
	for k := range chosen {
		leastWeight = min(leastWeight, weight(k))
	}
	job := m.newSparseJob(m.newLayout(ctx, cost, chosen), chosen, leastWeight, least)
	if job == nil {
		return nil
	}
	job.begin = (*dual.Scout).Guess
	job.share = func(e *dual.Extension, shares, cost []float64, k int) {
		e.Shares(shares, cost, weight(k), p.ownPerplexity(least, k))
	}
	return job
}

// sparseWorker is the scratch space of one goroutine.
type sparseWorker struct {
	*sparseJob
	scout         dual.Scout
	extension     *dual.Extension
	targets       []int32
	shares, tally []float64
}

func (job *sparseJob) fill(ctx context.Context, images *mat.Dense) error {
	height := job.tiling.Height
	blocks := (len(job.rows) + height - 1) / height
	workers, faults := make([]sparseWorker, parallel.Workers(blocks)), make([]error, len(job.rows))
	mapping := phase.Begin(ctx, "mapping", blocks)
	err := parallel.For(ctx, len(workers), blocks, func(worker, block int) {
		w, first := &workers[worker], block*height
		if w.sparseJob == nil {
			*w = sparseWorker{sparseJob: job, scout: *job.scout, extension: job.plan.newExtension(), tally: make([]float64, len(job.columns))}
		}
		var tiles []int32
		if job.tiles != nil {
			tiles = job.tiles[block]
		}
		reaches := job.begin(&w.scout, first, min(first+height, len(job.rows)))
		w.scout.Each(w.extension, first, reaches, tiles, job.tiling.Width, func(i int, chosen []int32, cost []float64) {
			faults[job.rows[i]] = w.mapRow(images, job.rows[i], chosen, cost)
		})
		mapping.Add(1)
	})
	return cmp.Or(cmp.Or(faults...), err)
}

// mapRow sets the image of point k from its costs to some of the layout's columns.
func (w *sparseWorker) mapRow(images *mat.Dense, k int, chosen []int32, cost []float64) error {
	i := w.places[k]
	if at := costs.FirstInvalid(cost); at >= 0 {
		return costError(i, w.plan.target.weighted[w.columns[chosen[at]]], cost[at])
	}
	w.shares = slices.Grow(w.shares[:0], len(chosen))[:len(chosen)]
	w.share(w.extension, w.shares, cost, k)
	image := images.RawRowView(i)
	clear(image)
	kernel.Blend(image, w.values, w.shares, chosen)
	err := w.confine(image, i)
	w.targets = w.targets[:0]
	for at := 0; at < len(chosen) && w.ballots != nil; at++ {
		w.targets = append(w.targets, int32(w.columns[chosen[at]]))
	}
	for _, b := range w.ballots {
		image[b.column] = b.winner(w.shares, w.targets, w.tally)
	}
	return err
}
