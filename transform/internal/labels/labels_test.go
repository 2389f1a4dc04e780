package labels

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/points"
)

// labeled returns points on a line, whose labels run through some classes in turn.
func labeled(count, classes int) points.Set {
	p := points.Set{Matrix: mat.NewDense(count, 1, nil), Shares: space.Equal(count)}
	for i := range count {
		p.Matrix.Set(i, 0, float64(i*i))
		p.Labels = append(p.Labels, i%classes)
	}
	return p
}

func TestClassesAreCompletedAndReweighted(t *testing.T) {
	source := labeled(4, 1)
	source.Labels = []int{0, 1, -1, -1}
	c, err := Complete(t.Context(), source, 10)
	fixture.Check(t, err)
	if !slices.Equal(c.Of, []int{0, 1, 1, 1}) || !slices.Equal(c.Mass, []float64{0.25, 0.75}) || c.Shares() != nil {
		t.Fatalf("got %+v", c)
	}
	c, err = c.WithShares([]float64{5, 3})
	fixture.Check(t, err)
	if got := c.Reweigh([]float64{1, 2, 4, 6}, c.Of); !slices.Equal(got, []float64{2.5, 1, 2, 3}) || !slices.Equal(c.Shares(), []float64{0.625, 0.375}) {
		t.Errorf("weights %v, shares %v", got, c.Shares())
	}
	for _, shares := range [][]float64{{1}, {0, 0}, {2, -1}, {1, math.Inf(1)}, {1, math.NaN()}} {
		if _, err := c.WithShares(shares); !errors.Is(err, otari.ErrSettings) {
			t.Errorf("%v: %v", shares, err)
		}
	}
	source.Labels = nil
	if _, err := Complete(t.Context(), source, 10); !errors.Is(err, ErrUnusable) {
		t.Errorf("without labels: %v", err)
	}
}

func TestAbsentNeedsFewRowsAndNoLabel(t *testing.T) {
	target := labeled(100, 1)
	target.Labels[7] = 3
	// Class 1 is a stray, 2 was always rare, 3 has a label and 4 has enough rows.
	got := Absent([]float64{0.19, 0.2, 0.01, 0.2, 0.4}, []float64{0.92, 0.02, 0.01, 0.01, 0.04}, target)
	if !slices.Equal(got, []int{1}) {
		t.Errorf("got %v", got)
	}
}

func TestSampleKeepsASmallClass(t *testing.T) {
	classes := make([]int, 1000)
	classes[123], classes[456] = 1, 1
	got := Sample(rows.All(1000), classes, 50)
	if len(got) > 52 || !slices.IsSorted(got) || !slices.Contains(got, 123) || !slices.Contains(got, 456) {
		t.Errorf("got %v", got)
	}
}

func TestRefinementRefusesOnlyIDs(t *testing.T) {
	for _, c := range []struct {
		rows, classes int
		ids, refused  bool
	}{
		{20, 20, false, false}, {100, 50, true, false}, {150, 50, false, false}, {2600, 520, false, false},
		{3000, 1000, true, true}, {5000, 1000, false, false}, {12000, 1500, true, true},
	} {
		source := labeled(c.rows, c.classes)
		err := New(source.Labels, source.Shares, c.classes).CheckRefinable(source, labeled(5, 1))
		if AreIDs(source.Labels) != c.ids || errors.Is(err, ErrUnusable) != c.refused {
			t.Errorf("%+v: IDs %t, %v", c, AreIDs(source.Labels), err)
		}
	}
}
