package adapters

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"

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

// TransformGrid is Transform for a grid. The result has the grid's own attributes.
func (a *OTARIAdapter) TransformGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, a.Transform)
}

// InverseTransformGrid is InverseTransform for a grid. The result has the grid's own
// attributes.
func (a *OTARIAdapter) InverseTransformGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, a.InverseTransform)
}

// TransformTargetGrid is TransformTarget for a grid. The result has the grid's own
// attributes.
func (a *OTARIAdapter) TransformTargetGrid(grid base.FixedDataGrid) (*base.DenseInstances, error) {
	return a.mapGrid(grid, func(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
		f, t, points, err := a.targetPoints(frame)
		if err != nil {
			return failed(err)
		}
		return t.replace(f.features, points)
	})
}

func (a *OTARIAdapter) mapGrid(grid base.FixedDataGrid, mapFrame func(dataframe.DataFrame) (dataframe.DataFrame, error)) (*base.DenseInstances, error) {
	frame, err := gridFrame("input", grid)
	if err != nil {
		return nil, err
	}
	mapped, err := mapFrame(frame)
	if err != nil {
		return nil, err
	}
	// golearn's own copy reads a bootstrap view without its row mapping.
	result, attributes := base.NewStructuralCopy(grid), grid.AllAttributes()
	if err := result.Extend(frame.Nrow()); err != nil {
		return nil, err
	}
	from, to, types := base.ResolveAttributes(grid, attributes), base.ResolveAttributes(result, attributes), mapped.Types()
	for k, attribute := range attributes {
		_, float := attribute.(*base.FloatAttribute)
		if !float && types[k] == series.Float {
			return nil, &DataError{Table: "input", Column: attribute.GetName(), Row: -1, Err: fmt.Errorf("%w: a feature must be a float attribute", ErrNotNumeric)}
		}
		for i := range frame.Nrow() {
			if float {
				result.Set(to[k], i, base.PackFloatToBytes(mapped.Elem(i, k).Float()))
			} else {
				result.Set(to[k], i, grid.Get(from[k], i))
			}
		}
	}
	return result, nil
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
	taken := slices.Concat(classNames, c.Keep, []string{c.Label, c.Weight, c.PerplexityColumn})
	c.Features = []string{}
	for _, attribute := range grid.AllAttributes() {
		if _, float := attribute.(*base.FloatAttribute); float && !slices.Contains(taken, attribute.GetName()) {
			c.Features = append(c.Features, attribute.GetName())
		}
	}
	return c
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
