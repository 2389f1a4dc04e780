package adapters

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// OTARIAdapter maps the rows of a source frame into the domain of a target frame.
// It is safe for concurrent use. It never changes its inputs, and a fit that
// fails leaves the previous one in place. The zero value has the default settings.
//
// Faults in a frame are reported as a [*DataError], an infeasible setting as an
// [*otari.RangeError], and a solve that does not converge as an
// [*otari.NotConvergedError]. Methods that need a fit return
// [transform.ErrNotFitted] before one.
type OTARIAdapter struct {
	config Config
	fitted atomic.Pointer[fit]
}

// fit is the result of fitting.
type fit struct {
	*schema
	model   *transform.Model
	classes *classes
}

// NewOTARIAdapter returns an adapter that has yet to be fitted.
func NewOTARIAdapter(config Config) *OTARIAdapter {
	config.Features, config.Keep = slices.Clone(config.Features), slices.Clone(config.Keep)
	return &OTARIAdapter{config: config}
}

// Fit solves the transport from the source's rows to the target's.
func (a *OTARIAdapter) Fit(source, target dataframe.DataFrame) error {
	return a.FitContext(context.Background(), source, target)
}

// FitContext is like Fit, with cancellation.
func (a *OTARIAdapter) FitContext(ctx context.Context, source, target dataframe.DataFrame) error {
	in, err := prepare(a.config, source, target)
	if err != nil {
		return err
	}
	if err := in.model.FitContext(ctx, in.source, in.target); err != nil {
		return in.explain(err, "source")
	}
	a.fitted.Store(in.fit)
	return nil
}

// FitTransform is Fit followed by Transform of the source, but faster.
func (a *OTARIAdapter) FitTransform(source, target dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.FitTransformContext(context.Background(), source, target)
}

// FitTransformContext is like FitTransform, with cancellation.
func (a *OTARIAdapter) FitTransformContext(ctx context.Context, source, target dataframe.DataFrame) (dataframe.DataFrame, error) {
	in, err := prepare(a.config, source, target)
	if err != nil {
		return failed(err)
	}
	images, err := in.model.FitTransformContext(ctx, in.source, in.target)
	if err != nil {
		return failed(in.explain(err, "source"))
	}
	a.fitted.Store(in.fit)
	return in.sourceTable.replace(in.features, images)
}

// Transform returns a copy of a frame from the source's domain, with its features
// mapped into the target's units. Its rows, column order and other columns stay.
// The rows may be fitted or new ones; each is mapped by itself.
func (a *OTARIAdapter) Transform(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.TransformContext(context.Background(), frame)
}

// TransformContext is like Transform, with cancellation.
func (a *OTARIAdapter) TransformContext(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return failed(err)
	}
	sample, err := f.sample(t)
	if err != nil {
		return failed(err)
	}
	images, err := f.model.TransformContext(ctx, sample)
	if err != nil {
		return failed(f.explain(err, t.name))
	}
	return t.replace(f.features, images)
}

// Features returns the names of the columns that are adapted, or nil before a fit.
func (a *OTARIAdapter) Features() []string {
	if f := a.fitted.Load(); f != nil {
		return slices.Clone(f.features)
	}
	return nil
}

// Plan returns the fitted transport plan, or nil before a fit.
func (a *OTARIAdapter) Plan() *otari.Plan {
	if f := a.fitted.Load(); f != nil {
		return f.model.Plan()
	}
	return nil
}

// Report summarizes the fit.
func (a *OTARIAdapter) Report() (transform.Report, error) {
	if f := a.fitted.Load(); f != nil {
		return f.model.Report()
	}
	return transform.Report{}, transform.ErrNotFitted
}

// input is a fit whose model has yet to see the samples.
type input struct {
	*fit
	source, target           transform.Sample
	sourceTable, targetTable *table
}

func prepare(config Config, source, target dataframe.DataFrame) (*input, error) {
	sourceTable, err := newTable("source", source)
	if err != nil {
		return nil, err
	}
	targetTable, err := newTable("target", target)
	if err != nil {
		return nil, err
	}
	s, err := newSchema(config, sourceTable, targetTable)
	if err != nil {
		return nil, err
	}
	in := &input{fit: &fit{schema: s, model: transform.NewModel(config.model())}, sourceTable: sourceTable, targetTable: targetTable}
	if in.source, err = s.sample(sourceTable); err != nil {
		return nil, err
	}
	if in.target, err = s.sample(targetTable); err != nil {
		return nil, err
	}
	// A column in both frames is meant for whichever side is constrained.
	if in.source.Perplexities != nil && in.target.Perplexities != nil && config.Constraint != otari.Both {
		if config.Constraint == otari.Target {
			in.source.Perplexities = nil
		} else {
			in.target.Perplexities = nil
		}
	}
	if s.label != "" {
		in.classes = newClasses(s.label, sourceTable)
	}
	return in, nil
}

// open returns the fit, and a frame that is to be used with it.
func (a *OTARIAdapter) open(frame dataframe.DataFrame) (*fit, *table, error) {
	f := a.fitted.Load()
	if f == nil {
		return nil, nil, transform.ErrNotFitted
	}
	t, err := newTable("input", frame)
	return f, t, err
}

// failed returns an error in both of gota's ways.
func failed(err error) (dataframe.DataFrame, error) { return dataframe.DataFrame{Err: err}, err }
