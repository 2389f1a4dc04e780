package transform

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/assess"
)

// sloped draws points whose value is 3a − 2b + c, plus unit noise.
func sloped(seed uint64, count, dim int) Sample {
	points, noise := fixture.Points(fixture.Gaussian, seed, count, dim), fixture.Points(fixture.Gaussian, seed+1000, count, 1)
	s := Sample{Points: points}
	for i := range count {
		s.Values = append(s.Values, 3*points.At(i, 0)-2*points.At(i, 1)+points.At(i, 2)+noise.At(i, 0))
	}
	return s
}

func rmse(t *testing.T, train mat.Matrix, values []float64, test Sample) float64 {
	scorer := assess.Scorer{Source: values, Target: test.Values}
	predicted, err := scorer.Predict(t.Context(), mat.DenseCopyOf(train), mat.DenseCopyOf(test.Points))
	fixture.Check(t, err)
	return scorer.Score(predicted, rows.All(len(predicted)))
}

func TestRegressionKeepsItsError(t *testing.T) {
	fixture.Slow(t)
	const seeds = 8
	for name, change := range map[string]func(i, k int, value float64) float64{
		"no shift":         func(_, _ int, value float64) float64 { return value },
		"shifted features": func(_, k int, value float64) float64 { return value*(0.5+float64(k)) + 3*float64(k) },
	} {
		ratio := 0.0
		for seed := range uint64(seeds) {
			source, plain := sloped(2*seed, 1000, 6), sloped(2*seed+1, 1000, 6)
			target := Sample{Points: changed(plain, change).Points, Values: plain.Values}
			_, images := fitTransform(t, Config{Regression: true}, source.Points, target.Points)
			ratio += rmse(t, images, source.Values, target) / rmse(t, source.Points, source.Values, plain) / seeds
		}
		if !(math.Abs(ratio-1) < 0.05) {
			t.Errorf("%s: the RMSE is %.3f times that without a shift", name, ratio)
		}
	}
}

func TestLinearMapMatchesCorrelationsAndInverts(t *testing.T) {
	for dim, note := range map[int]string{3: "of the correlations", 700: "too few"} {
		x, y := fixture.Points(fixture.Gaussian, 1, 600, dim), fixture.Points(fixture.Gaussian, 2, 500, dim)
		for i := range 500 {
			y.Set(i, 1, 7+3*y.At(i, 0)+2*y.At(i, 1))
			y.Set(i, 2, 5) // A constant must not cost the inverse.
		}
		model, images := fitTransform(t, Config{Map: Linear}, x, y)
		correlation := func(m mat.Matrix) float64 { return stat.Correlation(mat.Col(nil, 0, m), mat.Col(nil, 1, m), nil) }
		if r, _ := model.Report(); !strings.Contains(r.Choices[0], note) || (math.Abs(correlation(images)-correlation(y)) < 0.03) != (dim == 3) {
			t.Errorf("%d features: correlation %.2f for %.2f; %q", dim, correlation(images), correlation(y), r.Choices)
		}
		fresh := fixture.Affine(fixture.Points(fixture.Gaussian, 3, 9, dim), 10, 0)
		there, err := model.Transform(fresh)
		fixture.Check(t, err)
		back, err := model.InverseTransform(there)
		fixture.Check(t, err)
		checkClose(t, "there and back", back, fresh, 1e-9)
	}
}

func TestLinearMapLeavesCategories(t *testing.T) {
	x, y := mat.NewDense(6, 2, []float64{0, 0, 1, 1, 2, 0, 3, 1, 4, 2, 5, 2}), mat.NewDense(6, 2, []float64{50, 0, 52, 1, 54, 1, 56, 1, 58, 1, 60, 2})
	_, images := fitTransform(t, Config{Map: Linear, Categorical: []int{1}}, x, y)
	checkClose(t, "images", images, mat.NewDense(6, 2, []float64{50, 0, 52, 1, 54, 0, 56, 1, 58, 2, 60, 2}), 1e-9)
}

func TestEvaluateRegression(t *testing.T) {
	source, target := sloped(1, 300, 4), sloped(2, 300, 4)
	target.Points, target.Values[7] = fixture.Affine(target.Points, 1, 4), math.NaN()
	e, err := Evaluate(t.Context(), source, target, Config{Regression: true}, Protocol{Trials: 2})
	if err != nil || e.Measure != "rmse" || !(e.Adapted.Fitted.Mean < 1.2 && e.NoAdaptation.Fitted.Mean > 7) {
		t.Errorf("%+v, %v", e, err)
	}
	if _, err := Evaluate(t.Context(), source, target, Config{Regression: true, Refine: true}, Protocol{}); !errors.Is(err, otari.ErrSettings) {
		t.Errorf("refining a regression: %v", err)
	}
}

func TestRegressionOnCorn(t *testing.T) {
	fixture.Slow(t)
	half := func(name string, parity int) Sample {
		points, labels := fixture.Data(t, "corn/"+name)
		chosen := slices.DeleteFunc(rows.All(len(labels)), func(i int) bool { return i%2 != parity })
		s := Sample{Points: rows.Take(points, chosen)}
		for _, i := range chosen {
			s.Values = append(s.Values, fixture.Number(t, labels[i]))
		}
		return s
	}
	var linear, barycentric, none float64
	for _, pair := range [][2]string{{"m5", "mp5"}, {"m5", "mp6"}, {"mp5", "m5"}, {"mp5", "mp6"}, {"mp6", "m5"}, {"mp6", "mp5"}} {
		source, target := half(pair[0], 0), half(pair[1], 1)
		_, images := fitTransform(t, Config{Regression: true}, source.Points, target.Points)
		_, averaged := fitTransform(t, Config{}, source.Points, target.Points)
		linear += rmse(t, images, source.Values, target) / 6
		barycentric += rmse(t, averaged, source.Values, target) / 6
		none += rmse(t, source.Points, source.Values, target) / 6
	}
	if t.Logf("RMSE %.3f linear, %.3f barycentric, %.3f unadapted", linear, barycentric, none); linear > 0.16 {
		t.Fail()
	}
}
