package rowmap

import (
	"context"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// cloud draws equally weighted points, as fixture.Classes does.
func cloud(seed uint64, sizes []int, offsets ...float64) points.Set {
	matrix, classes := fixture.Classes(seed, sizes, 4, 7, offsets...)
	return points.Set{Matrix: matrix, Labels: classes, Shares: space.Equal(len(classes))}
}

func solved(t *testing.T, source, target points.Set, settings otari.Settings) (transport.Problem, *otari.Plan) {
	pair, err := geometry.NewPair(source, target, nil, geometry.Settings{Standardize: true})
	fixture.Check(t, err)
	p := transport.Problem{Pair: pair}
	plan, err := p.Solve(t.Context(), settings, nil)
	fixture.Check(t, err)
	return p, plan
}

// checkImages compares those of the fitted points, and of the same as new ones.
func checkImages(t *testing.T, m Map, fitted points.Set, want mat.Matrix, tolerance float64) {
	t.Helper()
	images, err := m.Fitted(t.Context())
	fixture.Check(t, err)
	again, err := m.New(t.Context(), fitted)
	fixture.Check(t, err)
	if off := max(fixture.MaxDifference(images, want), fixture.MaxDifference(again, want)); !(off <= tolerance) {
		t.Errorf("images are off by %g", off)
	}
}

func TestBarycentricAveragesByThePlan(t *testing.T) {
	source, target := cloud(1, []int{20, 20}), cloud(2, []int{15, 15}, 3)
	p, plan := solved(t, source, target, otari.Settings{Perplexity: 5, Constraint: otari.Both, Tolerance: 1e-8})
	masses := mat.NewDense(40, 30, nil)
	for i := range 40 {
		masses.SetRow(i, plan.Row(nil, i))
	}
	for _, model := range []bool{false, true} {
		var there, back mat.Dense
		there.Mul(fixture.Affine(masses, 40, 0), p.Pair.Target.Units(model).Express(target.Matrix))
		back.Mul(fixture.Affine(masses.T(), 30, 0), p.Pair.Source.Units(model).Express(source.Matrix))
		forward, inverse := Barycentric(p, plan, model)
		checkImages(t, forward, source, &there, 1e-4)
		checkImages(t, inverse, target, &back, 1e-4)
	}
}

func TestExactAndLinearMapsUndoAnAffineShift(t *testing.T) {
	source, fresh := cloud(1, []int{100, 100}), cloud(2, []int{5, 5})
	target := source.With(fixture.Affine(source.Matrix, 2, 9))
	p, plan := solved(t, source, target, otari.Settings{Regularizer: otari.None})
	affine, _ := FitLinear(p.Pair, plan)
	var maps [2][2]Map
	maps[0][0], maps[0][1] = Barycentric(p, plan, false)
	maps[1][0], maps[1][1] = Linear(p.Pair, affine, false, maps[0][0], maps[0][1])
	for _, both := range maps {
		checkImages(t, both[0], source, target.Matrix, 1e-9)
		checkImages(t, both[1], target, source.Matrix, 1e-9)
		images, err := both[0].New(t.Context(), fresh)
		if err != nil || !mat.EqualApprox(images, fixture.Affine(fresh.Matrix, 2, 9), 1e-9) {
			t.Errorf("%T: new points became %v, %v", both[0], images, err)
		}
	}
}

func TestAPartialMapMovesWholePoints(t *testing.T) {
	source, target := cloud(1, []int{100, 100}).Ranked(), cloud(2, []int{100, 100}, 9)
	p, plan := solved(t, source, target, otari.Settings{})
	whole, _ := Barycentric(p, plan, false)
	images, err := whole.Fitted(t.Context())
	fixture.Check(t, err)
	always := func(gain int) Referee {
		return func(context.Context, points.Set, *mat.Dense) ([]int, error) {
			return slices.Repeat([]int{gain}, 200), nil
		}
	}
	for _, c := range []struct {
		part    float64
		referee Referee
		moved   int
	}{{0, nil, 0}, {0.3, nil, 60}, {1, nil, 200}, {0.1, always(1), 80}, {0, always(1), 0}, {1, always(-1), 0}} {
		lot := NewLot(p.Pair.Source, p.SourceDomains, func(points.Set, int) float64 { return c.part })
		partial := Partial(whole, lot, p.Pair.Target, c.referee)
		got, err := partial.Fitted(t.Context())
		fixture.Check(t, err)
		count := func(like *mat.Dense) int {
			return len(rows.Where(rows.All(200), func(i int) bool { return slices.Equal(got.RawRowView(i), like.RawRowView(i)) }))
		}
		if count(images) != c.moved || count(source.Matrix) != 200-c.moved {
			t.Errorf("part %g: %d points moved and %d stayed, want %d to move", c.part, count(images), count(source.Matrix), c.moved)
		}
		checkImages(t, partial, source, got, 0.01)
	}
}
