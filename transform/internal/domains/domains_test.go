package domains

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// cloud draws equally weighted points, as fixture.Classes does.
func cloud(seed uint64, sizes []int, offsets ...float64) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 4, 7, offsets...)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

// stack returns two sets as the domains of one.
func stack(a, b points.Set) points.Set {
	both := points.Set{Matrix: new(mat.Dense), Labels: slices.Concat(a.Labels, b.Labels), Shares: space.Equal(a.Len() + b.Len())}
	both.Matrix.Stack(a.Matrix, b.Matrix)
	both.Domains = slices.Concat(make([]int, a.Len()), slices.Repeat([]int{1}, b.Len()))
	return both
}

func TestAlignUndoesAShiftButNotOtherClassShares(t *testing.T) {
	given := stack(cloud(1, []int{300, 100}), cloud(2, []int{100, 300}, 20))
	a, aligned, err := Align(given, nil, given.Labels)
	fixture.Check(t, err)
	var means [2][]float64
	for domain := range means {
		own := aligned.Subset(rows.Where(rows.All(800), func(i int) bool { return given.Domains[i] == domain && given.Labels[i] == 0 }))
		means[domain] = space.Mean(own.Matrix, own.Shares)
	}
	if floats.Distance(means[0], means[1], math.Inf(1)) > 0.5 {
		t.Errorf("class 0 lies at %v", means)
	}
	if !mat.EqualApprox(a.Undo(aligned).Matrix, given.Matrix, 1e-9) {
		t.Error("Undo does not give the points back")
	}
	for _, own := range [][]int{nil, slices.Repeat([]int{2}, 800)} {
		given.Domains = own
		if _, err := a.Apply(given); !errors.Is(err, ErrUnusable) {
			t.Errorf("unknown domains: %v", err)
		}
	}
}

func TestOneDomainChangesNothing(t *testing.T) {
	given := cloud(1, []int{10})
	given.Domains = slices.Repeat([]int{3}, 10)
	a, aligned, err := Align(given, nil, nil)
	if err != nil || a.Domains != nil || aligned.Matrix != given.Matrix || a.Weights(given) != nil {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestADomainUnlikeTheTargetWeighsLess(t *testing.T) {
	source := stack(cloud(1, []int{100, 100}), cloud(2, []int{0, 0, 100, 100}))
	fits, err := FitsByDistance(t.Context(), source, cloud(3, []int{100, 100}), nil)
	fixture.Check(t, err)
	weights := Alignment{Domains: make([]Domain, 2)}.WithFits(fits).Weights(source)
	if math.Abs(fits[0]-1) > 1e-15 || weights[0] != 1 || !(weights[399] >= 0.1 && weights[399] < 0.5) {
		t.Errorf("fits %v give the weights %g and %g", fits, weights[0], weights[399])
	}
}
