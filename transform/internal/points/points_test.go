package points

import (
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

func TestSubsetSharesOutItsOwnMass(t *testing.T) {
	whole, err := Set{Matrix: mat.NewDense(4, 1, []float64{10, 11, 12, 13}), Labels: []int{0, -1, 1, 1}}.WithShares([]float64{1, 3, 0, 4})
	fixture.Check(t, err)
	if !slices.Equal(whole.Weighted(), []int{0, 1, 3}) || !slices.Equal(whole.Labeled(), []int{0, 2, 3}) {
		t.Errorf("weighted %v, labeled %v", whole.Weighted(), whole.Labeled())
	}
	part := whole.Subset([]int{1, 0})
	if !slices.Equal(part.Shares, []float64{0.75, 0.25}) || !slices.Equal(part.Labels, []int{-1, 0}) || part.Matrix.At(0, 0) != 11 || part.EffectiveLen() != 1.6 {
		t.Errorf("got %+v", part)
	}
	if none := whole.Subset([]int{2}); none.Shares != nil || none.Len() != 1 {
		t.Errorf("a row without mass gave %+v", none)
	}
	whole.Clone().Matrix.Set(0, 0, 0)
	if whole.Matrix.At(0, 0) != 10 {
		t.Error("a clone shares its coordinates")
	}
}

func TestABadWeightIsNamed(t *testing.T) {
	_, err := Set{Name: "target", Matrix: mat.NewDense(2, 1, nil)}.WithShares([]float64{1, -1})
	var fault *otari.InputError
	if !errors.As(err, &fault) || !errors.Is(err, otari.ErrWeight) || fault.Input != "target" || fault.Part != otari.Weights || fault.Row != 1 {
		t.Errorf("got %v", err)
	}
}

func TestDistinctPointsIgnoreOrderUnitsRepeatsAndRowsWithoutWeight(t *testing.T) {
	once := Set{Matrix: mat.NewDense(4, 2, []float64{1, 2, 3, 1, 1, 2, 0, 7}), Labels: []int{0, 0, 1, 1}, Shares: []float64{0.4, 0.3, 0.2, 0.1}}
	other := Set{Matrix: mat.NewDense(6, 2, []float64{70, 0, 20, 1, -99, 5, 10, 3, 20, 1, 20, 1}), Labels: []int{1, 0, 0, 0, 1, 0}, Shares: []float64{0.1, 0.2, 0, 0.3, 0.2, 0.2}}
	got, positions := other.Ranked().Distinct()
	if want := once.Ranked().Merged(); !slices.Equal(got.Shares, want.Shares) || !slices.Equal(got.Labels, want.Labels) || positions[1] != positions[5] || positions[2] != -1 {
		t.Errorf("got %v at %v, want %v", got.Shares, positions, want.Shares)
	}
}
