package adapters

import (
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/transform"
)

// withLevel returns a mapped frame whose label is at the target's level, if the fit has found another.
func (f *fit) withLevel(frame dataframe.DataFrame, err error) (dataframe.DataFrame, error) {
	if err != nil || !f.regression || !f.model.Config().SemiSupervised {
		return frame, err
	}
	t, err := newTable("input", frame)
	if err != nil {
		return failed(err)
	}
	values, err := f.values(t)
	if err != nil {
		return failed(err)
	}
	changed, err := f.model.TransformValues(values)
	if probe, _ := f.model.TransformValues([]float64{0, 1}); values == nil || slices.Equal(probe, []float64{0, 1}) {
		return frame, err
	}
	return t.replace([]string{f.label}, [][]newColumn{{{Series: series.New(changed, series.Float, f.label)}}}, false)
}

// valueAnswers is answers for a regression.
func (f *fit) valueAnswers(t *table, sample *transform.Sample, baseline string) (theirs []float64, err error) {
	sample.Values, err = f.values(t)
	if err != nil || baseline == "" {
		return nil, err
	}
	m, err := t.matrix([]string{baseline})
	if err != nil {
		return nil, err
	}
	return m.RawMatrix().Data, nil
}
