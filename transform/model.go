package transform

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/points"
)

// ErrNotFitted is returned by methods that need a successful Fit first.
var ErrNotFitted = errors.New("not fitted: call Fit first")

// Model maps source points into the target's domain. It is safe for concurrent
// use. It copies its inputs and never changes them, and a fit that fails leaves
// the previous one in place. The zero value has the default settings.
//
// Faults in the data are reported as an [*otari.InputError], and a solve that
// does not converge as an [*otari.NotConvergedError].
type Model struct {
	config Config
	fitted atomic.Pointer[fitted]
}

// NewModel returns a model that has yet to be fitted.
func NewModel(config Config) *Model {
	return &Model{config: config.clone()}
}

// Fit solves the transport between points, the rows of two matrices with the same columns.
// To give labels or weights, pass a [Sample] as the matrix.
func (m *Model) Fit(source, target mat.Matrix) error {
	return m.FitContext(context.Background(), source, target)
}

// FitContext is like Fit, with cancellation.
func (m *Model) FitContext(ctx context.Context, source, target mat.Matrix) error {
	f, err := fit(ctx, asSample(source), asSample(target), m.config)
	if err == nil {
		m.fitted.Store(f)
	}
	return err
}

// FitTransform is Fit followed by Transform of the source, but faster.
func (m *Model) FitTransform(source, target mat.Matrix) (*mat.Dense, error) {
	return m.FitTransformContext(context.Background(), source, target)
}

// FitTransformContext is like FitTransform, with cancellation.
func (m *Model) FitTransformContext(ctx context.Context, source, target mat.Matrix) (*mat.Dense, error) {
	start, sample := time.Now(), asSample(source)
	f, err := fit(ctx, sample, asSample(target), m.config)
	if err != nil {
		return nil, err
	}
	images, err := f.mapSource(ctx, sample, m.config)
	if err != nil {
		return nil, err
	}
	f.elapsed = time.Since(start)
	m.fitted.Store(f)
	return images, nil
}

// mapSource returns the images of the source that the fit was given.
func (f *fitted) mapSource(ctx context.Context, source Sample, config Config) (*mat.Dense, error) {
	forward := f.forward[config.Space]
	if !f.sampled(SourceSide) {
		images, err := forward.Fitted(ctx)
		if err != nil {
			return nil, err
		}
		raw := images.RawMatrix()
		return mat.NewDense(raw.Rows, raw.Cols, slices.Clone(raw.Data)), nil
	}
	p, err := source.check("source", config)
	if err == nil {
		p, err = f.admit(p, SourceSide)
	}
	if err != nil {
		return nil, err
	}
	return forward.New(ctx, p)
}

// Transform maps points of the source's domain, fitted or new. Each is mapped by itself. After refinement,
// only the part of them that the [Report] calls Moved changes. The fitted target's points are an [ErrTargetRows].
//
// The Barycentric map takes a point into the target's convex hull, and the Quantile map to
// values that the target has. The exceptions are a class that is likely nowhere in the target
// and, for the first, an exact plan, under which a point moves as the nearest fitted point did.
// The Linear map has no such bounds.
//
// The weights of a [Sample] are in the units of the fitted source's; nil or zero means their mean. After a fit that
// used classes, a point counts as the class of its label or, without one, of the nearest fitted point.
func (m *Model) Transform(points mat.Matrix) (*mat.Dense, error) {
	return m.TransformContext(context.Background(), points)
}

// TransformContext is like Transform, with cancellation.
func (m *Model) TransformContext(ctx context.Context, points mat.Matrix) (*mat.Dense, error) {
	f, p, err := m.openToMap(asSample(points), SourceSide)
	if err != nil {
		return nil, err
	}
	return f.forward[m.config.Space].New(ctx, p)
}

