package drift

import (
	"math"
	"math/rand/v2"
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

func compare(fitted, fresh points.Set) []Change {
	fresh.Filled = make([]bool, fresh.Len()*fresh.Dim())
	for at, value := range fresh.Matrix.RawMatrix().Data {
		if fresh.Filled[at] = math.IsNaN(value); fresh.Filled[at] {
			fresh.Matrix.RawMatrix().Data[at] = 0
		}
	}
	return Compare(fitted, fresh, nil, space.NewCoding(fitted.Cloud(), fitted.Cloud(), []int{4}, nil))
}

// harmless holds ways to draw a table that must not pass for drift. Each takes a seed, a count, and whether the table is
// the fitted one.
var harmless = map[string]func(seed uint64, count int, fitted bool) points.Set{
	"independent rows": func(seed uint64, count int, _ bool) points.Set { return draw(seed, count, nil) },
	"a slow series": func(seed uint64, count int, _ bool) points.Set {
		var last [2]float64
		return draw(seed, count, func(i int, p []float64) {
			for k := 0; k < 2 && i > 0; k++ {
				p[k] = 0.9*last[k] + math.Sqrt(1-0.81)*p[k]
			}
			copy(last[:], p)
		})
	},
	"repeated rows": func(seed uint64, count int, _ bool) points.Set {
		order := rand.New(rand.NewPCG(seed, 1)).Perm(count)
		for i := range order {
			order[i] /= 5
		}
		return draw(seed, count, nil).Subset(order)
	},
	"rare levels": func(seed uint64, count int, _ bool) points.Set {
		levels := rand.NewZipf(rand.New(rand.NewPCG(seed, 1)), 1.01, 1, 199)
		return draw(seed, count, func(_ int, p []float64) { p[4] = float64(levels.Uint64()) })
	},
	"fewer gaps": func(seed uint64, count int, fitted bool) points.Set {
		p := draw(seed, count, nil)
		p.Filled = make([]bool, 5*count)
		for i := 0; fitted && i < count; i += 3 {
			p.Filled[5*i] = true
			p.Matrix.Set(i, 0, 0)
		}
		return p
	},
	"float32": func(seed uint64, count int, fitted bool) points.Set {
		return draw(seed, count, func(_ int, p []float64) {
			if p[2] = []float64{0.1, 0.2, 0.7}[min(int(p[2]), 2)]; !fitted {
				p[2] = float64(float32(p[2]))
			}
		})
	},
}

func TestFalseAlarmsAreRare(t *testing.T) {
	fixture.Slow(t)
	const trials = 100
	for name, table := range harmless {
		for _, sizes := range [][2]int{{500, 1}, {500, 10}, {30, 30}, {60, 1000}, {300, 300}} {
			alarms := 0
			for seed := range uint64(trials) {
				if changes := compare(table(2*seed, sizes[0], true), table(2*seed+1, sizes[1], false)); changes != nil {
					t.Log(name, sizes, changes[0].Column, changes[0].Kind)
					alarms++
				}
			}
			if alarms > trials/50 {
				t.Errorf("%s, %v rows: %d alarms in %d", name, sizes, alarms, trials)
			}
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
	for want, change := range map[string]func(int, []float64){
		"moved a":                   func(_ int, p []float64) { p[0] += 0.7 },
		"strays a":                  func(_ int, p []float64) { p[0] += 100 },
		"moved kind":                every(3, 4, 2),
		"unit count!":               func(_ int, p []float64) { p[2] *= 100 },
		"unit b!":                   func(_ int, p []float64) { p[1] /= 60 },
		"dead count!":               every(1, 2, 0),
		"stuck b!":                  every(10, 1, 0.5),
		"strays b!":                 func(i int, p []float64) { every(50, 1, 900+float64(i))(i, p) },
		"new_levels kind":           every(25, 4, 99),
		"gaps amount":               every(5, 3, math.NaN()),
		"gaps amount!":              every(1, 3, math.NaN()),
		"correlated a correlated b": func(_ int, p []float64) { p[1] = -p[1] },
	} {
		var found []string
		for _, c := range compare(fitted, draw(2, 400, change)) {
			found = append(found, string(c.Kind), names[c.Column]+map[bool]string{true: "!"}[c.Broken])
			var before, after float64
			for _, bin := range c.Bins {
				before, after = before+bin.Fitted, after+bin.Batch
			}
			if math.Abs(before-1)+math.Abs(after-1) > 1e-9 {
				t.Errorf("%s: the bins sum to %g and %g", want, before, after)
			}
		}
		if got := strings.Join(found, " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestASlowSeriesCanStillDrift(t *testing.T) {
	series := harmless["a slow series"]
	fresh := series(2, 600, false)
	fresh.Matrix.Apply(func(_, k int, value float64) float64 { return value + map[int]float64{0: 2.5}[k] }, fresh.Matrix)
	if changes := compare(series(1, 600, true), fresh); len(changes) == 0 || changes[0].Column != 0 {
		t.Errorf("got %v, want a change in the first column", changes)
	}
}

func TestOnlyALargeFactorIsAFaultAmidDrift(t *testing.T) {
	for factor, want := range map[float64]bool{10: false, 1000: true} {
		fresh := draw(2, 400, func(_ int, p []float64) {
			p[0], p[1], p[2], p[3], p[4] = p[0]+1, factor*p[1], p[2]+1, p[3]+1, max(p[4], 1)
		})
		if changes := compare(draw(1, 600, nil), fresh); len(changes) != 5 || changes[0].Broken != want {
			t.Errorf("a factor of %g: got %+v", factor, changes)
		}
	}
}
