package transport

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform/internal/points"
)

func TestGatherKeepsEachPointsWeight(t *testing.T) {
	p, err := points.Set{Matrix: mat.NewDense(8, 1, []float64{1, 1, 2, 1, 1, 1, 2, 3})}.WithShares(nil)
	fixture.Check(t, err)
	p.Values = []float64{0, 1, 2, 3, 4, 5, 6, 7}
	for _, c := range []struct {
		parts         float64
		weights, want []float64
	}{
		{1, nil, []float64{5, 0, 2, 0, 0, 0, 0, 1}},
		{3, nil, []float64{2.5, 2.5, 2, 0, 0, 0, 0, 1}},
		{8, nil, slices.Repeat([]float64{1}, 8)},
		{1, []float64{0, 2, 1, 3, 0, 0, 0, 1}, []float64{0, 5, 1, 0, 0, 0, 0, 1}},
	} {
		if got := gather(p.Ranked(), c.weights, c.parts); !floats.Equal(got, c.want) {
			t.Errorf("%v in %g parts: got %v, want %v", c.weights, c.parts, got, c.want)
		}
	}
}