// InverseTransform maps points of the target's domain into the source's, so that a
// classifier trained on the source as it is can serve them. After refinement it by default
// makes the least change that serves, as far as the trust goes, and columns that have not shifted stay exactly as
// they are. Otherwise it is the Barycentric or Linear map with the sides swapped, which keeps the perplexity if the
// target was constrained. It does not read labels.
func (m *Model) InverseTransform(points mat.Matrix) (*mat.Dense, error) {
	return m.InverseTransformContext(context.Background(), points)
}

// InverseTransformContext is like InverseTransform, with cancellation.
func (m *Model) InverseTransformContext(ctx context.Context, points mat.Matrix) (*mat.Dense, error) {
	sample := asSample(points)
	sample.Labels = nil
	f, p, err := m.openToMap(sample, TargetSide)
	if err != nil {
		return nil, err
	}
	return f.inverse[m.config.Space].New(ctx, p)
}

// open returns the fit, and new points of a side, filled and aligned as its own were.
func (m *Model) open(sample Sample, side Side) (*fitted, points.Set, error) {
	f, p, err := m.read(sample, side, m.config.Impute)
	if err == nil {
		p, err = f.admit(p, side)
	}
	return f, p, err
}

// openToMap is open, for points that must not be the other side's.
func (m *Model) openToMap(sample Sample, side Side) (*fitted, points.Set, error) {
	f, p, err := m.read(sample, side, m.config.Impute)
	if err == nil {
		err = f.checkSide(p, side)
	}
	if err == nil {
		p, err = f.admit(p, side)
	}
	return f, p, err
}

// read returns the fit, and new points of a side as they were given.
func (m *Model) read(sample Sample, side Side, allowGaps bool) (*fitted, points.Set, error) {
	f, err := m.usable()
	if err == nil && !sides.Has(int(side)) {
		err = fmt.Errorf("%w: unknown %v", otari.ErrSettings, side)
	}
	if err != nil {
		return nil, points.Set{}, err
	}
	config := m.config
	unread := sample.Lacking
	config.Impute, sample.Lacking = allowGaps, f.side(side).Raw.Lacking
	p, err := sample.check("input", config)
	p.Lacking = append(p.Lacking, unread...)
	if err == nil {
		err = checkDim(p, f.source().Dim())
	}
	return f, p, err
}

// usable returns the fit. It checks the settings, since WithSpace may have changed them.
func (m *Model) usable() (*fitted, error) {
	if f := m.fitted.Load(); f != nil {
		return f, m.config.check()
	}
	return nil, ErrNotFitted
}

// Config returns the settings that the model was made with.
func (m *Model) Config() Config { return m.config.clone() }

// Samples returns copies of the fitted points, with their gaps filled, their weights and domains and
// the labels that the fit read, or zero values before a fit. See SampledRows for which those are.
func (m *Model) Samples() (source, target Sample) {
	f := m.fitted.Load()
	if f == nil {
		return source, target
	}
	copyOf := func(p points.Set) Sample { return sampleOf(p.Clone()).cloneLists() }
	return copyOf(f.unaligned(SourceSide)), copyOf(f.unaligned(TargetSide))
}

// SampledRows returns the rows of a side that a fit has kept, in ascending order, or nil if it kept all. They are the
// points of Samples and of the Plan, where their weights make them stand for the others. A sample keeps small
// classes and domains, rare levels, labeled points and remote ones.
func (m *Model) SampledRows(side Side) []int {
	if f := m.fitted.Load(); f != nil && sides.Has(int(side)) {
		return slices.Clone(f.found.Censuses[side].Rows)
	}
	return nil
}

// Plan returns the fitted transport plan, or nil before a fit. See SampledRows for its points. Unless the fit was
// plain, a few of many equal points may have the weight of them all.
func (m *Model) Plan() *otari.Plan {
	if f := m.fitted.Load(); f != nil {
		return f.plan
	}
	return nil
}

// History returns every iteration of the fit, over all its solves. It is not saved
// with the model.
func (m *Model) History() []otari.Progress {
	if f := m.fitted.Load(); f != nil {
		return slices.Clone(f.history)
	}
	return nil
}
