package adapters

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Instances returns the features and label of a frame as a golearn grid, in the form that
// the Config's Grid chooses. It does not map them: it is for mapped frames, and
// TargetInstances is for the target's. All grids from one fit have the same layout, whatever
// the order of their frames' columns or classes, so golearn's KNN takes its fast path.
//
// A missing label, and every row of a frame without the label column, has the class "NaN". If
// the adapter has no Label, the grid has no class. In the data's units a category is a
// categorical attribute, which only golearn's ID3 trees read.
//
// golearn accepts two grids together only if they list the same classes and levels, so the
// grids share those attributes. A frame that brings a new one adds to them,
// which must not happen while another goroutine is using a grid.
func (a *OTARIAdapter) Instances(frame dataframe.DataFrame) (*base.DenseInstances, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return nil, err
	}
	if err := f.checkUnits(t); err != nil {
		return nil, err
	}
	if a.config.grid() == NumericClass && t.has(f.label) {
		if _, err := t.matrix([]string{f.label}); err != nil {
			return nil, err // A regression would train on the gap, and predict NaN.
		}
	}
	return a.instances(f, t)
}

// TargetInstances is Instances for a frame from the target's domain, fitted or new. It
// first applies TransformTarget, so the grid has the units of mapped frames in any Space.
func (a *OTARIAdapter) TargetInstances(frame dataframe.DataFrame) (*base.DenseInstances, error) {
	f, t, err := a.openTarget(frame)
	if err != nil {
		return nil, err
	}
	return a.instances(f, t)
}

func (a *OTARIAdapter) instances(f *fit, t *table) (*base.DenseInstances, error) {
	l, err := f.layout(a.config.grid())
	if err != nil {
		return nil, err
	}
	return l.grid(t, f.classNames(t))
}

// ClassesByCode returns the source's classes in the order of their codes in a grid, or nil.
// They are sorted, numbers by size, so the labels 0, 1, 2, … are their own codes.
func (a *OTARIAdapter) ClassesByCode() []string {
	if f := a.fitted.Load(); f != nil {
		return slices.Clone(f.codes().names)
	}
	return nil
}

// Labels returns what a learner predicted, after training on Instances, as the source spells
// its labels. It turns codes back, and gives a NumericClass all its digits.
func (a *OTARIAdapter) Labels(predicted base.FixedDataGrid) ([]string, error) {
	f := a.fitted.Load()
	if f == nil {
		return nil, transform.ErrNotFitted
	}
	t, err := gridTable("input", predicted)
	if err != nil {
		return nil, err
	}
	classes := predicted.AllClassAttributes()
	if len(classes) != 1 {
		return nil, t.fault("", -1, fmt.Errorf("%w: the grid has %d class attributes, not one", otari.ErrShape, len(classes)))
	}
	column := classes[0].GetName()
	labels := t.texts(column)
	if _, float := classes[0].(*base.FloatAttribute); !float || !a.config.grid().coded() {
		return labels, nil
	}
	names := f.codes().names
	for i, text := range labels {
		switch code, err := strconv.Atoi(text); {
		case err != nil || code < -1 || code >= len(names):
			return nil, t.fault(column, i, fmt.Errorf("%s is not the code of one of the %d classes", text, len(names)))
		case code == -1:
			labels[i] = unknownClass
		default:
			labels[i] = names[code]
		}
	}
	return labels, nil
}

// openTarget is open for a frame that must first go through TransformTarget.
func (a *OTARIAdapter) openTarget(frame dataframe.DataFrame) (*fit, *table, error) {
	frame, err := a.TransformTarget(frame)
	if err != nil {
		return nil, nil, err
	}
	return a.open(frame)
}

// classNames returns a table's labels as the source spells them.
func (f *fit) classNames(t *table) []string {
	labels := slices.Repeat([]string{unknownClass}, t.frame.Nrow())
	if f.label == "" || !t.has(f.label) {
		return labels
	}
	texts := t.texts(f.label)
	for i, code := range f.classes.encode(texts) {
		if code == len(f.classes.names) {
			labels[i] = texts[i]
		} else if code >= 0 {
			labels[i] = f.classes.names[code]
		}
	}
	return labels
}
