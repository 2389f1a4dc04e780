package transform

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

func TestGapsAreFilledByDomain(t *testing.T) {
	gap := math.NaN()
	source := mat.NewDense(3, 3, []float64{1, 10, 0, gap, 20, 1, 5, 60, gap})
	target := mat.NewDense(3, 3, []float64{7, gap, 0, 9, gap, 1, gap, gap, 1})
	model := NewModel(Config{Impute: true, Categorical: []int{2}})
	fixture.Check(t, model.Fit(source, target))
	x, y := model.Samples()
	fresh, err := model.TransformTarget(mat.NewDense(1, 3, []float64{gap, gap, gap}))
	fixture.Check(t, err)
	got := []float64{x.Points.At(1, 0), x.Points.At(2, 2), y.Points.At(2, 0), y.Points.At(0, 1), fresh.At(0, 0), fresh.At(0, 1), fresh.At(0, 2)}
	if want := []float64{3, MissingLevel, 8, 30, 8, 30, MissingLevel}; !reflect.DeepEqual(got, want) || !math.IsNaN(source.At(1, 0)) {
		t.Errorf("got %v, want %v", got, want)
	}
	report, _ := model.Report()
	if !reflect.DeepEqual(report.Filled, []Filled{{0, "", 1, 1}, {1, "", 0, 3}, {2, "", 1, 0}}) || !reflect.DeepEqual(report.Uncompared, []int{1}) {
		t.Errorf("got %+v", report)
	}
	if want := []Axis{{0, NoLevel}, {1, NoLevel}, {2, MissingLevel}, {2, 0}, {2, 1}}; !reflect.DeepEqual(model.Axes(), want) {
		t.Errorf("the axes are %v", model.Axes())
	}
}

func TestBadCategories(t *testing.T) {
	points := mat.NewDense(2, 3, []float64{0, 1, 0, 0.5, -2, math.NaN()})
	for want, config := range map[string]Config{
		"0.5 is not a level": {Categorical: []int{0}, Impute: true},
		"-2 is not a level":  {Categorical: []int{1}, Impute: true},
		"NaN is":             {Categorical: []int{2}},
		"but there are 3":    {Categorical: []int{3}, Impute: true},
		"must be distinct":   {Categorical: []int{2, 2}, Impute: true},
		"count from 0":       {Categorical: []int{-1}, Impute: true},
	} {
		sample := Sample{Points: points, Labels: []int{0, 1}}
		_, evaluated := Evaluate(t.Context(), sample, sample, config, Protocol{})
		if err := errors.Join(NewModel(config).Fit(points, points), evaluated); err == nil || strings.Count(err.Error(), want) != 2 {
			t.Errorf("got %v, want %q twice", err, want)
		}
	}
}
