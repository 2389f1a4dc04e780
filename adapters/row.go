package adapters

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/table"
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
	f, sample, err := a.openRow(row, transform.TargetSide)
	if err != nil {
		return Prediction{}, err
	}
	f.ForPrediction().Clean(sample.Points.(*mat.Dense), transform.TargetSide, rows.All(len(f.Features)))
	p, err := f.predict(ctx, sample)
	if err != nil {
		return Prediction{}, err
	} else if a.config.Regression {
		return Prediction{Value: p.Values[0]}, nil
	}
	probabilities := p.Probabilities.RawRowView(0)
	return Prediction{
		Class: f.Classes.Names[floats.MaxIdx(probabilities)], Balanced: f.Classes.Names[p.Balanced[0]],
		Probabilities: probabilities, Novelty: p.Novelty[0], Unknown: p.Unknown[0],
	}, nil
}

// TransformRow is Transform for one row of the mean weight. In [transform.ModelSpace] the
// result has only Numbers, one for each of the Model's Axes.
func (a *OTARIAdapter) TransformRow(ctx context.Context, row Row) (Row, error) {
	return a.transformRow(ctx, row, transform.SourceSide)
}

// InverseTransformRow is InverseTransform for one row, with a result as in TransformRow.
func (a *OTARIAdapter) InverseTransformRow(ctx context.Context, row Row) (Row, error) {
	return a.transformRow(ctx, row, transform.TargetSide)
}

func (a *OTARIAdapter) transformRow(ctx context.Context, row Row, from transform.Side) (Row, error) {
	f, sample, err := a.openRow(row, from)
	if err != nil {
		return Row{}, err
	}
	f.Clean(sample.Points.(*mat.Dense), from, rows.All(len(f.Features)))
	image, err := f.images(ctx, sample, from)
	if err != nil {
		return Row{}, err
	}
	f.SetConstants(image, 1-from, []string{row.Label})
	mapped := Row{Numbers: image.RawRowView(0), Domain: row.Domain, Label: row.Label}
	if len(f.Levels) == 0 || a.config.Space == transform.ModelSpace {
		return mapped, nil
	}
	mapped.Categories = map[string]string{}
	for k, name := range f.Features {
		if l := f.Levels[name]; l != nil {
			mapped.Categories[name], mapped.Numbers[k] = l.Text(int(mapped.Numbers[k]), row.Categories[name]), 0
		}
	}
	return mapped, nil
}

// openRow returns the fit, and a row of one side as its model takes that.
func (a *OTARIAdapter) openRow(row Row, side transform.Side) (f *fit, sample transform.Sample, err error) {
	f, err = a.current()
	if err != nil {
		return nil, sample, err
	}
	t, cells := table.Table{Name: table.Input}, slices.Clone(row.Numbers)
	if cells == nil && len(f.Levels) == len(f.Features) {
		cells = make([]float64, len(f.Features))
	}
	if len(cells) != len(f.Features) {
		return nil, sample, t.Faultf("", -1, "%w: %d numbers for %d features",
			otari.ErrShape, len(cells), len(f.Features))
	}
	for name := range row.Categories {
		if f.Levels[name] == nil {
			nearest := cell.Suggest(name, "", rows.Pick(f.Features, f.Where(f.IsCategory)))
			return nil, sample, t.Faultf(name, -1, "%w among the categories%s", ErrNoColumn, nearest)
		}
	}
	gaps := cell.NAValues(f.Asked.NAValues)
	gapNumbers := gaps.Numbers()
	for k, name := range f.Features {
		if l := f.Levels[name]; l != nil {
			cells[k], _ = l.Level(gaps.Blank([]string{row.Categories[name]})[0], true) // A gap is allowed.
		} else if slices.Contains(gapNumbers, cells[k]) {
			cells[k] = math.NaN()
		}
	}
	sample.Points = mat.NewDense(1, len(cells), cells)
	if row.Label != "" && !a.config.Regression {
		sample.Labels = []int{f.Classes.Find(row.Label)}
	}
	if known := len(f.Domains[side].Names); known > 1 || known == 1 && row.Domain != "" {
		sample.Domains, err = f.DomainsOf(&t, []string{row.Domain}, side)
	}
	return f, sample, err
}
