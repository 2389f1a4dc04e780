package transform

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

func TestDigitsReference(t *testing.T) {
	if testing.Short() {
		t.Skip("solves the digits 32 times")
	}
	whole, fitted := map[string]*mat.Dense{}, map[string]*mat.Dense{}
	for _, name := range []string{"mnist", "usps"} {
		points, labels := fixture.Data(t, "digits/"+name)
		var rows []int
		for i := range labels {
			if i%10 != 0 {
				rows = append(rows, i)
			}
		}
		whole[name], fitted[name] = points, fixture.Rows(points, rows...)
	}
	checked := 0
	for _, row := range fixture.Records(t, fixture.Shared(t, "reference/digits.csv"))[1:] {
		if row[2] == "none" {
			continue
		}
		checked++
		t.Run(strings.Join(row[:5], "/"), func(t *testing.T) {
			settings := otari.Settings{Perplexity: fixture.Number(t, row[4])}
			fixture.Check(t, settings.Regularizer.UnmarshalText([]byte(row[2])))
			fixture.Check(t, settings.Constraint.UnmarshalText([]byte(row[3])))
			model := NewModel(Config{Solver: settings})
			fixture.Check(t, model.Fit(whole[row[0]], fitted[row[1]]))
			if got, want := model.Plan().Cost(), fixture.Number(t, row[5]); !(math.Abs(got/want-1) <= 2e-4) {
				t.Errorf("cost %.0f, want %.0f", got, want)
			}
		})
	}
	if checked != 32 {
		t.Errorf("checked %d rows, want 32", checked)
	}
}

func BenchmarkDigits(b *testing.B) {
	usps, _ := fixture.Data(b, "digits/usps")
	mnist, _ := fixture.Data(b, "digits/mnist")
	for b.Loop() {
		_, err := new(Model).FitTransform(usps, mnist)
		fixture.Check(b, err)
	}
}
