package adapters

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Fit solves the transport from the source's rows to the target's.
func (a *OTARIAdapter) Fit(source, target dataframe.DataFrame) error {
	return a.FitContext(context.Background(), source, target)
}

// FitContext is like Fit, with cancellation.
func (a *OTARIAdapter) FitContext(ctx context.Context, source, target dataframe.DataFrame) error {
	return a.fit(ctx, a.config, source, target)
}

func (a *OTARIAdapter) fit(ctx context.Context, config Config, source, target dataframe.DataFrame) error {
	p, x, y, err := prepare(config, source, target)
	if err != nil {
		return err
	}
	if err := p.Model.FitContext(ctx, x, y); err != nil {
		return p.Explain(err, table.Source)
	}
	a.store(p.Fit)
	return nil
}

// FitTransform is Fit followed by Transform of the source, but faster.
func (a *OTARIAdapter) FitTransform(source, target dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.FitTransformContext(context.Background(), source, target)
}

// FitTransformContext is like FitTransform, with cancellation.
func (a *OTARIAdapter) FitTransformContext(ctx context.Context,
	source, target dataframe.DataFrame) (dataframe.DataFrame, error) {
	p, x, y, err := prepare(a.config, source, target)
	if err != nil {
		return table.Failed(err)
	}
	var kept transform.Sample // Otherwise it is freed once the model has its copy.
	if p.Relabels() {
		kept = x
	}
	if p.HidWild() {
		if err := p.Model.FitContext(ctx, x, y); err != nil {
			return table.Failed(p.Explain(err, table.Source))
		}
		return a.store(p.Fit).TransformContext(ctx, p.source.Frame)
	}
	p.source.Release(rows.Pick(p.Features, p.Where(func(k int) bool { return !p.IsCategory(k) })))
	images, err := p.Model.FitTransformContext(ctx, x, y)
	if err != nil {
		return table.Failed(p.Explain(err, table.Source))
	}
	a.store(p.Fit)
	return p.Mapped(ctx, p.source, kept, images)
}

// pair is two tables, and a fit of their columns.
type pair struct {
	*frames.Fit
	source, target *table.Table
}

// newPair checks the frames and, unless there is a fit, decides what their columns are for.
func newPair(f *frames.Fit, config Config, source, target dataframe.DataFrame) (pair, error) {
	x, sourceErr := table.New(table.Source, source)
	y, targetErr := table.New(table.Target, target)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return pair{}, err
	}
	x.NAValues, y.NAValues = config.NAValues, config.NAValues
	if f.Model != nil {
		return pair{f, x, y}, nil
	}
	x, sourceTotals := columns.WithoutTotals(x)
	y, targetTotals := columns.WithoutTotals(y)
	schema, err := columns.Decide(config.columns(), x, y)
	if err == nil {
		schema.LeftOut = slices.Concat(schema.LeftOut, sourceTotals, targetTotals)
	}
	return pair{&frames.Fit{Schema: schema}, x, y}, err
}

// prepare returns a fit whose model has yet to see the two samples.
func prepare(config Config, source, target dataframe.DataFrame) (p pair, x, y transform.Sample, err error) {
	p, err = newPair(&frames.Fit{}, config, source, target)
	if err == nil {
		err = p.checkLabel(config)
	}
	if err == nil {
		x, err = p.Fitting(p.source, transform.SourceSide, true)
	}
	if err == nil && config.SemiSupervised {
		err = p.addClasses(config, len(p.Classes.Names))
	}
	if err == nil {
		y, err = p.Fitting(p.target, transform.TargetSide, config.SemiSupervised)
	}
	if err != nil {
		return p, x, y, err
	}
	// A column of perplexities in both frames is meant for whichever side is constrained.
	if both := x.Perplexities != nil && y.Perplexities != nil; both && config.Constraint == otari.Target {
		x.Perplexities = nil
	} else if both && config.Constraint != otari.Both {
		y.Perplexities = nil
	}
	settings := config.model()
	settings.Categorical = p.Where(p.IsCategory)
	settings.ClassShares, err = p.ClassShares(config.ClassShares, x)
	p.Fit = frames.NewFit(p.Schema, transform.NewModel(settings))
	return p, x, y, err
}

func (p pair) checkLabel(c Config) error {
	switch {
	case p.Label == "" && (c.Refine || c.SemiSupervised || c.AutoPerplexity || c.ClassShares != nil):
		const form = "%w: refinement, semi-supervision, class shares and an automatic perplexity need a label column"
		return fmt.Errorf(form, otari.ErrSettings)
	case c.SemiSupervised:
		return p.target.Require(p.Label)
	case !c.Plain && !c.Refine && p.HasMeasuredLabel(p.source):
		return p.source.Fault(p.Label, -1, transform.ErrNotClasses)
	}
	return nil
}

// addClasses keeps so many classes, and adds those that only the target's labels name. Class shares leave no room
// for any.
func (p pair) addClasses(c Config, kept int) (err error) {
	if c.ClassShares == nil {
		p.Schema, err = p.WithClasses(kept, p.target)
	}
	return err
}

// Matrices holds a pair of frames as numbers.
type Matrices struct {
	// Source and Target have labels if their frames do. A class that the source lacks
	// has the number after its last.
	Source, Target    transform.Sample
	Features, Classes []string
	// Levels holds those of each feature that is a category. The points have their positions
	// here, or [transform.MissingLevel]. With Impute, a missing number is NaN.
	Levels map[string][]string
}

// Matrices converts two frames by the columns and classes of the fit or, before a fit,
// by those that Fit would take. Unlike Fit, it reads the target's labels.
func (a *OTARIAdapter) Matrices(source, target dataframe.DataFrame) (Matrices, error) {
	f, _ := a.current()
	p, err := newPair(f.Fit, a.config, source, target)
	if err != nil {
		return Matrices{}, err
	}
	x, sourceErr := p.Rows(p.source, transform.SourceSide)
	y, targetErr := p.Rows(p.target, transform.TargetSide)
	m := Matrices{x, y, slices.Clone(p.Features), slices.Clone(p.Classes.Names), map[string][]string{}}
	for name, l := range p.Levels {
		m.Levels[name] = append([]string{}, l.Names...)
	}
	return m, cmp.Or(sourceErr, targetErr)
}
