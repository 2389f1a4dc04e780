package space

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestCodedLevelsDifferAndAreShares(t *testing.T) {
	for _, levels := range []int{2, 64, 65, 4096} {
		points := mat.NewDense(levels, 1, nil)
		points.Apply(func(i, _ int, _ float64) float64 { return float64(i) }, points)
		coded, seen := Scaler{Coding: NewCoding(Even(points), Even(points), []int{0}, nil)}.Apply(points), map[string]bool{}
		for i := range levels {
			row := coded.RawRowView(i)
			if len(row) != min(levels, mostAxes) || math.Abs(floats.Sum(row)-1) > 1e-12 || floats.Distance(row, coded.RawRowView(0), 2) > math.Sqrt2+1e-12 {
				t.Fatalf("level %d of %d is %v", i, levels, row)
			}
			seen[fmt.Sprint(row)] = true
		}
		if len(seen) != levels {
			t.Errorf("%d levels have %d codes", levels, len(seen))
		}
	}
}

func TestCodingScalesNumbersOnly(t *testing.T) {
	source, target := mat.NewDense(2, 4, []float64{0, 1, 0, 7, 2, 3, 0, 7}), mat.NewDense(2, 4, []float64{2, 5, 1, 8, Missing, 7, 1, 9})
	s := Scaler{Center: []float64{9, 1, 9, 9}, Spread: []float64{9, 2, 9, 9}, Coding: NewCoding(Even(source), Even(target), []int{0, 2}, []int{3})}
	got := s.Apply(mat.NewDense(3, 4, []float64{2, 5, 1, 8, Missing, 1, 0, 8, 1, 3, 0, 8})).RawMatrix().Data
	// The first feature has the levels Missing, 0 and 2. The domains share none of the third.
	if want := []float64{0, 0, 1, 2, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
