package transport

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// cloud draws equally weighted points, as fixture.Classes does.
func cloud(seed uint64, sizes []int, offsets ...float64) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 4, 7, offsets...)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

// refined returns a problem that is told the target's classes, and its plan.
func refined(t *testing.T, target points.Set, classes []int) (Problem, *otari.Plan) {
	source := cloud(1, []int{40, 40, 40})
	target.Labels = nil
	pair, err := geometry.NewPair(source, target, nil, geometry.Settings{})
	fixture.Check(t, err)
	p, err := Problem{Pair: pair, Classes: labels.New(source.Labels, source.Shares, 3)}.Refine(classify.Indicators(classes, 3), nil, false)
	fixture.Check(t, err)
	plan, err := p.Solve(t.Context(), otari.Settings{Perplexity: p.ClassPerplexity(otari.Source)}, nil)
	fixture.Check(t, err)
	return p, plan
}

func TestRefineTakesEachClassWhereItIsTold(t *testing.T) {
	target := cloud(2, []int{12, 48})
	swapped := rows.Pick([]int{1, 0}, target.Labels)
	p, plan := refined(t, target, swapped)
	if !floats.EqualApprox(p.Classes.Shares(), []float64{0.8, 0.2, 0}, 1e-12) || !slices.Equal(p.Classes.Absent, []int{2}) || plan.Settings().Perplexity != 6 {
		t.Errorf("shares %v, absent %v, perplexity %g", p.Classes.Shares(), p.Classes.Absent, plan.Settings().Perplexity)
	}
	whole, err := Probabilities(t.Context(), plan, p.Pair.Source.Raw)
	fixture.Check(t, err)
	if got := classify.Likeliest(whole); !slices.Equal(got, swapped) {
		t.Errorf("got %v, want %v", got, swapped)
	}
	some, err := p.ProbabilitiesAt(t.Context(), plan, rows.Sample(60, 20))
	fixture.Check(t, err)
	if !mat.EqualApprox(some, rows.Take(whole, rows.Sample(60, 20)), 1e-3) {
		t.Error("a sample has other probabilities than the whole")
	}
}

func TestDiscountedRestoresThePlainCost(t *testing.T) {
	target := cloud(2, []int{20, 20, 20}, 1)
	p, plan := refined(t, target, target.Labels)
	discount, err := p.Discounted(t.Context(), plan)
	fixture.Check(t, err)
	want, distances := 0.0, fixture.SquaredDistances(p.Pair.Source.Raw.Matrix, target.Matrix)
	for i := range 120 {
		want += floats.Dot(plan.Row(nil, i), distances.RawRowView(i))
	}
	if got := plan.Cost() + discount; !(math.Abs(got-want) < 1e-3*discount) {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestANewSourceHasItsLabelOrItsNeighbors(t *testing.T) {
	target := cloud(2, []int{20, 20, 20})
	p, _ := refined(t, target, target.Labels)
	fresh := points.Set{Matrix: mat.NewDense(3, 4, []float64{0, 7, 0, 0, 0, 7, 0, 0, 0, 0, 7, 0}), Labels: []int{0, -1, 9}}
	if _, classes, err := p.NewSources(t.Context(), fresh, fresh.Matrix); err != nil || !slices.Equal(classes, []int{0, 1, 2}) {
		t.Errorf("got %v, %v", classes, err)
	}
}
