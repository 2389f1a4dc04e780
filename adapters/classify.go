package adapters

import (
	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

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
