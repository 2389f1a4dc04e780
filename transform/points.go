package transform

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// Sample is a set of points.
type Sample struct {
	// Points has a row for each point and a column for each feature.
	Points mat.Matrix
	// Weights holds the mass of each point. Nil means equal masses.
	Weights []float64
	// Perplexities, if not nil, gives each point its own, in place of the one in
	// the settings. It applies to a side that is constrained.
	Perplexities []float64
	// Labels, if not nil, numbers each point's class from 0. A negative one is unknown.
	Labels []int
	// Values, if not nil, holds each point's number to predict under Regression, or NaN
	// if that is unknown. Only Evaluate reads them.
	Values []float64
	// Domains, if not nil, numbers from 0 the site, batch or subject that each point is from.
	// Where a source or a target has several, they are shifted and scaled onto each other, and
	// new points need theirs. Mapped points have the units that the target's then share,
	// which [Model.TransformTargetSample] gives to the target's points.
	Domains []int
}

// points is a checked copy of a sample, row-major.
type points struct {
	name       string
	count, dim int
	data       []float64
	// These may be nil.
	weights, perplexities []float64
	labels, sites         []int
}

// newPoints checks a sample. With Impute it keeps its gaps.
func newPoints(name string, s Sample, config Config) (*points, error) {
	p := &points{name: name, weights: slices.Clone(s.Weights), perplexities: slices.Clone(s.Perplexities), labels: slices.Clone(s.Labels), sites: slices.Clone(s.Domains)}
	given := otari.MatrixCost(s.Points)
	if p.count, p.dim = given.Dims(); p.count == 0 || p.dim == 0 {
		return nil, p.fault(-1, -1, otari.ErrEmpty)
	}
	if p.labels != nil && len(p.labels) != p.count {
		return nil, p.fault(-1, -1, fmt.Errorf("%w: %d given for %d points", ErrLabels, len(p.labels), p.count))
	}
	if p.sites != nil && len(p.sites) != p.count {
		return nil, p.fault(-1, -1, fmt.Errorf("%w: %d given for %d points", ErrDomain, len(p.sites), p.count))
	}
	if i := slices.IndexFunc(p.sites, func(site int) bool { return site < 0 }); i >= 0 {
		return nil, p.fault(i, -1, fmt.Errorf("%w: the row has none", ErrDomain))
	}
	if config.Regression {
		p.labels = nil
	}
	p.data = pages.Make[float64](p.count * p.dim)
	given.Rows(p.data, 0)
	if kernel.Inner(p.data, p.data) <= math.MaxFloat64 {
		return p, p.checkLevels(config.Categorical) // So all are finite.
	}
	for k, value := range p.data {
		if math.IsInf(value, 0) || math.IsNaN(value) && !config.Impute {
			return nil, p.fault(k/p.dim, k%p.dim, fmt.Errorf("%g is %w", value, otari.ErrNotFinite))
		}
	}
	return p, p.checkLevels(config.Categorical)
}

// newPair checks the two samples of a problem.
func newPair(source, target Sample, config Config) (x, y *points, err error) {
	var (
		pair   [2]*points
		faults [2]error
	)
	parallel.All(parallel.Workers(2), 2, func(_, k int) {
		pair[k], faults[k] = newPoints([]string{"source", "target"}[k], []Sample{source, target}[k], config)
	})
	if err := cmp.Or(faults[:]...); err != nil {
		return nil, nil, err
	}
	return pair[0], pair[1], pair[1].checkDim(pair[0].dim)
}

func (p *points) checkDim(want int) error {
	if p.dim != want {
		return p.fault(-1, -1, fmt.Errorf("%w: %d features where the source has %d", otari.ErrShape, p.dim, want))
	}
	return nil
}

func (p *points) fault(row, column int, cause error) error {
	return &otari.InputError{Input: p.name, Row: row, Column: column, Err: cause}
}

func (p *points) row(i int) []float64 { return p.data[i*p.dim:][:p.dim:p.dim] }

func (p *points) matrix() *mat.Dense { return mat.NewDense(p.count, p.dim, p.data) }

func (p *points) sample() Sample {
	return Sample{Points: p.matrix(), Weights: p.weights, Perplexities: p.perplexities, Labels: p.labels, Domains: p.sites}
}

// subset returns the features, labels and sites of some rows, at least one.
func (p *points) subset(chosen []int) *points {
	return &points{name: p.name, count: len(chosen), dim: p.dim, data: rows.Take(p.matrix(), chosen).RawMatrix().Data, labels: rows.Pick(p.labels, chosen), sites: rows.Pick(p.sites, chosen)}
}

// labeled returns the rows whose class is known.
func (p *points) labeled() []int { return rows.Labeled(p.labels) }

// classify returns the class of each query by a vote of its k nearest points.
func (p *points) classify(ctx context.Context, queries *points, k int) ([]int, error) {
	return classify.Nearest(ctx, p.matrix(), p.labels, queries.matrix(), k)
}

// with returns the points with other coordinates.
func (p *points) with(coordinates *mat.Dense) *points {
	moved := *p
	moved.data, moved.dim = coordinates.RawMatrix().Data, coordinates.RawMatrix().Cols
	return &moved
}

// shares returns the given weights of the points, scaled to sum to 1.
func (p *points) shares(weights []float64) ([]float64, error) {
	shares, _, fault := mass.Shares(p.count, weights)
	if fault != nil {
		return nil, &otari.InputError{Input: p.name + " weights", Row: fault.Index, Column: -1, Err: fmt.Errorf("%w: %s", otari.ErrWeight, fault.Reason)}
	}
	return shares, nil
}

func (p *points) clone() *points {
	copied := *p
	copied.data = slices.Clone(p.data)
	return &copied
}
