package transform

import (
	"math"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

func TestDigitsReference(t *testing.T) {
	fixture.Slow(t)
	samples := map[string]Sample{"mnist": sharedSample(t, "digits/mnist"), "usps": sharedSample(t, "digits/usps")}
	rows := fixture.Records(t, fixture.Shared(t, "reference/digits.csv"))[1:]
	if len(rows) != 34 {
		t.Errorf("%d rows, want 34", len(rows))
	}
	for _, row := range rows {
		t.Run(strings.Join(row[:5], "/"), func(t *testing.T) {
			var settings otari.Settings
			fixture.Check(t, settings.Regularizer.UnmarshalText([]byte(row[2])))
			cost, costError := fixture.Number(t, row[5]), 1.0
			if settings.Regularizer != otari.None {
				fixture.Check(t, settings.Constraint.UnmarshalText([]byte(row[3])))
				settings.Perplexity, costError = fixture.Number(t, row[4]), 2e-4*cost
			}
			e, err := Evaluate(t.Context(), samples[row[0]], samples[row[1]], Config{Plain: true, Solver: settings}, Protocol{HoldoutEvery: 10})
			fixture.Check(t, err)
			if got := e.Reports[0].Cost; !(math.Abs(got-cost) <= costError) {
				t.Errorf("cost %.1f, want %.0f", got, cost)
			}
			if got, want := e.Adapted.Fitted.Mean, fixture.Number(t, row[7]); !(math.Abs(got-want) <= 0.5) {
				t.Errorf("accuracy %.2f, want %.1f", got, want)
			}
			if got, want := e.NoAdaptation.Fitted.Mean, map[string]float64{"mnist": 64.4, "usps": 36.1}[row[0]]; !(math.Abs(got-want) <= 0.06) {
				t.Errorf("accuracy without adaptation %.2f, want %.1f", got, want)
			}
		})
	}
}

func BenchmarkDigits(b *testing.B) {
	usps, _ := fixture.Data(b, "digits/usps")
	mnist, _ := fixture.Data(b, "digits/mnist")
	all := []otari.Settings{{Regularizer: otari.None}}
	for _, regularizer := range []otari.Regularizer{otari.Entropic, otari.Quadratic} {
		for _, constraint := range []otari.Constraint{otari.Source, otari.Target, otari.Both, otari.Global} {
			all = append(all, otari.Settings{Regularizer: regularizer, Constraint: constraint})
		}
	}
	for _, settings := range all {
		b.Run(settings.Regularizer.String()+"/"+settings.Constraint.String(), func(b *testing.B) {
			model := NewModel(Config{Solver: settings})
			for b.Loop() {
				_, err := model.FitTransform(mnist, usps)
				fixture.Check(b, err)
			}
			b.ReportMetric(float64(model.Plan().Iterations()), "iterations")
		})
	}
}
