package transform

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

func TestBaselineIsWhatAUserHas(t *testing.T) {
	three := []int{80, 80, 80}
	loud := func(s Sample) Sample {
		return changed(s, func(_, k int, value float64) float64 { return value * math.Pow(1000, float64(k/4)) })
	}
	for _, c := range []struct {
		task
		config    Config
		low, high float64
		words     string
	}{
		{task{"shift", cloudOf(1, three, 5, 6), cloudOf(2, three, 5, 6, 12, 0, 0)}, Config{Refine: true}, 30, 70, "Adaptation is likely to help"},
		// 1-NN gains much here, but only because it is poor in these units.
		{task{"units", loud(cloudOf(1, three, 5, 6)), loud(cloudOf(2, three, 5, 6))}, Config{Refine: true, Space: ModelSpace}, -1, 1, "Adaptation shows no clear gain"},
		{task{"shares", cloudOf(1, three, 5, 6), cloudOf(2, []int{200, 20, 20}, 5, 6)}, Config{Plain: true}, -60, -15, "is likely to be harmful"},
	} {
		model := NewModel(c.config)
		fixture.Check(t, model.FitContext(t.Context(), c.source, c.target))
		v, err := model.Verdict(t.Context(), nil, nil)
		fixture.Check(t, err)
		if b := v.Baseline; b.Gain < c.low || b.Gain > c.high || b.Worthwhile != (c.low > 0) || !strings.Contains(v.Summary, c.words) ||
			strings.Contains(v.Summary, "--") || v.Steps[len(v.Steps)-1].Kind != AdviseAudit {
			t.Errorf("%s: %+v: %v", c.name, b, v)
		}
		a, err := model.Audit(t.Context(), c.target, nil)
		if err != nil || a.Low != a.High || (a.Gain > 10) != (c.low > 0) || (a.Gain < -10) != (c.high < 0) {
			t.Errorf("%s: with all labels: %+v, %v", c.name, a, err)
		}
	}
}

func TestAuditLeavesOutLabelsOfTheFit(t *testing.T) {
	source, target := cloudOf(1, []int{60, 60}, 3, 1), cloudOf(2, []int{60, 60}, 3, 1, 1)
	truth, wrong := target.Labels, make([]float64, 120)
	for j, class := range truth {
		wrong[j] = float64(1 - class)
	}
	target.Labels = append(slices.Clone(truth[:30]), slices.Repeat([]int{-1}, 90)...)
	model := NewModel(Config{SemiSupervised: true})
	fixture.Check(t, model.FitContext(t.Context(), source, target))
	a, err := model.Audit(t.Context(), target, wrong)
	if err != nil || a.Labeled != 0 || a.Excluded != 30 || a.Rows != 90 || a.Low >= 0 || slices.Min(a.Next) < 30 {
		t.Errorf("got %+v, %v", a, err)
	}
	if _, err := model.Audit(t.Context(), Sample{Points: fixture.Rows(mat.DenseCopyOf(target.Points), 3, 4)}, nil); !errors.Is(err, ErrLabels) {
		t.Errorf("only such rows: %v", err)
	}
	if _, err := model.Audit(t.Context(), target, wrong[1:]); !errors.Is(err, otari.ErrShape) {
		t.Errorf("a short baseline: %v", err)
	}
	wrong[7] = math.NaN()
	if _, err := model.Audit(t.Context(), target, wrong); !errors.Is(err, otari.ErrNotFinite) {
		t.Errorf("a gap in the baseline: %v", err)
	}
}

func TestEvaluateScoresLearners(t *testing.T) {
	three := []int{60, 60, 60}
	e, err := Evaluate(t.Context(), cloudOf(1, three, 5, 6), cloudOf(2, three, 5, 6, 12, 0, 0), Config{Refine: true}, Protocol{Trials: 2, Learners: true})
	fixture.Check(t, err)
	for _, s := range []*LearnerScores{e.Linear, e.Forest} {
		if s.NoAdaptation.Fitted.Mean > 80 || min(s.Retrained.HeldOut.Mean, s.Frozen.HeldOut.Mean) < 95 || len(s.Frozen.Fitted.Trials) != 2 {
			t.Errorf("got %+v", s)
		}
	}
}
