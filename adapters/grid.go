package adapters

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// FitGrid is Fit for golearn's grids, views included. Without a Label in the Config
// it takes the source's class attribute, and without Features its other float ones.
func (a *OTARIAdapter) FitGrid(source, target base.FixedDataGrid) error {
	return a.FitGridContext(context.Background(), source, target)
}

// FitGridContext is like FitGrid, with cancellation.
func (a *OTARIAdapter) FitGridContext(ctx context.Context, source, target base.FixedDataGrid) error {
	sourceFrame, err := gridFrame("source", source)
	if err != nil {
		return err
	}
	targetFrame, err := gridFrame("target", target)
	if err != nil {
		return err
	}
	return a.fit(ctx, a.config.forGrid(source), sourceFrame, targetFrame)
}

// TransformGrid is Transform for a grid. The result has the grid's own attributes, except
// that a category has the one that this fit's grids share or, in the model's space, floats.
func (a *OTARIAdapter) TransformGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, a.Transform)
}

// InverseTransformGrid is InverseTransform for a grid, with attributes as in TransformGrid.
func (a *OTARIAdapter) InverseTransformGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, a.InverseTransform)
}

// TransformTargetGrid is TransformTarget for a grid, with attributes as in TransformGrid.
func (a *OTARIAdapter) TransformTargetGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, func(frame dataframe.DataFrame) (dataframe.DataFrame, error) { return a.transformTarget(frame, false) })
}

func (a *OTARIAdapter) mapGrid(grid base.FixedDataGrid, mapFrame func(dataframe.DataFrame) (dataframe.DataFrame, error)) (*base.DenseInstances, error) {
	frame, err := gridFrame("input", grid)
	if err != nil {
		return nil, err
	}
	if frame, err = mapFrame(frame); err != nil {
		return nil, err
	}
	f, t, err := a.open(frame)
	if err != nil {
		return nil, err
	}
	var (
		own, columns = map[string]base.Attribute{}, []gridColumn{}
		features     = cell.NewColumns(f.features...)
	)
	for _, attribute := range grid.AllAttributes() {
		own[attribute.GetName()] = attribute
	}
	for k, name := range t.names {
		attribute, value := own[name], func(i int) float64 { return frame.Elem(i, k).Float() }
		_, float := attribute.(*base.FloatAttribute)
		feature, isFeature := features.Find(name)
		isCategory := isFeature && f.levels[f.features[feature]] != nil
		var column gridColumn
		switch {
		case float && t.types[k] == series.Float:
			column = floatColumn(attribute, value)
		case attribute == nil && t.types[k] != series.Float:
			column = f.attributes[f.features[feature]].column(t.texts(name))
		case attribute == nil || isCategory && t.types[k] == series.Float:
			column = floatColumn(base.NewFloatAttribute(name), value)
		case isCategory && attribute.GetType() != base.BinaryType:
			column = f.attributes[f.features[feature]].column(t.texts(name))
		case isCategory:
			if column, err = binaryColumn(attribute, t); err != nil {
				return nil, err
			}
		case t.types[k] == series.Float:
			return nil, t.fault(name, -1, fmt.Errorf("%w: a feature must be a float attribute", ErrNotNumeric))
		default: // golearn's own copy reads a bootstrap view without its row mapping.
			spec := base.ResolveAttributes(grid, []base.Attribute{attribute})[0]
			column = gridColumn{attribute: attribute, cell: func(i int) []byte { return grid.Get(spec, i) }}
		}
		column.isClass = slices.ContainsFunc(grid.AllClassAttributes(), func(class base.Attribute) bool { return class.GetName() == name })
		columns = append(columns, column)
	}
	return f.build(columns, frame.Nrow())
}

func binaryColumn(attribute base.Attribute, t *table) (gridColumn, error) {
	texts := t.texts(attribute.GetName())
	if i := slices.IndexFunc(texts, func(text string) bool { return text != "0" && text != "1" }); i >= 0 {
		return gridColumn{}, t.fault(attribute.GetName(), i, fmt.Errorf("a binary attribute cannot hold the level %q", texts[i]))
	}
	return gridColumn{attribute: attribute, cell: func(i int) []byte { return attribute.GetSysValFromString(texts[i]) }}, nil
}

// forGrid completes the columns from a grid's attributes.
func (c Config) forGrid(grid base.FixedDataGrid) Config {
	var classNames []string
	for _, attribute := range grid.AllClassAttributes() {
		classNames = append(classNames, attribute.GetName())
	}
	if c.Label == "" && len(classNames) == 1 {
		c.Label = classNames[0]
	}
	if c.Features != nil {
		return c
	}
	if c.SharedFeatures { // The target has a say too.
		c.Keep = slices.Concat(c.Keep, classNames)
		return c
	}
	taken := slices.Concat(classNames, c.Keep, []string{c.Label, c.Weight, c.PerplexityColumn})
	c.Features = []string{}
	for _, attribute := range grid.AllAttributes() {
		if _, float := attribute.(*base.FloatAttribute); float && !slices.Contains(taken, attribute.GetName()) {
			c.Features = append(c.Features, attribute.GetName())
		}
	}
	return c
}

func gridTable(name string, grid base.FixedDataGrid) (*table, error) {
	frame, err := gridFrame(name, grid)
	if err != nil {
		return nil, err
	}
	return newTable(name, frame)
}

// gridFrame copies a grid, with a column for each attribute in order. It reads by
// Get, since MapOverRows ignores the row mapping of some views.
func gridFrame(name string, grid base.FixedDataGrid) (dataframe.DataFrame, error) {
	if dense, ok := grid.(*base.DenseInstances); grid == nil || ok && dense == nil || len(grid.AllAttributes()) == 0 {
		return failed(&DataError{Table: name, Row: -1, Err: fmt.Errorf("%w: the grid is empty", otari.ErrEmpty)})
	}
	var (
		columns []series.Series
		names   []string
	)
	_, rows := grid.Size()
	for _, attribute := range grid.AllAttributes() {
		spec, err := grid.GetAttribute(attribute)
		if err != nil {
			return failed(&DataError{Table: name, Column: attribute.GetName(), Row: -1, Err: err})
		}
		names = append(names, attribute.GetName())
		if _, float := attribute.(*base.FloatAttribute); float {
			values := make([]float64, rows)
			for i := range values {
				values[i] = base.UnpackBytesToFloat(grid.Get(spec, i))
			}
			columns = append(columns, series.Floats(values))
			continue
		}
		texts := make([]string, rows)
		// A categorical attribute with no values, as for rows yet to be labeled, cannot be read.
		if categorical, ok := attribute.(*base.CategoricalAttribute); !ok || len(categorical.GetValues()) > 0 {
			for i := range texts {
				texts[i] = attribute.GetStringFromSysVal(grid.Get(spec, i))
			}
		}
		columns = append(columns, series.Strings(texts))
	}
	for k := range columns {
		columns[k].Name = names[k]
	}
	frame := dataframe.New(columns...)
	return frame, frame.SetNames(names...) // New renames duplicates, which must be an error.
}
