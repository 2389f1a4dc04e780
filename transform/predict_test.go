package transform

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
)

// withNewClass returns a target with 75 more rows, of class 3, that lie 10 deviations from class 0.
func withNewClass(seed uint64) Sample {
	extra := changed(cloudOf(seed+100, []int{75}, 6, 6, 1), func(_, k int, value float64) float64 { return value + map[int]float64{4: 10}[k] })
	extra.Labels = slices.Repeat([]int{3}, 75)
	all := stacked(cloudOf(seed, []int{100, 100, 100}, 6, 6, 1), extra)
	all.Domains = nil
	return all
}

func checkUnknown(t *testing.T, what string, model *Model, target Sample) {
	t.Helper()
	p, err := model.Predict(t.Context(), target)
	fixture.Check(t, err)
	count := func(flags []bool) int { return len(rows.Where(flags, func(unknown bool) bool { return unknown })) }
	if found, others := count(p.Unknown[300:]), count(p.Unknown[:300]); found < 60 || others > 15 {
		t.Errorf("%s: %d of the 75 are unknown, and %d of the 300 others", what, found, others)
	}
}

func TestAClassThatTheSourceLacksIsUnknown(t *testing.T) {
	fixture.Slow(t)
	for seed := range uint64(3) {
		source, target := cloudOf(10+seed, []int{100, 100, 100}, 6, 6), withNewClass(seed)
		for _, config := range []Config{{Plain: true}, {Refine: true}, {Refine: true, Solver: otari.Settings{Relax: otari.RelaxTarget}}} {
			model, images := fitAndLoad(t, config, source, target)
			checkUnknown(t, "fitted", model, target)
			checkUnknown(t, "new", model, withNewClass(20+seed))
			v, err := model.Verdict(t.Context(), nil, nil)
			if err != nil || v.Baseline.Accuracy > 82 || math.Abs(v.Unknown-0.2) > 0.03 || !strings.Contains(v.Summary, "like no class of the source") {
				t.Errorf("%+v: %v, %v", config, v, err)
			}
			if config.Solver.Relax != otari.Balanced {
				r, _ := model.Report()
				if !slices.Equal(r.Dropped[0].Rows, rows.All(375)[300:]) || mat.Max(images.ColView(4)) > 6 {
					t.Errorf("dropped %v, and a mapped row has %g", r.Dropped[0].Rows, mat.Max(images.ColView(4)))
				}
			}
		}
		model, _ := fitAndLoad(t, Config{Refine: true}, source, cloudOf(seed, []int{100, 100, 100}, 6, 6, 1))
		checkUnknown(t, "after the fit", model, withNewClass(20+seed))
	}
}

func TestUnknownRowsDoNotSteer(t *testing.T) {
	source, target := cloudOf(1, []int{100, 100, 100}, 6, 6), withNewClass(2)
	model, _ := fitAndLoad(t, Config{Refine: true}, source, target)
	pair := model.fitted.Load().problem.Pair
	got := space.Mean(pair.Source.Scaled.Points, pair.Source.Raw.Shares)
	want := space.Mean(rows.Take(pair.Target.Scaled.Points, rows.All(300)), space.Equal(300))
	if !floats.EqualApprox(got, want, 0.02) {
		t.Errorf("the source was aligned to %.2f, and the known rows lie at %.2f", got, want)
	}
}

func TestPredictGoesRowByRow(t *testing.T) {
	source, target, fresh := cloudOf(1, []int{60, 60, 60}, 5, 5), cloudOf(2, []int{90, 60, 30}, 5, 5, 3), cloudOf(3, []int{90, 60, 30}, 5, 5, 3)
	for _, config := range []Config{{Refine: true}, {Refine: true, Space: ModelSpace, Metric: Cosine}, {Plain: true, ClassShares: []float64{3, 2, 1}}} {
		model, _ := fitAndLoad(t, config, source, target)
		want, err := model.TargetProbabilities(t.Context())
		fixture.Check(t, err)
		fitted, err := model.Predict(t.Context(), target)
		fixture.Check(t, err)
		checkClose(t, "fitted rows", fitted.Probabilities, want, 0)
		all, err := model.Predict(t.Context(), fresh)
		fixture.Check(t, err)
		if got := percentRight(classify.Likeliest(all.Probabilities), fresh.Labels); got < 97 {
			t.Errorf("%+v: accuracy %.1f", config, got)
		}
		one, err := model.Predict(t.Context(), Sample{Points: rows.Take(fresh.Points.(*mat.Dense), []int{77})})
		if err != nil || !slices.Equal(one.Probabilities.RawRowView(0), all.Probabilities.RawRowView(77)) || one.Novelty[0] != all.Novelty[77] {
			t.Errorf("alone, a row got %+v, %v", one, err)
		}
		far, err := model.Predict(t.Context(), Sample{Points: mat.NewDense(1, 5, []float64{1e308, -1e308, 0, 0, 0})})
		if err != nil || !far.Unknown[0] || !(math.Abs(mat.Sum(far.Probabilities)-1) < 1e-9) || math.IsInf(far.Novelty[0], 0) {
			t.Errorf("a huge row got %+v, %v", far, err)
		}
	}
}

func TestPredictNeedsClasses(t *testing.T) {
	x, y := clouds()
	for want, config := range map[error]Config{ErrLabels: {}, labels.ErrNone: {Regression: true}} {
		model, _ := fitTransform(t, config, x, y)
		if _, err := model.Predict(t.Context(), Sample{Points: y}); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestTinyAndConstantTablesCanBeUsedAfterAFit(t *testing.T) {
	one := func(cells ...float64) Sample {
		return Sample{Points: mat.NewDense(len(cells), 1, cells), Labels: rows.Pick([]int{0, 1, 0}, rows.All(len(cells)))}
	}
	for _, k := range []task{{"", one(1), one(2)}, {"", one(1, 1, 1), one(1, 1)}, {"", one(0, 5), one(7)}, {"", one(3), one(0, 5, 9)}} {
		model, _ := fitAndLoad(t, Config{Refine: true}, k.source, k.target)
		p, err := model.Predict(t.Context(), one(1, 4))
		fixture.Check(t, err)
		back, err := model.InverseTransform(one(1, 4).Points)
		fixture.Check(t, err)
		d, err := model.Check(k.target, TargetSide, nil)
		if err != nil || d.Drifted || math.IsNaN(mat.Sum(p.Probabilities)+floats.Sum(p.Novelty)+mat.Sum(back)) {
			t.Errorf("got %+v, %v, %v, %v", p, back, d, err)
		}
	}
}

// A new gas lies where one that has nearly vanished might have moved, so nothing marks its rows.
func TestTheVerdictDoesNotPromiseWhatItCannotSee(t *testing.T) {
	fixture.Slow(t)
	target := sharedSample(t, "gas/batch6")
	model, _ := fitAndLoad(t, Config{}, sharedSample(t, "gas/batch3"), target)
	v, err := model.Verdict(t.Context(), nil, nil)
	fixture.Check(t, err)
	measured, err := model.Audit(t.Context(), target, nil)
	fixture.Check(t, err)
	if b := v.Baseline; math.Abs(b.Gain-measured.Gain) > b.Margin || v.Steps[len(v.Steps)-1].Kind != AdviseAudit {
		t.Errorf("got %+v and %v, where the gain is %.1f", b, v.Steps, measured.Gain)
	}
}
