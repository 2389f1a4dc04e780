package otari

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

func cloudCost(shape fixture.Shape, n, m int) *mat.Dense {
	return fixture.SquaredDistances(fixture.Points(shape, 1, n, 2), fixture.Affine(fixture.Points(shape, 2, m, 2), 1, 1))
}

func TestConvergesWithDefaults(t *testing.T) {
	sizes := [][2]int{{80, 80}, {100, 70}}
	if testing.Short() {
		sizes = [][2]int{{40, 35}}
	}
	for _, shape := range fixture.Shapes {
		for _, size := range sizes {
			cost, most := cloudCost(shape, size[0], size[1]), float64(min(size[0], size[1]))
			for _, settings := range variants() {
				t.Run(fmt.Sprintf("%s/%v/%s", shape, size, variantName(settings)), func(t *testing.T) {
					t.Parallel()
					for _, settings.Perplexity = range []float64{0, 1.01, 4, most - 0.01, most} {
						in := instance{cost: cost, settings: settings}
						plan, dense := in.solve(t)
						in.checkFeasible(t, plan, dense)
					}
				})
			}
		}
	}
}

// Far apart, two balanced clusters must each get the plan they would get alone.
func TestDistantClustersAreResolved(t *testing.T) {
	x, y := fixture.Points(fixture.Gaussian, 1, 30, 2), fixture.Points(fixture.Gaussian, 2, 20, 2)
	var twiceX, twiceY mat.Dense
	twiceX.Stack(x, fixture.Affine(x, 1, 1e6))
	twiceY.Stack(y, fixture.Affine(y, 1, 1e6))
	for _, settings := range variants() {
		settings.Perplexity, settings.Tolerance = 5, 1e-7
		_, alone := instance{cost: fixture.SquaredDistances(x, y), settings: settings}.solve(t)
		_, together := instance{cost: fixture.SquaredDistances(&twiceX, &twiceY), settings: settings}.solve(t)
		if d := fixture.MaxDifference(fixture.Affine(together.Slice(30, 60, 20, 40), 2, 0), alone); !(d < 1e-6) {
			t.Errorf("%s: plans differ by %g", variantName(settings), d)
		}
	}
}

func TestDegenerateCosts(t *testing.T) {
	x := fixture.Points(fixture.Duplicates, 1, 24, 2)
	for name, cost := range map[string]*mat.Dense{
		"source equals target": fixture.SquaredDistances(x, x),
		"all rows equal":       mat.NewDense(9, 7, nil),
		"one side all equal":   fixture.SquaredDistances(x, mat.NewDense(7, 2, nil)),
		"negative":             fixture.Affine(fixture.SquaredDistances(x, x), -1, 0),
		"one row":              fixture.SquaredDistances(fixture.Rows(x, 0), x),
		"one entry":            mat.NewDense(1, 1, []float64{3}),
	} {
		for _, settings := range variants() {
			t.Run(name+"/"+variantName(settings), func(t *testing.T) {
				for _, settings.Perplexity = range []float64{0, 1} {
					in := instance{cost: cost, settings: settings}
					plan, dense := in.solve(t)
					in.checkFeasible(t, plan, dense)
				}
			})
		}
	}
}

func TestMaximumPerplexityGivesTheProduct(t *testing.T) {
	a, b := []float64{1, 2, 5}, []float64{4, 1, 1, 2}
	var want mat.Dense
	want.Outer(1.0/64, mat.NewVecDense(3, a), mat.NewVecDense(4, b))
	for _, r := range []Regularizer{Entropic, Quadratic} {
		_, got := instance{cloudCost(fixture.Gaussian, 3, 4), a, b, Settings{Regularizer: r, Perplexity: perplexity(r, b)}}.solve(t)
		if d := fixture.MaxDifference(got, &want); !(d < 1e-15) {
			t.Errorf("%v: off by %g", r, d)
		}
	}
}

func TestZeroWeightLeavesThePointOut(t *testing.T) {
	cost := cloudCost(fixture.Gaussian, 3, 6)
	for _, settings := range variants() {
		settings.Perplexity = 1.5
		with, got := instance{cost: cost, a: []float64{0.5, 0, 0.5}, settings: settings}.solve(t)
		without, want := instance{cost: fixture.Rows(cost, 0, 2), settings: settings}.solve(t)
		if !mat.Equal(fixture.Rows(got, 0, 2), want) || slices.Max(with.Row(nil, 1)) != 0 || !slices.Equal(with.Row(nil, 2), want.RawRowView(1)) {
			t.Errorf("%s: the weightless row changed the plan", variantName(settings))
		}
		fitted, _ := shares(t, with, cost, nil)
		if _, asNew := shares(t, without, cost, nil); !slices.Equal(fitted.RawRowView(1), asNew.RawRowView(1)) {
			t.Errorf("%s: the weightless row does not map as a new one", variantName(settings))
		}
	}
}

func TestDefaultPerplexity(t *testing.T) {
	for targets, want := range map[int]float64{1: 1, 10: 5, 60: 30, 100: 30} {
		if plan, _ := (instance{cost: cloudCost(fixture.Gaussian, 8, targets)}).solve(t); plan.Settings().Perplexity != want {
			t.Errorf("%d targets: perplexity %g, want %g", targets, plan.Settings().Perplexity, want)
		}
	}
}

