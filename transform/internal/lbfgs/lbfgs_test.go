package lbfgs

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestMinimize(t *testing.T) {
	got := Minimize(make([]float64, 3), 1e-7, func(x []float64) (value float64, gradient []float64) {
		for k, scale := range []float64{1, 30, 1000} {
			value, gradient = value+scale*math.Cosh(x[k]-2), append(gradient, scale*math.Sinh(x[k]-2))
		}
		return value, gradient
	})
	if !floats.EqualApprox(got, []float64{2, 2, 2}, 1e-5) {
		t.Errorf("got %v", got)
	}
}
