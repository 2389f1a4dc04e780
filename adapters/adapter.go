package adapters

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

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

// NewOTARIAdapter returns an adapter that has yet to be fitted.
func NewOTARIAdapter(config Config) *OTARIAdapter {
	return &OTARIAdapter{config: config.clone()}
}

// Fit solves the transport from the source's rows to the target's.
func (a *OTARIAdapter) Fit(source, target dataframe.DataFrame) error {
	return a.FitContext(context.Background(), source, target)
}

// FitContext is like Fit, with cancellation.
func (a *OTARIAdapter) FitContext(ctx context.Context, source, target dataframe.DataFrame) error {
	return a.fit(ctx, a.config, source, target)
}

func (a *OTARIAdapter) fit(ctx context.Context, config Config, source, target dataframe.DataFrame) error {
	in, err := prepare(config, source, target)
	if err != nil {
		return err
	}
	x, y := in.take()
	if err := in.model.FitContext(ctx, x, y); err != nil {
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
	x, y := in.take()
	var kept transform.Sample
	if in.relabels() {
		kept = x
	}
	in.sourceTable.release(slices.DeleteFunc(slices.Clone(in.features), func(name string) bool { return in.levels[name] != nil }))
	images, err := in.model.FitTransformContext(ctx, x, y)
	if err != nil {
		return failed(in.explain(err, "source"))
	}
	a.fitted.Store(in.fit)
	mapped, err := in.output(in.sourceTable, images, targetSide, false)
	if err != nil || !in.relabels() {
		return mapped, err
	}
	return in.relabel(ctx, mapped, kept)
}

// Transform returns a copy of a frame from the source's domain, with its features
// mapped into the target's domain, in the units of the Config's Space. Its rows, column
// order and other columns stay. The rows may be fitted or new ones; each is mapped by itself. After a fit
// with a Label, rows move only as far as the tables give reason to, and not at all if nothing has shifted.
//
// After a SemiSupervised Regression its label is changed too, as [transform.Model.MappedValues] does.
//
// A category gets the level that receives most of the row's mass, in the column's own type. In
// [transform.ModelSpace] it becomes a column for each level, such as "color=red", with its share.
func (a *OTARIAdapter) Transform(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.TransformContext(context.Background(), frame)
}

// TransformContext is like Transform, with cancellation.
func (a *OTARIAdapter) TransformContext(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.transform(ctx, frame, sourceSide, (*transform.Model).TransformContext)
}

// InverseTransform maps a frame from the target's domain into the source's, so that a
// classifier trained on the source as it is can serve it. Fit with a Label for that: see
// [transform.Model.InverseTransform]. It does not read labels.
func (a *OTARIAdapter) InverseTransform(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.InverseTransformContext(context.Background(), frame)
}

// InverseTransformContext is like InverseTransform, with cancellation.
func (a *OTARIAdapter) InverseTransformContext(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.transform(ctx, frame, targetSide, (*transform.Model).InverseTransformContext)
}

// mapping is a direction of a model.
type mapping func(*transform.Model, context.Context, transform.Sample) (*mat.Dense, error)

func (a *OTARIAdapter) transform(ctx context.Context, frame dataframe.DataFrame, side int, apply mapping) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return failed(err)
	}
	sample, err := f.sample(t, side, true, false)
	if err != nil {
		return failed(err)
	}
	images, err := apply(f.model, ctx, sample)
	if err != nil {
		return failed(f.explain(err, t.name))
	}
	if side == targetSide {
		return f.output(t, images, sourceSide, false)
	}
	mapped, err := f.output(t, images, targetSide, false)
	if err != nil || !f.relabels() {
		return mapped, err
	}
	return f.relabel(ctx, mapped, sample)
}

// Features returns the names of the columns that are adapted, or nil before a fit. With
// SharedFeatures they are those of either frame.
func (a *OTARIAdapter) Features() []string {
	if f := a.fitted.Load(); f != nil {
		return slices.Clone(f.features)
	}
	return nil
}

// Levels returns those of a feature that is a category, in the order in which the Model
// numbers them. It returns nil for any other column, and before a fit.
func (a *OTARIAdapter) Levels(feature string) []string {
	if f := a.fitted.Load(); f != nil && f.levels[feature] != nil {
		return append([]string{}, f.levels[feature].names...)
	}
	return nil
}

// Classes returns the source's classes in the order in which they appear, and then any that only the target's labels name.
// It is nil if there are none.
func (a *OTARIAdapter) Classes() []string {
	if f := a.fitted.Load(); f != nil {
		return slices.Clone(f.classes.names)
	}
	return nil
}

// Config returns the settings that the adapter was made with.
func (a *OTARIAdapter) Config() Config { return a.config.clone() }

// Model returns the fitted model over matrices, or nil before a fit. Its columns are
// the Features, and its labels number the Classes. It must not be fitted again.
func (a *OTARIAdapter) Model() *transform.Model {
	if f := a.fitted.Load(); f != nil {
		return f.model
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
		report, err := f.model.Report()
		return f.describe(report), err
	}
	return transform.Report{}, transform.ErrNotFitted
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
