package space

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

func TestMixedStrataHaveTheMomentsOfTheirPoints(t *testing.T) {
	points, classes := fixture.Classes(1, []int{50, 30, 20}, 3, 5)
	for i := range 100 {
		if i%7 == 0 || classes[i] == 2 { // The last class lacks a feature.
			points.Set(i, 1, math.NaN())
		}
	}
	whole, group := Cloud{points, Equal(100)}, []int{3, 60, 61, 62, 90}
	mean, deviation := mix(whole.strata(classes), Equal(len(group)), rows.Pick(classes, group))
	wantMean, wantDeviation := Moments(points, whole.withClassShares(classes, group).Shares)
	if !floats.EqualApprox(mean, wantMean, 1e-12) || !floats.EqualApprox(deviation, wantDeviation, 1e-12) {
		t.Errorf("got %v ± %v, want %v ± %v", mean, deviation, wantMean, wantDeviation)
	}
}
