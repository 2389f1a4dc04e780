package adapters

import (
	"context"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// SourceClasses classifies the fitted source's rows by a column of the fitted target. The frame has the
// likeliest class under that column's name, and each class's probability.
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
