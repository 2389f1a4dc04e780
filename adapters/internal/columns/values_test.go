package columns

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/go-otari/otari/internal/wording"
)

func drawn(count int, value func(i int) float64) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func TestWhichNumbersWereAssigned(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	label := make([]int, 300)
	for i := range label {
		label[i] = r.IntN(2)
	}
	order := r.Perm(300)
	bell := func(mean, deviation float64) func(int) float64 {
		return func(int) float64 { return math.Round(mean + deviation*r.NormFloat64()) }
	}
	for _, c := range []struct {
		name  string
		value func(i int) float64
		want  wording.Kind
	}{
		{"c", func(i int) float64 { return float64(order[i]) }, wording.ID},
		{"c", func(i int) float64 { return float64(order[i] / 3) }, wording.ID},
		{"customerId", bell(5000, 900), wording.ID},
		{"zip", func(i int) float64 { return float64(10001 + 500*(i%4)) }, wording.ID},
		{"invoice_no", bell(5e5, 1e4), wording.ID},
		{"c", func(int) float64 { return 20240101 }, wording.Date},
		{"c", func(i int) float64 { return []float64{202401, 202402, 0}[i%3] }, wording.Date},
		{"c", func(int) float64 { return float64(100*r.IntN(24) + r.IntN(60)) }, wording.Date},
		{"birth_date", bell(30000, 4000), wording.Date},
		{"year", func(int) float64 { return float64(2019 + r.IntN(3)) }, wording.Date},
		{"time", func(int) float64 { return r.Float64() }, wording.Date},
		{"year", func(i int) float64 { return float64(2010 + 3*label[i] + r.IntN(5)) }, ""},
		{"c", func(i int) float64 { return float64(i % 24) }, ""},
		{"c", bell(5e5, 1e5), ""},
		{"income", func(int) float64 { return float64(20_000 + r.IntN(100_000)) }, ""},
		{"c", bell(1015, 5), ""},
		{"c", func(i int) float64 { return float64(r.IntN(50) + 1200*(i/299)) }, ""},
		{"c", bell(45000, 3000), ""},
		{"type_id", func(i int) float64 { return float64(i % 4) }, ""},
		{"body_mass_index", bell(27, 5), ""},
		{"reaction_time", bell(400, 80), ""},
		{"sales_to_date", bell(9000, 2000), ""},
	} {
		tables := [][]float64{drawn(300, c.value), drawn(300, c.value)}
		if got := assigned(c.name, tables, label); got != c.want {
			t.Errorf("%s, such as %v: got %q, want %q", c.name, tables[0][:4], got, c.want)
		}
	}
}

func TestWhichNumbersAreGaps(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for name, c := range map[string]struct {
		value        func(i int) float64
		gaps, others []float64
	}{
		"ages":    {func(i int) float64 { return float64(18 + i%60) }, []float64{-9999, -1, 999}, []float64{99}},
		"incomes": {func(int) float64 { return 2e4 + 1e5*r.Float64() }, []float64{-999}, []float64{99999}},
		"ratings": {func(i int) float64 { return float64(1 + i%5) }, []float64{-9, 99}, []float64{-1}},
		"counts":  {func(i int) float64 { return float64(i % 9) }, []float64{-99}, []float64{-1}},
		"flags":   {func(i int) float64 { return float64(i % 2) }, []float64{1e6}, []float64{-1, 3}},
		"noise":   {func(int) float64 { return r.NormFloat64() }, []float64{-888, 999.9, 123456}, []float64{-9, 10}},
		"tail":    {func(int) float64 { return math.Exp(2 * r.NormFloat64()) }, []float64{1e12}, []float64{5000}},
	} {
		values := append(drawn(400, c.value), slices.Concat(c.gaps, c.others)...)
		if got := newRange([2][]float64{values, drawn(400, c.value)}, true).Found; !slices.Equal(got, c.gaps) {
			t.Errorf("%s: got %v, want %v", name, got, c.gaps)
		}
	}
}

func TestTheFarValuesOfARareClassAreNotWild(t *testing.T) {
	for class, want := range map[string]int{"rare": 0, "a": 2} {
		source := "x,label|500.5," + class + "|510.5," + class
		for i := range 300 {
			source += fmt.Sprintf("|%.3f,a", math.Sin(float64(i)))
		}
		s, err := decide(t, Request{Label: "label"}, source, "x|0.5|0.1")
		if err != nil || len(s.Ranges[0].Found) != want {
			t.Errorf("%s: got %+v, %v, want %d wild numbers", class, s, err, want)
		}
	}
}

func TestAConstantTakesEnoughRowsToShow(t *testing.T) {
	varied, flags := drawn(200, func(i int) float64 { return float64(i) }), drawn(200, func(i int) float64 { return float64(i / 197) })
	for _, c := range []struct {
		count int
		other []float64
		want  bool
	}{{1, varied, false}, {5, varied, false}, {7, varied, true}, {200, flags, false}, {200, make([]float64, 200), false}} {
		if _, got := constant(make([]float64, c.count), c.other); got != c.want {
			t.Errorf("%d zeros beside %v…: got %v", c.count, c.other[195:], got)
		}
	}
}
