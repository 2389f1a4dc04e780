package space

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestAngularityGrowsGradually(t *testing.T) {
	for dim := 1; dim < 200; dim++ {
		if step := AngularityOf(dim+1) - AngularityOf(dim); step < 0 || step > 0.05 {
			t.Errorf("one feature more than %d changes it by %g", dim, step)
		}
	}
	for dim, length := range map[int]float64{4: 25, 90: math.Pow(25, 0.4), 800: 1} {
		got := AngularityOf(dim).Apply(mat.NewDense(2, 2, []float64{15, -20, 0, 0}))
		if want := mat.NewDense(2, 2, []float64{0.6 * length, -0.8 * length, 0, 0}); !mat.EqualApprox(got, want, 1e-12) || math.IsNaN(mat.Sum(got)) {
			t.Errorf("%d features: got %v", dim, got.RawMatrix().Data)
		}
	}
}
