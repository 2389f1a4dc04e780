package marginal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
)

func of(values []float64, weights ...float64) Distribution {
	if weights == nil {
		weights = space.Equal(len(values))
	}
	return Columns(mat.NewDense(len(values), 1, values), weights)[0]
}

func TestMatchGoesByRank(t *testing.T) {
	// The ranks are 1/8, 1/2 twice and 7/8, and the weights make 0 the lower third.
	m := NewMatch(of([]float64{4, 1, 2, 2}), of([]float64{70, 0, 50, 99}, 1, 2, 3, 0))
	for value, want := range map[float64]float64{-9: 0, 1: 0, 1.4: 0, 1.6: 50, 2: 50, 4: 70, 1e300: 70} {
		if got := m.At(value); got != want {
			t.Errorf("%g: got %g, want %g", value, got, want)
		}
	}
	for value, want := range map[float64]float64{-9: 0, 2e-10: 0, 0.6: 1, 1: 1, 3.1: 5, 7: 5} {
		if got := of([]float64{5, 0, 1}).Nearest(value); got != want {
			t.Errorf("the nearest to %g is %g, want %g", value, got, want)
		}
	}
	if Columns(mat.NewDense(2, 1, nil), []float64{0, 0}) != nil {
		t.Error("rows without weight have a distribution")
	}
}

func TestValuesThatOnlyRoundingPartsAreTied(t *testing.T) {
	for _, noise := range []float64{0, 1e-15, -1e-9} {
		values := []float64{1, 2 + noise, 2, 2 - noise, 3}
		m := NewMatch(of(values), of([]float64{10, 20, 30, 40, 50}))
		for k, want := range []float64{10, 30, 30, 30, 50} {
			if got := m.At(values[k]); got != want {
				t.Errorf("%.16g: got %g, want %g", values[k], got, want)
			}
		}
	}
}

func TestAWildValueDoesNotTieTheOthers(t *testing.T) {
	for _, wild := range []float64{1e6, math.MaxFloat64} {
		values := []float64{-wild, 1, 2, 3, 4, 5, 6, 7, wild}
		m := NewMatch(of(values), of(values))
		for _, value := range values {
			if got := m.At(value); got != value {
				t.Errorf("beside %g, %g goes to %g", wild, value, got)
			}
		}
	}
}

func TestChanceIsHonestAndFindsAShift(t *testing.T) {
	const trials = 400
	for name, c := range map[string]struct {
		value    func(float64) float64
		category bool
	}{
		"continuous": {func(x float64) float64 { return x }, false},
		"sparse":     {func(x float64) float64 { return math.Floor(max(x, 0)) }, false},
		"levels":     {func(x float64) float64 { return math.Round(min(max(x, -1), 1)) }, true},
	} {
		draw := func(seed uint64, count int, shift float64) Distribution {
			values := fixture.Points(fixture.Gaussian, seed, count, 1).RawMatrix().Data
			for i, value := range values {
				values[i] = c.value(value + shift)
			}
			return of(values)
		}
		var alarms [2]float64
		for seed := range uint64(2 * trials) {
			if Compare(draw(2*seed, 300, 0), draw(2*seed+1, 100, float64(seed%2)), c.category, 5) < 0.05 {
				alarms[seed%2] += 1.0 / trials
			}
		}
		if alarms[0] > 0.07 || alarms[1] < 0.99 {
			t.Errorf("%s: alarms at %.3f without a shift, and %.3f with one", name, alarms[0], alarms[1])
		}
	}
	if got := Compare(of([]float64{3, 3}), of([]float64{3}), false, 5); got != 1 {
		t.Errorf("a constant has the chance %g", got)
	}
}

func TestBeyondAsksLessWhereManyHaveShifted(t *testing.T) {
	alone, together := Beyond([]float64{0.9, 0.06, 0.5, 0.3}), Beyond([]float64{0.9, 0.06, 0.001, 0.002})
	if alone != nil || !slices.Equal(together, []int{1, 2, 3}) {
		t.Errorf("got %v and %v", alone, together)
	}
}

func TestSignsAreKeptButNotImposed(t *testing.T) {
	signs := SignsOf(mat.NewDense(1, 4, []float64{0, -2, 1, 1}), mat.NewDense(1, 4, []float64{3, -1, -1, 1}))
	moved := []float64{-1, 1, -1, -1}
	signs.Keep([]float64{0, -2, 1, -5}, moved)
	if !slices.Equal(signs, Signs{1, -1, 0, 1}) || !slices.Equal(moved, []float64{0, 0, -1, -1}) {
		t.Errorf("signs %v leave %v", signs, moved)
	}
}

func TestRareLevelsAreNoDifference(t *testing.T) {
	const trials = 300
	levels, alarms := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.01, 1, 199), 0
	draw := func(count int) Distribution {
		values := make([]float64, count)
		for i := range values {
			values[i] = float64(levels.Uint64())
		}
		return of(values)
	}
	for range trials {
		if Compare(draw(1000), draw(30), true, 5) < 0.01 {
			alarms++
		}
	}
	if alarms > trials/50 {
		t.Errorf("%d alarms in %d, at a level of 1%%", alarms, trials)
	}
}