func TestNotConverged(t *testing.T) {
	in := instance{cost: cloudCost(fixture.Gaussian, 50, 40), settings: Settings{Perplexity: 3, MaxIterations: 1}}
	plan, err := Solve(t.Context(), in.problem(), in.settings)
	var partial *NotConvergedError
	if !errors.As(err, &partial) || partial.Plan != plan || plan.Status() != IterationLimit || plan.Iterations() != 1 {
		t.Fatalf("got %v", err)
	}
	if residual := plan.Residuals().Max(); !(residual > 1e-4) || !strings.Contains(err.Error(), fmt.Sprintf("%.3g", residual)) {
		t.Errorf("residual %g, error %q", residual, err)
	}
	dense, err := plan.Dense()
	if err != nil || !(math.Abs(mat.Sum(dense)-1) < 1e-4) {
		t.Errorf("the partial plan cannot be inspected: %v", err)
	}
}

func TestInfeasiblePerplexity(t *testing.T) {
	problem := Problem{Cost: MatrixCost(cloudCost(fixture.Gaussian, 7, 5))}
	for constraint, most := range map[Constraint]float64{Source: 5, Global: 5, Both: 5, Target: 7} {
		for _, asked := range []float64{most + 0.001, 0.99, -3, math.NaN(), math.Inf(1)} {
			_, err := Solve(t.Context(), problem, Settings{Constraint: constraint, Perplexity: asked})
			var r *RangeError
			if !errors.As(err, &r) || r.Min != 1 || r.Max != most || !strings.Contains(err.Error(), fmt.Sprintf("[1, %g]", most)) {
				t.Errorf("%v, perplexity %g: got %v", constraint, asked, err)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	with := func(value float64) Cost { return MatrixCost(mat.NewDense(3, 2, []float64{0, 1, 2, 3, value, 5})) }
	good := with(4)
	for _, c := range []struct {
		problem  Problem
		settings Settings
		cause    error
		text     string
	}{
		{Problem{}, Settings{}, ErrEmpty, "cost"},
		{Problem{Cost: MatrixCost(nil)}, Settings{}, ErrEmpty, "cost"},
		{Problem{Cost: with(math.NaN())}, Settings{}, ErrNotFinite, "cost[2, 0]"},
		{Problem{Cost: with(math.Inf(-1)), SourceWeights: []float64{0, 1, 1}}, Settings{Constraint: Target}, ErrNotFinite, "cost[2, 0]"},
		{Problem{Cost: with(1e300)}, Settings{MemoryBudget: 1}, ErrMagnitude, "cost[2, 0]"},
		{Problem{Cost: good, Offset: math.NaN()}, Settings{}, ErrNotFinite, "offset"},
		{Problem{Cost: good, SourceWeights: []float64{1, -1, 1}}, Settings{}, ErrWeight, "source weights[1]"},
		{Problem{Cost: good, TargetWeights: []float64{math.NaN(), 1}}, Settings{}, ErrWeight, "target weights[0]"},
		{Problem{Cost: good, TargetWeights: []float64{0, 0}}, Settings{}, ErrWeight, "all are zero"},
		{Problem{Cost: good, TargetWeights: []float64{1}}, Settings{}, ErrWeight, "1 given for 2"},
		{Problem{Cost: good}, Settings{Regularizer: 9}, ErrSettings, "regularizer(9)"},
		{Problem{Cost: good}, Settings{Constraint: -1}, ErrSettings, "constraint(-1)"},
		{Problem{Cost: good}, Settings{TargetPerplexity: 2}, ErrSettings, "both or target"},
		{Problem{Cost: good}, Settings{Tolerance: math.NaN()}, ErrSettings, "tolerance"},
		{Problem{Cost: good}, Settings{MaxIterations: -1}, ErrSettings, "iteration"},
		{Problem{Cost: good}, Settings{MemoryBudget: -1}, ErrSettings, "memory"},
	} {
		if plan, err := Solve(t.Context(), c.problem, c.settings); plan != nil || !errors.Is(err, c.cause) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", err, c.cause, c.text)
		}
	}
}

func TestProgressAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []int
	_, err := Solve(ctx, Problem{Cost: MatrixCost(cloudCost(fixture.Gaussian, 50, 40))}, Settings{Perplexity: 2, Progress: func(p Progress) {
		if seen = append(seen, p.Iteration); len(seen) == 3 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || !slices.Equal(seen, []int{1, 2, 3}) {
		t.Errorf("got %v after iterations %v", err, seen)
	}
}

// Neither the number of cores nor streaming the costs may change a bit.
func TestSameBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	cost := cloudCost(fixture.Gaussian, 480, 200)
	for _, settings := range append(variants(), Settings{Perplexity: 3}) {
		var want *mat.Dense
		for _, run := range []struct {
			cores  int
			budget int64
		}{{1, 0}, {5, 0}, {2, 1000}} {
			runtime.GOMAXPROCS(run.cores)
			settings.MemoryBudget = run.budget
			plan, err := Solve(t.Context(), Problem{Cost: MatrixCost(cost)}, settings)
			fixture.Check(t, err)
			got, _ := shares(t, plan, fixture.Rows(cost, 0), nil)
			if got.Scale(plan.Cost(), got); want == nil {
				want = got
			} else if !mat.Equal(got, want) {
				t.Errorf("%s: %+v changes the plan by %g", variantName(settings), run, fixture.MaxDifference(got, want))
			}
			if _, err := plan.Dense(); errors.Is(err, ErrMemory) != (run.budget > 0) {
				t.Errorf("%s: Dense with %+v gives %v", variantName(settings), run, err)
			}
		}
	}
}
