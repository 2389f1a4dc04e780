package adapters

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// Row is a single row, for a service that has no use for frames.
type Row struct {
	// Numbers has a value for each of the adapter's Features, in their order. Those of
	// categories are not read. With Impute a gap is NaN.
	Numbers []float64
	// Categories holds the level of each category, by the feature's name. One that is left out is missing.
	Categories map[string]string
	// Domain is needed if the fitted side had several. Label may name a source row's class.
	Domain, Label string
}

// Prediction is that for a single row. See [transform.Predictions].
type Prediction struct {
	// Value is the prediction of a Regression, which has none of the rest.
	Value float64 `json:"value"`
	Class string  `json:"class"`
	// Balanced is the class that PredictBalanced picks.
	Balanced string `json:"balanced"`
	// Probabilities are in the order of the adapter's Classes.
	Probabilities []float64 `json:"probabilities"`
	Novelty       float64   `json:"novelty"`
	Unknown       bool      `json:"unknown"`
}

// PredictRow is Predict for one row, and much faster than a frame of one.
func (a *OTARIAdapter) PredictRow(ctx context.Context, row Row) (Prediction, error) {
	f, sample, err := a.openRow(row, targetSide)
	if err != nil {
		return Prediction{}, err
	}
	p, err := f.predict(ctx, sample)
	if err != nil {
		return Prediction{}, err
	} else if f.regression {
		return Prediction{Value: p.Values[0]}, nil
	}
	probabilities := p.Probabilities.RawRowView(0)
	return Prediction{
		Class: f.classes.names[floats.MaxIdx(probabilities)], Balanced: f.classes.names[p.Balanced[0]],
		Probabilities: probabilities, Novelty: p.Novelty[0], Unknown: p.Unknown[0],
	}, nil
}

// TransformRow is Transform for one row of the mean weight. In [transform.ModelSpace] the
// result has only Numbers, one for each of the Model's Axes.
func (a *OTARIAdapter) TransformRow(ctx context.Context, row Row) (Row, error) {
	return a.transformRow(ctx, row, sourceSide, (*transform.Model).TransformContext)
}

// InverseTransformRow is InverseTransform for one row, with a result as in TransformRow.
func (a *OTARIAdapter) InverseTransformRow(ctx context.Context, row Row) (Row, error) {
	return a.transformRow(ctx, row, targetSide, (*transform.Model).InverseTransformContext)
}

func (a *OTARIAdapter) transformRow(ctx context.Context, row Row, side int, apply mapping) (Row, error) {
	f, sample, err := a.openRow(row, side)
	if err != nil {
		return Row{}, err
	}
	image, err := apply(f.model, ctx, sample)
	if err != nil {
		return Row{}, f.explain(err, "input")
	}
	mapped := Row{Numbers: image.RawRowView(0), Domain: row.Domain, Label: row.Label}
	if len(f.levels) == 0 || a.config.Space == transform.ModelSpace {
		return mapped, nil
	}
	mapped.Categories = map[string]string{}
	for _, k := range f.categories() {
		name := f.features[k]
		mapped.Categories[name], mapped.Numbers[k] = f.levels[name].text(int(mapped.Numbers[k]), row.Categories[name]), 0
	}
	return mapped, nil
}

// openRow returns the fit, and a row of one side as its model takes that.
func (a *OTARIAdapter) openRow(row Row, side int) (f *fit, sample transform.Sample, err error) {
	f = a.fitted.Load()
	if f == nil {
		return nil, sample, transform.ErrNotFitted
	}
	t, cells := table{name: "input"}, row.Numbers
	if cells == nil && len(f.levels) == len(f.features) {
		cells = make([]float64, len(f.features))
	}
	if len(cells) != len(f.features) {
		return nil, sample, t.fault("", -1, fmt.Errorf("%w: %d numbers for %d features", otari.ErrShape, len(cells), len(f.features)))
	}
	for name := range row.Categories {
		if f.levels[name] == nil {
			return nil, sample, t.fault(name, -1, fmt.Errorf("%w among the categories%s", ErrNoColumn, cell.Suggest(name, "", rows.Pick(f.features, f.categories()))))
		}
	}
	if len(f.levels) > 0 {
		cells = slices.Clone(cells)
		for _, k := range f.categories() {
			cells[k], _ = f.levels[f.features[k]].level(row.Categories[f.features[k]], true) // A gap is allowed.
		}
	}
	sample.Points = mat.NewDense(1, len(cells), cells)
	if row.Label != "" && !f.regression {
		sample.Labels = []int{f.classes.find(row.Label)}
	}
	if known := len(f.domains[side].names); known > 1 || known == 1 && row.Domain != "" {
		sample.Domains, err = f.encodeDomains(&t, []string{row.Domain}, side)
	}
	return f, sample, err
}
