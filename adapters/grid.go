package adapters

import (
	"context"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/grids"
	"github.com/go-otari/otari/adapters/internal/table"
)

// GridForm is how a grid presents rows to a golearn learner. docs/library.md says which learner needs which.
type GridForm = grids.Form

const (
	// CategoricalClass has the label as a categorical attribute, for KNN and ID3.
	CategoricalClass = grids.CategoricalClass
	// CodedClass has it as a float attribute, for CART. The codes count from 0 in the
	// order of ClassesByCode. A missing label is −1, and a new class follows the last.
	CodedClass = grids.CodedClass
	// NumericClass has the label's own number, for regression, or NaN if it is unknown. It
	// leaves out the features that would make least squares singular: those that are constant in
	// the target and, in the model's space, one level of each category.
	NumericClass = grids.NumericClass
	// Liblinear is CodedClass for LogisticRegression and LinearSVC. They fit no intercept, and
	// predict as if negative features were 0, so this adds a feature of 1 and splits each of
	// the others into its positive and its negative part.
	Liblinear = grids.Liblinear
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
	if err == nil {
		err = f.CheckUnits(t)
	}
	if err == nil && a.config.grid() == NumericClass && t.Has(f.Label) {
		_, err = t.Matrix(false, f.Label) // A regression would train on a gap, and predict NaN.
	}
	if err != nil {
		return nil, err
	}
	return f.grids.Instances(t, a.config.grid())
}

// TargetInstances is Instances for a frame from the target's domain, fitted or new. It
// first applies TransformTarget, so the grid has the units of mapped frames in any Space.
func (a *OTARIAdapter) TargetInstances(frame dataframe.DataFrame) (*base.DenseInstances, error) {
	f, t, err := a.reopen(a.TransformTarget(frame))
	if err != nil {
		return nil, err
	}
	return f.grids.Instances(t, a.config.grid())
}

// reopen is open, for the result of a map.
func (a *OTARIAdapter) reopen(mapped dataframe.DataFrame, err error) (*fit, *table.Table, error) {
	if err != nil {
		return nil, nil, err
	}
	return a.open(mapped)
}

// ClassesByCode returns the source's classes in the order of their codes in a grid, or nil.
// They are sorted, numbers by size, so the labels 0, 1, 2, … are their own codes.
func (a *OTARIAdapter) ClassesByCode() []string {
	f, _ := a.current()
	return f.Classes.Sorted()
}

// Labels returns what a learner predicted, after training on Instances, as the source spells
// its labels. It turns codes back, and gives a NumericClass all its digits.
func (a *OTARIAdapter) Labels(predicted base.FixedDataGrid) ([]string, error) {
	f, err := a.current()
	if err != nil {
		return nil, err
	}
	return f.grids.Labels(predicted, a.config.grid())
}

// FitGrid is Fit for golearn's grids, views included. Without a Label in the Config
// it takes the source's class attribute. The other attributes get their roles as a frame's columns do.
func (a *OTARIAdapter) FitGrid(source, target base.FixedDataGrid) error {
	return a.FitGridContext(context.Background(), source, target)
}

// FitGridContext is like FitGrid, with cancellation.
func (a *OTARIAdapter) FitGridContext(ctx context.Context, source, target base.FixedDataGrid) error {
	x, err := grids.Frame(table.Source, source)
	if err != nil {
		return err
	}
	config := a.config.withColumns(a.config.columns().ForGrid(grids.Classes(source)))
	y, err := grids.Target(target, config.learnedLabel())
	if err != nil {
		return err
	}
	return a.fit(ctx, config, x, y)
}

// TransformGrid is Transform for a grid. The result has the grid's own attributes, except that a categorical one
// is that which this fit's grids share, so that they fit together. A category in the model's space is floats. The
// Label is the class, and is unknown if the grid lacks it.
func (a *OTARIAdapter) TransformGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, a.Transform)
}

// InverseTransformGrid is InverseTransform for a grid, with attributes as in TransformGrid.
func (a *OTARIAdapter) InverseTransformGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, a.InverseTransform)
}

// TransformTargetGrid is TransformTarget for a grid, with attributes as in TransformGrid.
func (a *OTARIAdapter) TransformTargetGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, func(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
		return a.transformTarget(context.Background(), frame, false)
	})
}

type mapping func(dataframe.DataFrame) (dataframe.DataFrame, error)

func (a *OTARIAdapter) mapGrid(grid base.FixedDataGrid, apply mapping) (*base.DenseInstances, error) {
	frame, err := grids.Frame(table.Input, grid)
	if err != nil {
		return nil, err
	}
	f, t, err := a.reopen(apply(frame))
	if err != nil {
		return nil, err
	}
	return f.grids.Like(grid, t)
}
