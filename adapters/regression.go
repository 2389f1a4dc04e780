package adapters

import (
	"context"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/transform"
)

// relabels reports whether the target's labels can change those of the mapped source.
func (f *fit) relabels() bool { return f.regression && f.model.Config().SemiSupervised }

// relabel returns the mapped frame of a sample, with its label as the target's labels would have it.
func (f *fit) relabel(ctx context.Context, frame dataframe.DataFrame, sample transform.Sample) (dataframe.DataFrame, error) {
	t, err := newTable("input", frame)
	if err != nil {
		return failed(err)
	}
	sample.Values, err = f.values(t)
	if err != nil {
		return failed(err)
	}
	if sample.Values == nil {
		return frame, nil
	}
	changed, err := f.model.MappedValues(ctx, sample)
	if err != nil {
		return failed(f.explain(err, t.name))
	}
	if floats.Same(changed, sample.Values) {
		return frame, nil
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
