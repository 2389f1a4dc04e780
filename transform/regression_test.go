package transform

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

// people have a uniform age for their value, which each of 8 features follows. Each pair of bounds is a site.
func people(seed uint64, count int, bounds ...float64) Sample {
	random, slopes := rand.New(rand.NewPCG(seed, 0)), fixture.Points(fixture.Gaussian, 99, 1, 8).RawRowView(0)
	cells := mat.NewDense(count, 8, nil)
	s := Sample{Points: cells}
	for i := range count {
		site := i % (len(bounds) - 1)
		s.Values, s.Domains = append(s.Values, bounds[site]+(bounds[site+1]-bounds[site])*random.Float64()), append(s.Domains, site)
		for k, slope := range slopes {
			cells.Set(i, k, slope*(s.Values[i]-50)/15+0.5*random.NormFloat64())
		}
	}
	return s
}

// adaptedError returns the RMSE on the target of ridge regression of the mapped source.
func adaptedError(t *testing.T, config Config, source, target Sample) (*Model, float64) {
	config.Regression = true
	model := NewModel(config)
	images, err := model.FitTransformContext(t.Context(), source, target)
	fixture.Check(t, err)
	values, err := model.TransformValues(source.Values)
	fixture.Check(t, err)
	target.Points, err = model.TransformTarget(target)
	fixture.Check(t, err)
	return model, rmse(t, images, values, target)
}

func TestRegressionLeavesAPopulationAlone(t *testing.T) {
	fixture.Slow(t)
	for seed := range uint64(5) {
		for name, bounds := range map[string][2][]float64{
			"a part": {{20, 80}, {60, 80}}, "source sites": {{20, 40, 60, 80}, {20, 80}}, "target sites": {{20, 80}, {20, 40, 60, 80}},
		} {
			source, target := people(2*seed, 300, bounds[0]...), people(2*seed+1, 300, bounds[1]...)
			model, got := adaptedError(t, Config{}, source, target)
			v, err := model.Verdict(t.Context(), nil, nil)
			fixture.Check(t, err)
			if none := rmse(t, source.Points, source.Values, target); !(got < 1.25*none) || name == "a part" && (!strings.Contains(v.Summary, "lies within the source") || v.Movement.RMS > 0.5) {
				t.Errorf("%s, seed %d: the RMSE is %.2f, and %.2f without adaptation: %v", name, seed, got, none, v)
			}
		}
	}
}

func TestRegressionPassesOverGaps(t *testing.T) {
	draw := func(seed uint64) Sample {
		s := sloped(seed, 300, 4)
		for i := range s.Values {
			s.Values[i] = 3*s.Points.At(i, 0) - 2*s.Points.At(i, 1) + 0.1*s.Points.At(i, 3)*s.Points.At(i, 2)
		}
		return s
	}
	for seed := range uint64(5) {
		for offset, empty := range map[float64]int{0: 4, 100: 6} {
			source, whole := draw(2*seed), draw(2*seed+1)
			whole.Points = changed(whole, func(_, k int, v float64) float64 { return v + offset*float64(1-min(k, 1)) }).Points
			target := changed(whole, func(i, k int, v float64) float64 {
				return map[bool]float64{true: math.NaN(), false: v}[k == 0 && i%10 < empty]
			})
			_, images := fitTransform(t, Config{Regression: true, Impute: true}, source.Points, target.Points)
			// Where the column has moved, its new mean is known only to within that of 120 rows.
			if got := rmse(t, images, source.Values, whole); !(got < map[float64]float64{0: 0.14, 100: 0.9}[offset]) {
				t.Errorf("seed %d, offset %g: the RMSE is %.2f", seed, offset, got)
			}
		}
	}
}

func TestRegressionDoesNotStretchByOneRow(t *testing.T) {
	source, target := sloped(1, 300, 4), sloped(2, 300, 4)
	source.Points = changed(source, func(i, k int, v float64) float64 {
		return map[bool]float64{true: v, false: 0.001 * float64(1-min(i, 1))}[k < 3]
	}).Points
	target.Points = changed(target, func(_, k int, v float64) float64 { return map[bool]float64{true: v, false: 10 + 3*v}[k < 3] }).Points
	model, _ := adaptedError(t, Config{}, source, target)
	image, err := model.Transform(mat.NewDense(1, 4, []float64{0, 0, 0, 1}))
	if err != nil || !(math.Abs(image.At(0, 3)-11) < 1) {
		t.Errorf("got %v, %v", image, err)
	}
}

func TestRegressionLearnsFromLabelsAndKeepsThem(t *testing.T) {
	source, target := people(1, 300, 20, 80), people(2, 300, 20, 80)
	source.Domains, target.Domains = nil, nil
	floats.AddConst(15, target.Values)
	asked, err := Suggest(t.Context(), source, Sample{Points: target.Points}, Config{Regression: true}, 20)
	fixture.Check(t, err)
	seen := Sample{Points: target.Points, Values: slices.Repeat([]float64{math.NaN()}, 300)}
	for _, j := range asked {
		seen.Values[j] = target.Values[j]
	}
	fitted := NewModel(Config{Regression: true, SemiSupervised: true})
	fixture.Check(t, fitted.FitContext(t.Context(), source, seen))
	var file bytes.Buffer
	fixture.Check(t, fitted.Save(&file))
	model, err := Load(&file, LoadOptions{})
	fixture.Check(t, err)
	p, err := model.Predict(t.Context(), target)
	fixture.Check(t, err)
	want, _ := fitted.Predict(t.Context(), target)
	if got := floats.Distance(p.Values, target.Values, 2) / math.Sqrt(300); got > 4 || !slices.Equal(p.Values, want.Values) {
		t.Errorf("the RMSE is %.2f", got)
	}
	if a, err := model.Audit(t.Context(), target, nil); err != nil || a.Measure != "rmse" || a.Excluded != 20 || math.Abs(a.Gain-12) > 1.5 {
		t.Errorf("the audit is %+v, %v", a, err)
	}
	updated, err := model.Update(t.Context(), Sample{Points: target.Points})
	fixture.Check(t, err)
	if r, _ := updated.Report(); r.Refined || math.Abs(r.Shift.LabelOffset) < 10 {
		t.Errorf("the update has forgotten the level: %+v", r.Shift)
	}
	e, err := Evaluate(t.Context(), source, target, Config{Regression: true}, Protocol{Trials: 2, LabelsPerClass: 20, Learners: true})
	if err != nil || e.NoAdaptation.HeldOut.Mean < 14 || max(e.Adapted.HeldOut.Mean, e.Linear.Frozen.Fitted.Mean, e.Forest.Retrained.Fitted.Mean) > 5 {
		t.Errorf("the evaluation is %+v, %v", e, err)
	}
}

func TestRegressionAddsASite(t *testing.T) {
	model, _ := adaptedError(t, Config{}, people(1, 600, 20, 80), people(2, 600, 20, 50, 80))
	batch := people(3, 300, 20, 80)
	batch.Points, batch.Domains = fixture.Affine(batch.Points, 2, 5), slices.Repeat([]int{2}, 300)
	updated, err := model.Update(t.Context(), batch)
	fixture.Check(t, err)
	if p, err := updated.Predict(t.Context(), batch); err != nil || floats.Distance(p.Values, batch.Values, 2)/math.Sqrt(300) > 4.5 {
		t.Errorf("the RMSE is %.2f, %v", floats.Distance(p.Values, batch.Values, 2)/math.Sqrt(300), err)
	}
}
