package cell

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestValuesAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]float64{
		"57.3%": 57.3, "-.5 %": -0.5, "$7,527.50": 7527.5, "-$5": -5, "$-5": -5, "($12.00)": -12, "$ (3)": -3,
		"US$ 5": 5, "5 EUR": 5, "1,23,456": 123456, "1 234.5": 1234.5, "21°C": 21, "<0.5": 0.5, "≥ 7": 7, "3+": 3,
		"<-1.5": -1.5, "−4": -4,
	} {
		if got := Value(text, '.'); got != want {
			t.Errorf("%q: got %g, want %g", text, got, want)
		}
	}
	if got := Value("1.234,50 €", ','); got != 1234.5 {
		t.Errorf("with a decimal comma: got %g", got)
	}
	for _, text := range []string{"TOP10", "12A", "2024-01-05", "(555) 123-4567", "=5", "<=50K", "5 kg", "$", "1,23", "--5"} {
		if got := Value(text, '.'); !math.IsNaN(got) {
			t.Errorf("%q is read as %g", text, got)
		}
	}
}

func TestUnitsMustAgree(t *testing.T) {
	for cells, want := range map[string][]string{
		"$5 $6 7": nil, "5% 0 60": nil, "$5 €6": {"$5", "€6"}, "0.5 60%": {"60%", "0.5"},
	} {
		if got := NewSurvey(strings.Fields(cells), true, nil).Clash; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", cells, got, want)
		}
	}
}

func TestOnlyDollarsSettleAComma(t *testing.T) {
	if s := NewSurvey([]string{"$950", "$1,234"}, true, nil); s.Point != 1 || s.Values[1] != 1234 {
		t.Errorf("dollars: got %+v", s)
	}
	if s := NewSurvey([]string{"950 €", "1,234 €"}, true, nil); s.Point >= 0 || s.Grouped != 1 {
		t.Errorf("euros: got %+v", s)
	}
}

func TestMoreWordsAreGapsAmongNumbers(t *testing.T) {
	for _, text := range []string{"None", "-", ".", "#DIV/0!", "#¿NOMBRE?", "Err:502", "####", "< LOD", "n.d.", "<NA>"} {
		if !Missing(text) || MissingLevel(text) {
			t.Errorf("%q should be a gap among numbers, and a level in a category", text)
		}
	}
	for _, text := range []string{"0", "no", "#12", "<5", "+"} {
		if Missing(text) {
			t.Errorf("%q is a gap", text)
		}
	}
	got := NAValues{"Broken", "-5"}.Blank([]string{" broken", "-5.0", "5"})
	if want := []string{"", "", "5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestABandHasOneName(t *testing.T) {
	names := NewColumns("1100", "1100.5", "x1", "1")
	for name, want := range map[string]int{"X1100": 0, "1100.0": 0, "1.1e+03": 0, "1100,5": 1, "X1100.5": 1, "X1": 2} {
		if got, ok := names.Find(name); !ok || got != want {
			t.Errorf("%q: got %d, %v, want %d", name, got, ok, want)
		}
	}
	if names.Has("11000") || names.Has("1.0") {
		t.Error("a name was found that is another, or either of two")
	}
}
