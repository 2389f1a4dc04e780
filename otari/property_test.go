package otari

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/go-otari/otari/internal/fixture"
)

const tight = 1e-8

func drawWeights(t *rapid.T, n int, label string) []float64 {
	if rapid.Bool().Draw(t, label+" uniform") {
		return nil
	}
	weights := rapid.SliceOfN(rapid.SampledFrom([]float64{1, 0, 0.02, 0.5, 3, 10}), n, n).Draw(t, label)
	weights[rapid.IntRange(0, n-1).Draw(t, label+" positive")] = 1
	return weights
}

// drawInstance draws any variant, with perplexities anywhere in their range.
func drawInstance(t *rapid.T, shapes ...fixture.Shape) instance {
	n, m := rapid.IntRange(1, 24).Draw(t, "n"), rapid.IntRange(1, 24).Draw(t, "m")
	shape, dim := rapid.SampledFrom(shapes).Draw(t, "shape"), rapid.IntRange(1, 4).Draw(t, "dim")
	seed := rapid.Uint64().Draw(t, "seed")
	in := instance{
		cost: fixture.SquaredDistances(fixture.Points(shape, seed, n, dim), fixture.Points(shape, seed+1, m, dim)),
		a:    drawWeights(t, n, "a"), b: drawWeights(t, m, "b"),
		settings: rapid.SampledFrom(variants()).Draw(t, "variant"),
	}
	draw := func(other []float64, label string) float64 {
		power := rapid.SampledFrom([]float64{0.5, 0, 0.01, 0.1, 0.3, 0.7, 0.9, 0.99, 1}).Draw(t, label)
		return max(1, math.Pow(perplexity(in.settings.Regularizer, other), power))
	}
	in.settings.Tolerance = tight
	if in.settings.Constraint != Target {
		in.settings.Perplexity = draw(normalized(in.b, m), "source perplexity")
	}
	if in.settings.Constraint == Target || in.settings.Constraint == Both {
		in.settings.TargetPerplexity = draw(normalized(in.a, n), "target perplexity")
	}
	return in
}

func TestPlansAreFeasibleAndCloseTheDualityGap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t, fixture.Shapes...)
		plan, dense := in.solve(t)
		in.checkFeasible(t, plan, dense)
		if plan.independent {
			return // It is the only feasible plan, or all cost the same.
		}
		// The marginal errors move the cost by up to their size times the potentials'.
		size := mat.Max(in.cost)
		for _, duals := range [][]float64{plan.source.duals.Coarse, plan.target.duals.Coarse} {
			size += floats.Norm(duals, math.Inf(1))
		}
		gap := plan.Cost() - in.lowerBound(plan)
		if !(math.Abs(gap) <= 2*tight*size) || !(math.Abs(gap-plan.DualityGap()) <= tight*size/10) {
			t.Fatalf("duality gap %g, reported as %g, at cost %g", gap, plan.DualityGap(), plan.Cost())
		}
	})
}

// smooth are the shapes whose optimum is well determined by the costs as rounded.
var smooth = []fixture.Shape{fixture.Gaussian, fixture.Clustered, fixture.Duplicates}

func checkSamePlan(t *rapid.T, got, want mat.Matrix) {
	t.Helper()
	if difference := fixture.MaxDifference(got, want); !(difference <= 1e-5) {
		t.Fatalf("plans differ by %g", difference)
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t, smooth...)
		plan, want := in.solve(t)
		unit := rapid.SampledFrom([]float64{3, 1e-9, 1e12, 1e-150, 1e150}).Draw(t, "unit")
		in.cost = fixture.Affine(in.cost, unit, 0)
		if in.a != nil {
			floats.Scale(unit, in.a)
		}
		scaled, got := in.solve(t)
		checkSamePlan(t, got, want)
		if !(math.Abs(scaled.Cost()/unit-plan.Cost()) <= 1e-5*plan.Cost()) {
			t.Fatalf("cost %g in the new unit, %g in the old", scaled.Cost()/unit, plan.Cost())
		}
	})
}

func TestOffsetsChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t, smooth...)
		// On a grid of 2⁻²⁰ the offsets add without rounding.
		in.cost.Apply(func(_, _ int, c float64) float64 { return math.Round(c*0x1p20) / 0x1p20 }, in.cost)
		_, want := in.solve(t)
		n, m := in.cost.Dims()
		offsets := rapid.SliceOfN(rapid.IntRange(-1e6, 1e6), n+m, n+m).Draw(t, "offsets")
		in.cost.Apply(func(i, j int, c float64) float64 { return c + float64(offsets[i]+offsets[n+j]) }, in.cost)
		_, got := in.solve(t)
		checkSamePlan(t, got, want)
	})
}

func TestRowOrderChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t, smooth...)
		_, want := in.solve(t)
		shuffle := func(weights []float64, n int, label string) (order []int, shuffled []float64) {
			for i := range n {
				order = append(order, i)
			}
			order = rapid.Permutation(order).Draw(t, label)
			for _, i := range order {
				shuffled = append(shuffled, normalized(weights, n)[i])
			}
			return order, shuffled
		}
		n, m := in.cost.Dims()
		rows, a := shuffle(in.a, n, "rows")
		columns, b := shuffle(in.b, m, "columns")
		permute := func(m *mat.Dense) *mat.Dense {
			return mat.DenseCopyOf(fixture.Rows(mat.DenseCopyOf(fixture.Rows(m, rows...).T()), columns...).T())
		}
		_, got := instance{permute(in.cost), a, b, in.settings}.solve(t)
		checkSamePlan(t, got, permute(want))
	})
}

func TestSwappingSidesTransposesThePlan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t, smooth...)
		swapped := instance{mat.DenseCopyOf(in.cost.T()), in.b, in.a, in.settings}
		s := &swapped.settings
		s.Perplexity, s.TargetPerplexity = s.TargetPerplexity, s.Perplexity
		switch s.Constraint {
		case Source:
			s.Constraint = Target
		case Target:
			s.Constraint = Source
		case Global:
			// The same total bound, as a perplexity of the other side.
			n, m := in.cost.Dims()
			ratio := perplexity(s.Regularizer, normalized(in.a, n)) / perplexity(s.Regularizer, normalized(in.b, m))
			s.Perplexity, s.TargetPerplexity = max(1, in.settings.Perplexity*ratio), 0
		}
		_, want := in.solve(t)
		_, got := swapped.solve(t)
		checkSamePlan(t, got.T(), want)
	})
}

func TestFittedPointsMapAsNewOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t, fixture.Shapes...)
		plan, dense := in.solve(t)
		fitted, asNew := shares(t, plan, in.cost, in.a)
		checkSamePlan(t, asNew, fitted)
		for i, weight := range normalized(in.a, in.cost.RawMatrix().Rows) {
			floats.Scale(weight, fitted.RawRowView(i))
		}
		checkSamePlan(t, fitted, dense)
	})
}
