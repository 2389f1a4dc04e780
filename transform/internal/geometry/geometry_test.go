package geometry

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/pointcost"
	"github.com/go-otari/otari/transform/internal/points"
)

func setOf(dim int, cells ...float64) points.Set {
	return points.Set{Matrix: mat.NewDense(len(cells)/dim, dim, cells), Shares: space.Equal(len(cells) / dim)}
}

func TestCodeFillsGapsAndLeavesOutAMostlyEmptyFeature(t *testing.T) {
	gap := math.NaN()
	source, target := setOf(3, 1, gap, 0, gap, gap, 1, 3, 5, 1), setOf(3, 7, 1, 0, 8, 2, 1, 9, 3, gap)
	coding, gaps := Code(&source, &target, []int{2}, true)
	sourceGaps, targetGaps := gaps[0], gaps[1]
	if !slices.Equal(coding.Uncompared(), []int{1}) || !slices.Equal(sourceGaps.Counts, []int{1, 2, 0}) || !slices.Equal(targetGaps.Counts, []int{0, 0, 1}) {
		t.Errorf("uncompared %v, gaps %v and %v", coding.Uncompared(), sourceGaps, targetGaps)
	}
	if source.Matrix.At(1, 0) != 2 || target.Matrix.At(2, 2) != space.Missing {
		t.Errorf("filled with %g and %g", source.Matrix.At(1, 0), target.Matrix.At(2, 2))
	}
	data, model := Units{Scaler: space.Scaler{Coding: coding}}, Units{Scaler: space.Scaler{Coding: coding}, Model: true}
	if !slices.Equal(model.Features(3), []int{0, 1, 2, 2, 2}) || !mat.Equal(data.OneHot(source.Matrix), model.Express(source.Matrix)) {
		t.Errorf("the axes are of features %v", model.Features(3))
	}
}

func TestRecenteringKeepsTheMeanCost(t *testing.T) {
	source, target := setOf(1, 0, 1, 5), setOf(1, 1e4, 1e4+2, 1e4+3)
	pair, err := NewPair(source, target, nil, Settings{})
	fixture.Check(t, err)
	costs := make([]float64, 9)
	pair.Cost(pair.Source.Scaled, pair.Target.Scaled, pointcost.ClassTerm{}).Rows(costs, 0)
	got, want := floats.Sum(costs)/9+pair.Offset(nil), mat.Sum(fixture.SquaredDistances(source.Matrix, target.Matrix))/9
	if floats.Max(costs) > 100 || !(math.Abs(got-want) < 1e-6) {
		t.Errorf("costs %v have the mean %f with the offset, want %f", costs, got, want)
	}
}

func TestAlignedGivesTheSourceTheTargetsMean(t *testing.T) {
	pair, err := NewPair(setOf(1, 0, 1, 2, 3), setOf(1, 5, 7, 9, 11), nil, Settings{Common: true})
	fixture.Check(t, err)
	shares := []float64{0.1, 0.2, 0.3, 0.4}
	pair, err = pair.Aligned(shares, space.Equal(4))
	fixture.Check(t, err)
	got, want := space.Mean(pair.Source.Scaled.Points, shares), space.Mean(pair.Target.Scaled.Points, space.Equal(4))
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNearestPassesOverRowsWithoutMass(t *testing.T) {
	raw := setOf(1, 0, 0, 4, 5)
	raw.Shares = []float64{0.25, 0.25, 0, 0.5}
	side, err := NewSide(raw, Scaling{})
	fixture.Check(t, err)
	for queries, want := range map[*mat.Dense][]int{raw.Matrix: {0, 1, 3, 3}, setOf(1, 3.9, 1).Matrix: {3, 0}} {
		if got, err := side.Nearest(t.Context(), queries); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
}

func TestPairsThatCannotBeMeasured(t *testing.T) {
	_, huge := NewPair(setOf(1, 1, 2), setOf(1, 1, 1e100), nil, Settings{})
	_, origin := NewPair(setOf(1, 1, 0), setOf(1, 1, 2), nil, Settings{Metric: pointcost.Cosine})
	_, overflow := Units{}.Finite(setOf(1, 1), setOf(1, math.Inf(1)).Matrix)
	if !errors.Is(huge, otari.ErrMagnitude) || !errors.Is(origin, ErrNoDirection) || !errors.Is(overflow, otari.ErrMagnitude) {
		t.Errorf("got %v, %v and %v", huge, origin, overflow)
	}
}
