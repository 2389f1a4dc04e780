package otari

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/go-otari/otari/internal/fixture"
)

// checkExact checks complementary slackness. With each row's potential set as high
// as the columns' allow, the duals are feasible, and the plan is optimal if it
// uses only entries that they make tight.
func checkExact(t fataler, in instance) {
	t.Helper()
	in.settings = Settings{Regularizer: None, Tolerance: 1e-12}
	plan, dense := in.solve(t)
	in.checkFeasible(t, plan, dense)
	g, entries := plan.target.duals, 0
	size := max(mat.Max(in.cost), slices.Max(g.Coarse), -slices.Min(g.Coarse))
	for _, i := range plan.source.weighted {
		reduced := map[int]float64{}
		least := math.Inf(1)
		for l, j := range plan.target.weighted {
			reduced[j] = in.cost.At(i, j) - g.Coarse[l] - g.Fine[l]
			least = min(least, reduced[j])
		}
		targets, _ := plan.SparseRow(i)
		entries += len(targets)
		for _, j := range targets {
			if !(reduced[j]-least <= 1e-14*size) {
				t.Fatalf("entry %d, %d has mass and the reduced cost %g", i, j, reduced[j]-least)
			}
		}
	}
	if entries >= len(plan.source.weighted)+len(plan.target.weighted) || !(plan.DualityGap() <= 1e-14*size) {
		t.Fatalf("%d entries, duality gap %g", entries, plan.DualityGap())
	}
}

func TestExactPlansHaveComplementarySlackness(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkExact(t, drawInstance(t, fixture.Shapes...)) })
}

func TestExactDoesNotStall(t *testing.T) {
	for _, shape := range fixture.Shapes {
		checkExact(t, instance{cost: cloudCost(shape, 400, 400)})
		checkExact(t, instance{cost: cloudCost(shape, 7, 600)})
	}
	checkExact(t, instance{cost: mat.NewDense(300, 300, nil)})
}

func TestExactTakesAnyWeights(t *testing.T) {
	a, b := make([]float64, 30), make([]float64, 30)
	for k := range a {
		a[k], b[k] = math.Pow(3, -float64(k)), math.Pow(0.31, float64(k*7%30))
	}
	in := instance{cloudCost(fixture.Gaussian, 30, 30), a, b, Settings{Regularizer: None}}
	plan, dense := in.solve(t)
	in.checkFeasible(t, plan, dense)
}

// An outlier's large cost must not blur the choice among the small ones.
func TestExactResolvesSmallCostsBesideLargeOnes(t *testing.T) {
	small := cloudCost(fixture.Gaussian, 40, 40)
	_, want := instance{cost: small, settings: Settings{Regularizer: None}}.solve(t)
	large := fixture.Affine(mat.NewDense(41, 41, nil), 0, 1e18)
	large.Slice(0, 40, 0, 40).(*mat.Dense).Copy(small)
	large.Set(40, 40, 0)
	_, got := instance{cost: large, settings: Settings{Regularizer: None}}.solve(t)
	if d := fixture.MaxDifference(fixture.Affine(got.Slice(0, 40, 0, 40), 41.0/40, 0), want); !(d < 1e-15) {
		t.Errorf("plans differ by %g", d)
	}
}

func TestDenseMethodsRefuseAndStop(t *testing.T) {
	problem := Problem{Cost: MatrixCost(cloudCost(fixture.Gaussian, 199, 190))}
	for _, settings := range []Settings{{Regularizer: None}, {Method: Dykstra}} {
		settings.MaxIterations = 1
		var partial *NotConvergedError
		if _, err := Solve(t.Context(), problem, settings); !errors.As(err, &partial) || !(partial.Plan.Cost() > 0) {
			t.Errorf("%+v: got %v", settings, err)
		}
		settings.MemoryBudget = 1 << 18
		if _, err := Solve(t.Context(), problem, settings); !errors.Is(err, ErrMemory) {
			t.Errorf("%+v: got %v", settings, err)
		}
	}
}
