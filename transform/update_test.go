package transform

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

func TestUpdateIsAFitOfTheSavedSource(t *testing.T) {
	three := []int{40, 40, 40}
	source := changed(stacked(cloudOf(1, three, 4, 6), cloudOf(2, three, 4, 6, 3)), func(i, k int, value float64) float64 {
		return map[bool]float64{true: math.NaN(), false: value}[k == 3 && i%4 > 0 || k == 0 && i%9 == 0]
	})
	source.Weights = slices.Repeat([]float64{1, 2}, 120)
	first, second := task{"", source, cloudOf(3, three, 4, 6, 1)}, Sample{Points: cloudOf(4, three, 4, 6, 9, -4).Points}
	first.target.Labels = first.firstLabels(2)
	model, _ := fitAndLoad(t, Config{SemiSupervised: true, Impute: true}, source, first.target)
	if d, err := model.Check(second, TargetSide, nil); err != nil || !d.Drifted {
		t.Errorf("got %v, %v", d, err)
	}
	updated, err := model.Update(t.Context(), second)
	fixture.Check(t, err)
	_, target := updated.Samples()
	if labeled := rows.Labeled(target.Labels); len(labeled) != 6 || labeled[0] != 120 {
		t.Fatalf("the labels are %v, want the six old ones after the batch's rows", target.Labels)
	}
	want, _ := fitAndLoad(t, Config{SemiSupervised: true, Impute: true}, source, target)
	if !bytes.Equal(savedBytes(t, updated), savedBytes(t, want)) || !model.Config().SemiSupervised {
		t.Error("the updated model is not a fresh fit, or the old one has changed")
	}
}

func TestUpdateAddsADomainAndChangesNothingElse(t *testing.T) {
	three := []int{40, 40, 40}
	source := cloudOf(1, three, 4, 6)
	for _, parts := range [][]Sample{{cloudOf(2, three, 4, 6, 1)}, {cloudOf(2, three, 4, 6, 1), cloudOf(3, three, 4, 6, 7, -5)}} {
		target := stacked(parts...)
		inNew := func(seed uint64) Sample {
			s := changed(cloudOf(seed, []int{50, 25, 15}, 4, 6, -20, 9), func(_, _ int, value float64) float64 { return 1.3 * value })
			s.Domains = slices.Repeat([]int{len(parts)}, 90)
			return s
		}
		model, _ := fitAndLoad(t, Config{Refine: true}, source, target)
		updated, err := model.Update(t.Context(), inNew(4))
		fixture.Check(t, err)
		updated, err = Load(bytes.NewReader(savedBytes(t, updated)), LoadOptions{})
		fixture.Check(t, err)
		var results [2][]*mat.Dense
		for k, m := range []*Model{model, updated} {
			must := func(m *mat.Dense, err error) *mat.Dense { fixture.Check(t, err); return m }
			p, err := m.Predict(t.Context(), target)
			results[k] = []*mat.Dense{must(p.Probabilities, err), must(m.TransformTarget(target)), must(m.TransformContext(t.Context(), source)), must(m.InverseTransformContext(t.Context(), target))}
		}
		for k, want := range results[0] {
			checkClose(t, "a fitted domain", results[1][k], want, 0)
		}
		later := inNew(5)
		p, err := updated.Predict(t.Context(), later)
		fixture.Check(t, err)
		back, err := updated.InverseTransformContext(t.Context(), later)
		fixture.Check(t, err)
		predicted, frozen := percentRight(classify.Likeliest(p.Probabilities), later.Labels), task{"", source, Sample{Points: back, Labels: later.Labels}}.unadapted(t)
		if predicted < 97 || frozen < 97 {
			t.Errorf("the new domain scores %.0f, and %.0f for a frozen model", predicted, frozen)
		}
		if d, err := updated.Check(later, TargetSide, nil); err != nil || d.Drifted {
			t.Errorf("more rows of the new domain: %v, %v", d, err)
		}
		later.Domains = slices.Repeat([]int{len(parts) + 1}, 90)
		if _, err := model.Update(t.Context(), later); !errors.Is(err, ErrDomain) {
			t.Errorf("a domain that skips a number: %v", err)
		}
	}
}

func TestAStaleMapOfGasSensorsIsFoundAndMended(t *testing.T) {
	fixture.Slow(t)
	source, later := sharedSample(t, "gas/batch1"), sharedSample(t, "gas/batch6")
	stale, _ := fitAndLoad(t, Config{Refine: true}, source, sharedSample(t, "gas/batch2"))
	d, err := stale.Check(later, TargetSide, nil)
	fixture.Check(t, err)
	updated, err := stale.Update(t.Context(), later)
	fixture.Check(t, err)
	x, count := source.Points.(*mat.Dense), slices.Max(source.Labels)+1
	standard := space.Standard(x, space.Equal(len(source.Labels)))
	linear := classify.NewProjection(standard.Apply(x), source.Labels, space.Equal(len(source.Labels)), count, nil, 0.1)
	frozen := func(m *Model) float64 {
		back, err := m.InverseTransform(later.Points)
		fixture.Check(t, err)
		return percentRight(classify.Likeliest(linear.Scores(linear.Apply(standard.Apply(back)))), later.Labels)
	}
	before, after := frozen(stale), frozen(updated)
	t.Logf("a frozen linear model scores %.1f, and %.1f after the update", before, after)
	if fresh, _ := fitAndLoad(t, Config{Refine: true}, source, later); !d.Drifted || after != frozen(fresh) || after < before+25 {
		t.Errorf("drifted: %t", d.Drifted)
	}
}
