package adapters

import (
	"context"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform"
)

// TargetClasses classifies the fitted target's rows, as [transform.Model.TargetProbabilities]
// does. The frame has the likeliest class under the Label's name, and for each class c its
// probability, in a column such as "label=c".
//
// Deprecated: Give the target to [OTARIAdapter.Predict], which also takes new rows.
func (a *OTARIAdapter) TargetClasses(ctx context.Context) (dataframe.DataFrame, error) {
	f := a.fitted.Load()
	if f == nil {
		return failed(transform.ErrNotFitted)
	}
	probabilities, err := f.model.TargetProbabilities(ctx)
	if err != nil {
		return failed(f.explain(err, "source"))
	}
	return classFrame(f.label, f.classes, probabilities), nil
}

// SourceClasses is the reverse of TargetClasses: it classifies the fitted source's
// rows by a column of the fitted target.
func (a *OTARIAdapter) SourceClasses(ctx context.Context, target dataframe.DataFrame, column string) (dataframe.DataFrame, error) {
	f, t, err := a.open(target)
	if err != nil {
		return failed(err)
	}
	if _, err := t.find(column); err != nil {
		return failed(err)
	}
	c := collect(t.texts(column))
	probabilities, err := f.model.SourceProbabilities(ctx, c.encode(t.texts(column)))
	if err != nil {
		return failed((&schema{label: column}).explain(err, t.name))
	}
	return classFrame(column, c, probabilities), nil
}

func classFrame(label string, c *vocabulary, probabilities *mat.Dense) dataframe.DataFrame {
	likeliest := make([]string, probabilities.RawMatrix().Rows)
	for i := range likeliest {
		likeliest[i] = c.names[floats.MaxIdx(probabilities.RawRowView(i))]
	}
	columns := []series.Series{series.New(likeliest, series.String, label)}
	for code, name := range c.names {
		columns = append(columns, series.New(mat.Col(nil, code, probabilities), series.Float, label+"="+name))
	}
	return dataframe.New(columns...)
}
