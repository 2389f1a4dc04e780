package otari

import (
	"context"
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
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Mapper takes averages of values at the target points, weighted by the mass
// that a source point sends to each. With the target points themselves as the
// values, that is the barycentric map. It is safe for concurrent use.
type Mapper struct {
	plan      *Plan
	columns   row.Side       // the target's variables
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
	m := &Mapper{plan: p, columns: p.entryDuals(&p.target, &p.source), sparse: p.sparse(), spare: new(sync.Pool)}
	data := pages.Make[float64](len(p.target.weighted) * width)
	for k, j := range p.target.weighted {
		row := data[k*width:][:width]
		source.Rows(row, j)
		plain := kernel.Inner(row, row) <= math.MaxFloat64
		for c := 0; c < width && !plain; c++ {
			if value := row[c]; math.IsNaN(value) || math.IsInf(value, 0) {
				return nil, &InputError{Input: "values", Row: j, Column: c, Err: fmt.Errorf("%g is %w", value, ErrNotFinite)}
			}
		}
		if k == 0 {
			m.low, m.high = slices.Clone(row), slices.Clone(row)
		}
		widen(m.low, m.high, row)
	}
	m.values, m.packed = data, kernel.PackColumns(data, width)
	return m, nil
}

// widen makes room in some ranges for a value each.
func widen(low, high, values []float64) {
	low, high = low[:len(values)], high[:len(values)]
	for c, value := range values {
		if value < low[c] {
			low[c] = value
		} else if value > high[c] {
			high[c] = value
		}
	}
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
	job := mapJob{mapper: m, images: images, places: p.source.weighted, weights: p.source.weights, least: p.source.least, fitted: true}
	if p.source.explicit != nil {
		job.rule = func(shares, _ []float64, k int) {
			p.source.explicit(shares, k)
			if total := floats.Sum(shares); total > 0 {
				floats.Scale(1/total, shares)
			}
		}
	}
	return job.run(ctx, p.costs, p.table)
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
			return nil, weightError("", fault)
		}
	}
	images := mat.NewDense(count, len(m.low), nil)
	if err := m.fillNew(ctx, images, points, rows.All(count)); err != nil {
		return nil, err
	}
	return images, nil
}

// fillNew maps the given rows of the points.
func (m *Mapper) fillNew(ctx context.Context, images *mat.Dense, points NewPoints, chosen []int) (err error) {
	p := m.plan
	job := mapJob{mapper: m, images: images, places: chosen, weights: make([]float64, len(chosen))}
	job.least = slices.Repeat([]float64{min(p.source.perplexity, p.source.ceiling())}, len(chosen))
	if points.Perplexities != nil && p.source.least != nil {
		if job.least, err = p.source.feasibleEach("", points.Perplexities, images.RawMatrix().Rows, chosen); err != nil {
			return err
		}
	}
	copy(job.weights, rows.Pick(points.Weights, chosen))
	for k, weight := range job.weights {
		job.weights[k] = p.source.share(weight)
	}
	if p.independent {
		job.rule = func(shares, _ []float64, _ int) { copy(shares, p.target.weights) }
	} else if p.settings.Regularizer == None {
		job.rule = func(shares, cost []float64, _ int) {
			floats.SubTo(shares, cost, p.target.duals.Coarse)
			floats.Sub(shares, p.target.duals.Fine)
			cheapest := floats.MinIdx(shares)
			clear(shares)
			shares[cheapest] = 1
		}
	}
	return job.run(ctx, points.Cost, costs.Stream(newSubset(points.Cost, chosen, p.target.weighted)))
}

// sparse reports whether so few of a row's entries count that it pays to search for those.
func (p *Plan) sparse() bool {
	const probes, share = 8, 8
	columns := len(p.target.weights)
	if columns < tuning.LeastCoarse || p.source.explicit != nil || p.settings.Relax != Balanced || costs.AsTiled(p.costs) == nil {
		return false
	}
	counted, reader := 0, p.table.NewReader()
	for _, k := range rows.Sample(p.table.Rows, probes) {
		counted += len(rows.Where(p.masses(k, reader.Read(k, k+1)), func(mass float64) bool { return mass > p.negligible(p.source.weights[k]) }))
	}
	return counted < min(probes, p.table.Rows)*columns/share
}

// negligible returns a mass such that all the entries below it in a row of the given weight
// together stay within the tolerance.
func (p *Plan) negligible(weight float64) float64 {
	return p.settings.Tolerance * weight / float64(len(p.target.weights))
}
