package regress

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// mended returns the RMSE on a target's other points of a source's regressor, without and with its first few values.
func mended(t *testing.T, source, target points.Set, count int) (without, with float64) {
	t.Helper()
	seen := target
	seen.Values = slices.Concat(target.Values[:count], slices.Repeat([]float64{math.NaN()}, target.Len()-count))
	_, lesson, err := NewShift(source, seen, nil).Learn(t.Context(), source, seen, geometry.Units{})
	fixture.Check(t, err)
	mender, err := lesson.Mender(t.Context(), seen, geometry.Units{})
	fixture.Check(t, err)
	r, err := NewRegressor(t.Context(), source, geometry.Units{})
	fixture.Check(t, err)
	rmse := func(predicted []float64) float64 {
		return floats.Distance(predicted[count:], target.Values[count:], 2) / math.Sqrt(float64(target.Len()-count))
	}
	predicted := r.Predict(target.Matrix)
	return rmse(predicted), rmse(mender.Mend(target.Matrix, predicted))
}

func TestLabelsThatPredictOneAnotherAreFollowed(t *testing.T) {
	source, target := people(1, 400, 20, 80), people(2, 600, 20, 80)
	for i, age := range target.Values {
		target.Values[i] += math.Abs(age-50) - 15 // No level can mend this.
	}
	without, few := mended(t, source, target, 20)
	_, many := mended(t, source, target, 200)
	if few > 0.9*without || many > few || many > without/2 {
		t.Errorf("the RMSE is %.1f without labels, %.1f with 20 and %.1f with 200", without, few, many)
	}
}

func TestNoiseAndLongTailsAreNotFollowed(t *testing.T) {
	fixture.Slow(t)
	const draws = 12
	var ratios float64
	for seed := range uint64(draws) {
		source, target := people(2*seed, 300, 20, 80), people(2*seed+1, 300, 20, 80)
		for i, noise := range fixture.Points(fixture.Gaussian, seed, 600, 1).RawMatrix().Data {
			[]points.Set{source, target}[i%2].Values[i/2] += 5 * math.Exp(noise)
		}
		without, with := mended(t, source, target, 20)
		if with > 1.05*without {
			t.Errorf("seed %d: labels take the RMSE from %.2f to %.2f", seed, without, with)
		}
		ratios += with / without / draws
	}
	if ratios > 1.01 {
		t.Errorf("on average, labels add %.1f%% to the RMSE", 100*(ratios-1))
	}
}

// A forest's errors on a plane are not the target's.
func TestALabelOrTwoLeaveAnExactModelAlone(t *testing.T) {
	source, target := people(1, 100, 20, 80), people(2, 100, 20, 80)
	for _, p := range []points.Set{source, target} {
		for i := range p.Values {
			p.Values[i] = 10 * (p.Matrix.At(i, 0) - p.Matrix.At(i, 1))
		}
	}
	for count := 1; count <= 3; count++ {
		if _, with := mended(t, source, target, count); with > 1e-3 {
			t.Errorf("%d labels leave an RMSE of %g, want 0", count, with)
		}
	}
}
