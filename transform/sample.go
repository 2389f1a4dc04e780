package transform

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Sample is a set of points, with what else is known of them. It is itself a [mat.Matrix], so any
// method of a [Model] that takes a matrix takes a Sample too, and reads its labels, weights and domains:
//
//	model.Fit(transform.Sample{Points: source, Labels: labels}, target)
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
	// if that is unknown. A fit reads the target's only if it is SemiSupervised.
	Values []float64
	// Domains, if not nil, numbers from 0 the site, batch or subject that each point is from.
	// Where a source or a target has several, they are shifted and scaled onto each other, and
	// new points need theirs. Mapped points have the units that the target's then share,
	// which [Model.TransformTarget] gives to the target's points.
	Domains []int
	// Lacking lists the columns that only the other side has, whose cells here are not read. Points
	// are not compared by them, and in DataSpace get them through the plan. Among new points,
	// Check and Strays pass over them.
	Lacking []int
}

// Dims returns the numbers of points and features.
func (s Sample) Dims() (r, c int) {
	if s.Points == nil {
		return 0, 0
	}
	return s.Points.Dims()
}

// At returns feature j of point i.
func (s Sample) At(i, j int) float64 { return s.Points.At(i, j) }

// T returns the transpose of the points alone.
func (s Sample) T() mat.Matrix { return mat.Transpose{Matrix: s.Points} }

// Answered reports whether any point has a known label or value.
func (s Sample) Answered() bool {
	return points.Set{Labels: s.Labels, Values: s.Values}.Answered() != nil
}

func asSample(points mat.Matrix) Sample {
	switch s := points.(type) {
	case Sample:
		return s
	case *Sample:
		if s == nil {
			return Sample{}
		}
		return *s
	}
	return Sample{Points: points}
}

// Levels of a category count from 0. These stand beside them.
const (
	// MissingLevel is that of missing cells.
	MissingLevel = space.Missing
	// NoLevel marks an Axis that is not the share of one level.
	NoLevel = space.NoLevel
)

// The causes of errors about a sample.
var (
	// ErrLabels is the cause of errors about the labels of a sample.
	ErrLabels = labels.ErrUnusable
	// ErrNotClasses is an ErrLabels about labels that look like measurements or IDs.
	ErrNotClasses = labels.ErrNotClasses
	// ErrDomain is the cause of errors about the Domains of a sample.
	ErrDomain = domains.ErrUnusable
)

// cloneLists returns the sample with copies of all but its Points.
func (s Sample) cloneLists() Sample {
	s.Weights, s.Perplexities, s.Values = slices.Clone(s.Weights), slices.Clone(s.Perplexities), slices.Clone(s.Values)
	s.Labels, s.Domains, s.Lacking = slices.Clone(s.Labels), slices.Clone(s.Domains), slices.Clone(s.Lacking)
	return s
}

// check returns a checked copy of the sample. With Impute it keeps its gaps.
func (s Sample) check(name string, config Config) (points.Set, error) {
	s = s.cloneLists()
	p := points.Set{
		Name: name, Weights: s.Weights, Perplexities: s.Perplexities,
		Labels: s.Labels, Domains: s.Domains, Lacking: s.Lacking,
	}
	given := otari.MatrixCost(s.Points)
	count, dim := given.Dims()
	if count == 0 || dim == 0 {
		return p, p.Fault(-1, -1, otari.ErrEmpty)
	}
	data, finite := copyCells(given)
	p.Matrix = mat.NewDense(count, dim, data)
	if p.Labels != nil && len(p.Labels) != count {
		return p, labels.CheckLength(p, len(p.Labels))
	}
	if p.Domains != nil && len(p.Domains) != count {
		return p, p.Fault(-1, -1, fmt.Errorf("%w: %d given for %d points", ErrDomain, len(p.Domains), count))
	}
	if i := slices.IndexFunc(p.Domains, func(domain int) bool { return domain < 0 }); i >= 0 {
		return p, p.Fault(i, -1, fmt.Errorf("%w: the row has none", ErrDomain))
	}
	if config.Regression {
		p.Labels, p.Values = nil, append([]float64(nil), s.Values...)
	}
	for _, k := range p.Lacking {
		if k < 0 || k >= dim {
			return p, p.Fault(-1, -1,
				fmt.Errorf("%w: column %d is to be lacking, but there are %d", otari.ErrShape, k, dim))
		}
		p.Matrix.SetCol(k, slices.Repeat([]float64{math.NaN()}, count))
	}
	for k := 0; !finite && k < len(data); k++ {
		if math.IsInf(data[k], 0) || math.IsNaN(data[k]) && !config.Impute && !slices.Contains(p.Lacking, k%dim) {
			return p, p.Fault(k/dim, k%dim, fmt.Errorf("%g is %w", data[k], otari.ErrNotFinite))
		}
	}
	return p, cmp.Or(labels.CheckValues(p), p.CheckLevels(config.Categorical))
}

// copyCells returns those of a matrix, and whether all are plainly finite. It tests each block while that is in cache.
func copyCells(matrix otari.Cost) (cells []float64, finite bool) {
	const block = 1 << 14
	count, dim := matrix.Dims()
	cells = pages.Make[float64](count * dim)
	sums := make([]float64, min(len(cells)/block+1, count))
	parallel.All(parallel.Workers(len(sums)), len(sums), func(_, k int) {
		first, end := parallel.Span(count, len(sums), k)
		own := cells[first*dim : end*dim]
		matrix.Rows(own, first)
		sums[k] = kernel.Inner(own, own)
	})
	return cells, floats.Sum(sums) <= math.MaxFloat64
}

// checkPair checks the settings and the two samples of a fit.
func checkPair(source, target Sample, config Config) (x, y points.Set, err error) {
	if err := config.check(); err != nil {
		return x, y, err
	}
	err = parallel.Do(func() (err error) {
		x, err = source.check("source", config)
		return err
	}, func() (err error) {
		y, err = target.check("target", config)
		return err
	})
	if err != nil {
		return x, y, err
	}
	err = checkDim(y, x.Dim())
	if err == nil && len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(x.Lacking, y.Lacking))))) == x.Dim() {
		err = y.Fault(-1, -1, fmt.Errorf("%w: it shares no feature with the source", otari.ErrShape))
	}
	return x, y, err
}

func checkDim(p points.Set, want int) error {
	if p.Dim() != want {
		return p.Fault(-1, -1, fmt.Errorf("%w: %d features where the source has %d", otari.ErrShape, p.Dim(), want))
	}
	return nil
}

// sampleOf returns a sample that shares the points' slices.
func sampleOf(p points.Set) Sample {
	return Sample{
		Points: p.Matrix, Weights: p.Weights, Perplexities: p.Perplexities,
		Labels: p.Labels, Values: p.Values, Domains: p.Domains, Lacking: p.Lacking,
	}
}
