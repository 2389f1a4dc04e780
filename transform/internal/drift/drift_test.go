package drift

import (
	"math"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// draw returns points whose columns are two correlated numbers, a sparse count, an amount with a long tail, and a category.
func draw(seed uint64, count int, change func(i int, point []float64)) points.Set {
	m := fixture.Points(fixture.Gaussian, seed, count, 5)
	for i := range count {
		p := m.RawRowView(i)
		p[1], p[2], p[3], p[4] = 0.8*p[0]+0.6*p[1], math.Floor(max(p[2]-0.5, 0)), math.Exp(2*p[3]), math.Floor(math.Abs(2*p[4]))
		if change != nil {
			change(i, p)
		}
	}
	return points.Set{Matrix: m, Shares: space.Equal(count)}
}

func compare(fitted points.Set, fresh Table) []Change {
	return Compare(Table{Points: fitted}, fresh, space.NewCoding(fitted.Cloud(), fitted.Cloud(), []int{4}, nil))
}

func TestFalseAlarmsAreRareAtAnySize(t *testing.T) {
	fixture.Slow(t)
	const trials = 150
	for _, sizes := range [][2]int{{500, 1}, {500, 10}, {30, 30}, {60, 1000}, {500, 500}} {
		alarms := 0
		for seed := range uint64(trials) {
			if changes := compare(draw(2*seed, sizes[0], nil), Table{Points: draw(2*seed+1, sizes[1], nil)}); changes != nil {
				t.Log(sizes, changes)
				alarms++
			}
		}
		if alarms > trials/50 {
			t.Errorf("%v rows: %d alarms in %d", sizes, alarms, trials)
		}
	}
}

func TestEachKindOfChangeIsNamed(t *testing.T) {
	fitted, names := draw(1, 600, nil), []string{"a", "b", "count", "amount", "kind"}
	every := func(n, k int, value float64) func(int, []float64) {
		return func(i int, p []float64) {
			if i%n == 0 {
				p[k] = value
			}
		}
	}
	for want, fresh := range map[string]Table{
		"moved a":                   {Points: draw(2, 400, func(_ int, p []float64) { p[0] += 0.7 })},
		"moved kind":                {Points: draw(2, 400, every(3, 4, 2))},
		"strays count":              {Points: draw(2, 400, func(_ int, p []float64) { p[2] *= 100 })},
		"new_levels kind":           {Points: draw(2, 400, every(25, 4, 99))},
		"gaps amount":               {Points: draw(2, 400, nil), Gaps: []float64{0, 0, 0, 0.2, 0}},
		"correlated a correlated b": {Points: draw(2, 400, func(_ int, p []float64) { p[1] = -p[1] })},
	} {
		var found []string
		for _, change := range compare(fitted, fresh) {
			found = append(found, string(change.Kind), names[change.Column])
		}
		if got := strings.Join(found, " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
