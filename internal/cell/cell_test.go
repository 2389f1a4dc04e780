package cell

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{" 1.5 ": 1.5, "-2E3": -2000, ".5": 0.5, "1e999": math.Inf(1)} {
		if got, ok := Number(text); !ok || got != want {
			t.Errorf("%q: got %g, %t", text, got, ok)
		}
	}
	for _, text := range []string{"", "0x1p2", "1,5", "1 2", "one"} {
		if got, ok := Number(text); ok {
			t.Errorf("%q was read as %g", text, got)
		}
	}
	for value, want := range map[float64]string{0.1: "0.1", 1e6: "1000000", 1e-5: "1e-05", 1.0 / 3: "0.3333333333333333"} {
		if got := Format(value); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestKindsOfText(t *testing.T) {
	for text, want := range map[string][3]bool{
		" NA ": {true, true, false}, "None": {true, false, false}, "0": {}, "0.5": {}, "1234567890123456": {},
		"007": {false, false, true}, "9007199254740993": {false, false, true},
	} {
		if got := [3]bool{Missing(text), MissingLevel(text), Identifier(text)}; got != want {
			t.Errorf("%q: missing, missing level and identifier are %v", text, got)
		}
	}
	for text, want := range map[string]string{"plain": "plain", "a;b": `"a;b"`, " a": `" a"`, `5"`: `"5"""`} {
		if got := string(AppendText(nil, text)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestColumnsForgiveSeparatorsButNotInNumbers(t *testing.T) {
	columns := NewColumns("Fixed Acidity", "x11", "t1", "a_b", "a.b", "pH_2")
	for typed, want := range map[string]int{"fixed_acidity": 0, "Fixed.Acidity": 0, "fixed-acidity": 0, "x_11": 1, "x1_1": -1, "t-1": -1, "A_B": 3, "a b": -1, "ph 2": 5} {
		if got, ok := columns.Find(typed); ok != (want >= 0) || ok && got != want {
			t.Errorf("%q: got %d, %t", typed, got, ok)
		}
	}
	if _, ok := NewNames("a_b").Find("ab"); ok {
		t.Error("the names of classes lost their separators")
	}
}

func TestNamesForgiveOnlyWhatIsUnambiguous(t *testing.T) {
	names := NewNames("Body Mass", "id", "ID")
	for typed, want := range map[string]int{"body mass ": 0, "ID": 2, "Id": -1, "mass": -1} {
		if got, ok := names.Find(typed); ok != (want >= 0) || ok && got != want {
			t.Errorf("%q: got %d, %t", typed, got, ok)
		}
	}
}

func TestDecimalsHaveTheBitsOfParseFloat(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		text := make([]byte, 1+r.IntN(18))
		for k := range text {
			text[k] = "01234567890123456789012345678900.-"[r.IntN(34)]
		}
		want, err := strconv.ParseFloat(string(text), 64)
		if got, ok := Number(string(text)); ok != (err == nil) || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s: got %v, %t; want %v, %v", text, got, ok, want, err)
		}
	}
}
