package transform

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

func TestWhatLabelsTaughtIsSaved(t *testing.T) {
	source, target := cloudOf(1, []int{80, 80}, 4, 2), cloudOf(2, []int{80, 80, 40}, 4, 2, 1)
	later := Sample{Points: cloudOf(3, []int{30, 30, 30}, 4, 2, 1).Points}
	copy(target.Labels[50:], slices.Repeat([]int{-1}, 150))
	for _, domains := range [][]int{nil, slices.Repeat([]int{0, 1}, 100)} {
		if target.Domains = domains; domains != nil {
			later.Domains = domains[:90]
		}
		model := NewModel(Config{SemiSupervised: true})
		fixture.Check(t, model.FitContext(t.Context(), source, target))
		loaded, err := Load(bytes.NewReader(savedBytes(t, model)), LoadOptions{})
		fixture.Check(t, err)
		var predictions [2]Predictions
		var baselines [2]Baseline
		for k, m := range []*Model{model, loaded} {
			verdict, err := m.Verdict(t.Context(), nil, nil)
			fixture.Check(t, err)
			baselines[k] = *verdict.Baseline
			predictions[k], err = m.Predict(t.Context(), later)
			fixture.Check(t, err)
		}
		if !mat.Equal(predictions[0].Probabilities, predictions[1].Probabilities) || !slices.Equal(predictions[0].Novelty, predictions[1].Novelty) {
			t.Error("the loaded model predicts otherwise")
		}
		if baselines[0] != baselines[1] {
			t.Errorf("the verdict was %+v, and is %+v", baselines[0], baselines[1])
		}
	}
}

func TestACopyOfALabeledPointDoesNotHideItsLabel(t *testing.T) {
	source, target := cloudOf(1, []int{50, 50}, 4, 6), cloudOf(2, []int{50, 50}, 4, 6, 1)
	wrong := 1 - target.Labels[0]
	twice := Sample{Points: rows.Take(target.Points.(*mat.Dense), append(rows.All(100), 0)), Labels: append(target.Labels, wrong)}
	twice.Labels[0] = -1
	model := NewModel(Config{SemiSupervised: true})
	fixture.Check(t, model.FitContext(t.Context(), source, twice))
	p, err := model.Predict(t.Context(), twice)
	fixture.Check(t, err)
	if got := p.Probabilities.At(100, wrong); got <= 0.5 {
		t.Errorf("the label has a probability of %.2f", got)
	}
}

func TestRegressionHandsOnWhatItsLabelsTeach(t *testing.T) {
	source, target := people(1, 400, 20, 80), people(2, 400, 20, 80)
	source.Domains, target.Domains = nil, nil
	bend := func(ages []float64) (bent []float64) {
		for _, age := range ages {
			bent = append(bent, age+math.Abs(age-50)-15)
		}
		return bent
	}
	values := bend(target.Values)
	target.Values = slices.Concat(values[:150], slices.Repeat([]float64{math.NaN()}, 250))
	model, _ := fitAndLoad(t, Config{Regression: true, SemiSupervised: true}, source, target)
	p, err := model.Predict(t.Context(), target)
	fixture.Check(t, err)
	if !slices.Equal(p.Values[:150], values[:150]) {
		t.Error("labeled points lost their values")
	}
	mapped, err := model.MappedValues(t.Context(), source)
	fixture.Check(t, err)
	// The bend alone is an error of 8.7, and the features' noise one of about 4.
	for name, off := range map[string]float64{
		"predicted": floats.Distance(p.Values[150:], values[150:], 2) / math.Sqrt(250),
		"mapped":    floats.Distance(mapped, bend(source.Values), 2) / math.Sqrt(400),
	} {
		if off > 6 {
			t.Errorf("the %s values are off by %.1f", name, off)
		}
	}
}
