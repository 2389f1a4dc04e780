package space

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/fixture"
)

func TestGridKeepsDistancesToWithinItsStep(t *testing.T) {
	const dim = 40
	points := fixture.Affine(fixture.Points(fixture.Gaussian, 1, 50, dim), 1e-3, 7)
	grid, ok := NewGrid(points)
	if !ok {
		t.Fatal("a plain cloud has no grid")
	}
	whole := grid.Round(points)
	for i := 1; i < 50; i++ {
		want := grid.scale * floats.Distance(points.RawRowView(i), points.RawRowView(0), 2)
		if got := floats.Distance(whole.RawRowView(i), whole.RawRowView(0), 2); math.Abs(got-want) > math.Sqrt(dim) || whole.At(i, 0) != math.Round(whole.At(i, 0)) {
			t.Errorf("point %d is %g away, want %g", i, got, want)
		}
	}
	points.Set(3, 0, 1e6)
	if _, ok := NewGrid(fixture.Points(fixture.Gaussian, 2, 50, dim), points); ok {
		t.Error("a far point leaves the others no room, but there is a grid")
	}
}
