package predict

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

func cloud(seed uint64, sizes []int, offsets ...float64) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 6, 6, offsets...)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

func TestNewPointsFollowTheFittedOnes(t *testing.T) {
	target, fresh := cloud(1, []int{80, 0, 20}), cloud(2, []int{100, 0, 100})
	table := classify.Indicators(target.Labels, 3)
	table.SetRow(7, []float64{0.5, 0, 0.5})
	c := New(target, space.Scaler{}, table, true)
	got, err := c.Probabilities(t.Context(), target.Matrix)
	if err != nil || !mat.EqualApprox(got, table, 1e-6) {
		t.Errorf("the fitted points got other probabilities: %v", err)
	}
	got, err = c.Probabilities(t.Context(), fresh.Matrix)
	fixture.Check(t, err)
	if !slices.Equal(classify.Likeliest(got), fresh.Labels) || mat.Sum(got.ColView(1)) != 0 || math.Abs(mat.Sum(got)-200) > 1e-9 {
		t.Errorf("got %v", classify.Likeliest(got))
	}
}

func TestAnAdmittedClassTakesFromAllOthers(t *testing.T) {
	got := Admit(mat.NewDense(1, 3, []float64{0.75, 0.25, 0}), mat.NewDense(1, 3, []float64{0.1, 0.3, 0.6}), []int{2})
	if want := mat.NewDense(1, 3, []float64{0.3, 0.1, 0.6}); !mat.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got.RawRowView(0), want.RawRowView(0))
	}
}
