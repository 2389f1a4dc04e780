package adapters

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Classifier wraps a golearn classifier so that it is trained for a target domain.
// It is itself a [base.Classifier], and works wherever the wrapped one did. Like
// golearn's own, it must not be fitted while it is in use.
type Classifier struct {
	inner  base.Classifier
	config Config
	target dataframe.DataFrame

	adapter *OTARIAdapter
	layout  *layout // of the grids that inner sees
}

var _ base.Classifier = (*Classifier)(nil)

// NewClassifier returns a classifier that adapts its training rows to the target,
// and then trains inner on them. The target needs no labels, and may be nil if the
// classifier is only to be loaded.
func NewClassifier(inner base.Classifier, target base.FixedDataGrid, config Config) *Classifier {
	frame, _ := gridFrame("target", target) // The frame carries the error to Fit.
	return &Classifier{inner: inner, config: config.clone(), target: frame}
}

// Adapter returns the fitted adapter, or nil before a fit.
func (c *Classifier) Adapter() *OTARIAdapter { return c.adapter }

// Fit adapts the rows of the source, and trains the wrapped classifier on them. That
// sees the features, the class and every other attribute, unless it is kept, in the form that
// the Config's Grid chooses.
func (c *Classifier) Fit(source base.FixedDataGrid) error {
	frame, err := gridFrame("source", source)
	if err != nil {
		return err
	}
	config := c.config.forGrid(source)
	if config.Label == "" || c.inner == nil {
		return fmt.Errorf("%w: a classifier needs one to wrap, and a source with one class attribute", otari.ErrSettings)
	}
	adapter := NewOTARIAdapter(config)
	mapped, err := adapter.FitTransformContext(context.Background(), frame, c.target)
	if err != nil {
		return err
	}
	f, t, err := adapter.open(mapped)
	if err != nil {
		return err
	}
	l, err := f.layout(config.grid())
	if err != nil {
		return err
	}
	l.class = newCategory(f.label, f.classes.names) // Other grids of the adapter must not add to it.
	taken := slices.Concat(slices.Concat(f.outputColumns()...), config.Keep, []string{f.label, f.weight, f.perplexity, f.domain})
	for _, name := range slices.DeleteFunc(mapped.Names(), func(name string) bool { return slices.Contains(taken, name) }) {
		if t.typed(name, series.Float) {
			l.floats = append(l.floats, name)
		} else {
			l.categories = append(l.categories, newCategory(name, t.texts(name)))
		}
	}
	train, err := l.grid(t, f.classNames(t))
	if err != nil {
		return err
	}
	c.adapter = nil // A failed fit may leave inner half trained.
	if err := c.guard(func() error { return c.inner.Fit(train) }); err != nil {
		if strings.Contains(err.Error(), "FloatAttribute") {
			err = fmt.Errorf("%w; set the Config's Grid to a form with a float class", err)
		}
		return err
	}
	c.adapter, c.layout = adapter, l
	return nil
}

// Predict classifies rows of the target's domain. Their attributes are matched by
// name, and their classes, if they have any, are not read. They are in the target's own
// units, whatever the Config's Space.
//
// The wrapped classifier was trained for the target, so rows that are held out of the source
// will score badly. To judge it, use labeled rows of the target.
func (c *Classifier) Predict(rows base.FixedDataGrid) (base.FixedDataGrid, error) {
	if c.adapter == nil {
		return nil, transform.ErrNotFitted
	}
	frame, err := gridFrame("input", rows)
	if err != nil {
		return nil, err
	}
	_, t, err := c.adapter.openTarget(frame)
	if err != nil {
		return nil, err
	}
	test, err := c.layout.grid(t, slices.Repeat(slices.Concat(c.layout.class.GetValues(), []string{"0"})[:1], frame.Nrow()))
	if err != nil {
		return nil, err
	}
	var labels []string
	err = c.guard(func() error {
		predicted, err := c.inner.Predict(test)
		if err == nil {
			labels, err = c.adapter.Labels(predicted)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return predictions(c.layout.class.GetName(), labels, rows.AllClassAttributes())
}

// predictions returns a grid of labels. golearn compares classes as text, so where
// the rows' class is a float the predictions must print as it does.
func predictions(name string, labels []string, like []base.Attribute) (base.FixedDataGrid, error) {
	column := newCategory(name, nil).column(labels)
	numeric := !slices.ContainsFunc(labels, func(label string) bool { _, ok := cell.Number(label); return !ok })
	if len(like) == 1 && numeric {
		if float, ok := like[0].(*base.FloatAttribute); ok {
			column = floatColumn(float, func(i int) float64 { value, _ := cell.Number(labels[i]); return value })
		}
	}
	column.isClass = true
	grid, err := newGrid([]gridColumn{column}, len(labels))
	if err != nil {
		return nil, err
	}
	return grid, nil
}

// guard turns a panic of the wrapped classifier, such as KNN's when k exceeds the
// rows, into an error.
func (c *Classifier) guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the wrapped %T failed: %v", c.inner, cause)
		}
	}()
	return call()
}

func (c *Classifier) String() string { return fmt.Sprintf("OTARIClassifier(%T)", c.inner) }
