package adapters

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

func TestRowsAreFramesOfOne(t *testing.T) {
	source, target := differing()
	adapter := NewOTARIAdapter(Config{Label: "label", Refine: true, SharedFeatures: true, AutoCategorical: true, Keep: []string{"id"}})
	fixture.Check(t, adapter.Fit(source, target))
	features := adapter.Features()
	frame, row := csv("x,y,label|12,13,b"), Row{Numbers: make([]float64, len(features)), Label: "b"}
	row.Numbers[0], row.Numbers[1] = 12, 13
	forward, _ := adapter.Transform(frame)
	inverse, _ := adapter.InverseTransform(frame)
	classes, err := adapter.Predict(t.Context(), frame)
	fixture.Check(t, err)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for want, apply := range map[*dataframe.DataFrame]func(context.Context, Row) (Row, error){&forward: adapter.TransformRow, &inverse: adapter.InverseTransformRow} {
				got, err := apply(t.Context(), row)
				for k, name := range features {
					if err != nil || slices.Contains(want.Names(), name) && want.Col(name).Elem(0).String() != got.Categories[name] && want.Col(name).Float()[0] != got.Numbers[k] {
						t.Errorf("%s: got %v, %v; want %v", name, got, err, want)
					}
				}
			}
			p, err := adapter.PredictRow(t.Context(), row)
			if err != nil || p.Class != classes.Elem(0, 0).String() || p.Probabilities[1] != classes.Col("label=b").Float()[0] || p.Novelty != classes.Col("novelty").Float()[0] {
				t.Errorf("got %+v, %v; want %v", p, err, classes)
			}
		})
	}
	group.Wait()
	for want, bad := range map[error]Row{
		otari.ErrShape: {Numbers: []float64{1}}, otari.ErrNotFinite: {Numbers: slices.Repeat([]float64{math.NaN()}, len(features))},
		ErrNoColumn: {Numbers: row.Numbers, Categories: map[string]string{"kinds": "p"}},
	} {
		if _, err := adapter.PredictRow(t.Context(), bad); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestModelsOfEveryReleasePredictAndUpdate(t *testing.T) {
	for _, name := range []string{"v1-refined", "v1-exact", "v2-refined"} {
		adapter, err := LoadFile(filepath.Join("testdata", name+".otari"), transform.LoadOptions{})
		fixture.Check(t, err)
		fitted, err := adapter.Model().TargetProbabilities(t.Context())
		fixture.Check(t, err)
		var want []string
		for j := range fitted.RawMatrix().Rows {
			want = append(want, adapter.Classes()[floats.MaxIdx(fitted.RawRowView(j))])
		}
		_, target := adapter.Model().Samples()
		near := fixture.Affine(target.Points, 1, 0.01)
		batch := dataframe.New(series.New(mat.Col(nil, 0, near), series.Float, "x"), series.New(mat.Col(nil, 1, near), series.Float, "y"))
		updated, err := adapter.Update(t.Context(), batch)
		fixture.Check(t, err)
		for _, a := range []*OTARIAdapter{adapter, updated} {
			classes, err := a.Predict(t.Context(), batch)
			if err != nil || !slices.Equal(classes.Col("label").Records(), want) {
				t.Errorf("%s: got %v, %v; want %v", name, classes, err, want)
			}
		}
	}
}

// BenchmarkRow compares the calls for one row with those for a frame of one.
func BenchmarkRow(b *testing.B) {
	read := func(name string) dataframe.DataFrame {
		return dataframe.LoadRecords(fixture.Records(b, fixture.Shared(b, "data/gas/"+name+".csv.gz")))
	}
	source, adapter := read("batch1"), NewOTARIAdapter(Config{Label: "label", Refine: true})
	fixture.Check(b, adapter.Fit(source, read("batch2")))
	m, err := adapter.Matrices(source, read("batch3"))
	fixture.Check(b, err)
	ctx, ofSource, ofTarget := b.Context(), Row{Numbers: mat.Row(nil, 5, m.Source.Points)}, Row{Numbers: mat.Row(nil, 5, m.Target.Points)}
	frameOf := func(row Row) dataframe.DataFrame {
		var columns []series.Series
		for k, name := range m.Features {
			columns = append(columns, series.New(row.Numbers[k:k+1], series.Float, name))
		}
		return dataframe.New(columns...)
	}
	for name, call := range map[string]func() error{
		"predict/row":     func() error { _, err := adapter.PredictRow(ctx, ofTarget); return err },
		"predict/frame":   func() error { _, err := adapter.Predict(ctx, frameOf(ofTarget)); return err },
		"transform/row":   func() error { _, err := adapter.TransformRow(ctx, ofSource); return err },
		"transform/frame": func() error { _, err := adapter.Transform(frameOf(ofSource)); return err },
		"inverse/row":     func() error { _, err := adapter.InverseTransformRow(ctx, ofTarget); return err },
		"inverse/frame":   func() error { _, err := adapter.InverseTransform(frameOf(ofTarget)); return err },
	} {
		b.Run(name, func(b *testing.B) {
			fixture.Check(b, call()) // The first prepares the others.
			b.ReportAllocs()
			for b.Loop() {
				fixture.Check(b, call())
			}
		})
	}
}
