package otari

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

// functions is a Penalty made of three functions.
type functions struct{ value, derivative, inverse func(float64) float64 }

func (f functions) Value(p float64) float64      { return f.value(p) }
func (f functions) Derivative(p float64) float64 { return f.derivative(p) }
func (f functions) Inverse(u float64) float64    { return f.inverse(u) }

// power returns ψ(p) = pᵏ/k + slope·p.
func power(k, slope float64) functions {
	return functions{
		func(p float64) float64 { return math.Pow(p, k)/k + slope*p },
		func(p float64) float64 { return math.Pow(p, k-1) + slope },
		func(u float64) float64 { return math.Pow(u-slope, 1/(k-1)) },
	}
}

var entropy = functions{func(p float64) float64 { return p * math.Log(p) }, func(p float64) float64 { return math.Log(p) + 1 }, func(u float64) float64 { return math.Exp(u - 1) }}

// smallInstance returns a seeded problem, weighted for odd seeds.
func smallInstance(seed uint64, settings Settings) instance {
	n, m := 9+int(seed), 12-int(seed)
	in := instance{settings: settings}
	in.cost = fixture.SquaredDistances(fixture.Points(fixture.Gaussian, seed, n, 3), fixture.Points(fixture.Gaussian, seed+50, m, 3))
	for k := 0; k < max(n, m) && seed%2 == 1; k++ {
		in.a, in.b = append(in.a, float64(1+k%3))[:min(k+1, n)], append(in.b, float64(2+k%2))[:min(k+1, m)]
	}
	return in
}

func TestOwnPenaltyGivesTheBuiltInResult(t *testing.T) {
	for _, settings := range variants() {
		for seed, perplexity := range []float64{4, 3, 1.2, 7} {
			settings.Perplexity, settings.Tolerance = perplexity, 1e-8
			in := smallInstance(uint64(seed), settings)
			builtIn, want := in.solve(t)
			own := map[Regularizer][]Penalty{Entropic: {entropy}, Quadratic: {power(2, 0), power(2, -1)}}[settings.Regularizer]
			for _, in.settings.Penalty = range own {
				in.settings.Regularizer = Entropic
				plan, got := in.solve(t)
				if d := fixture.MaxDifference(got, want); !(d < 1e-6) || !(math.Abs(plan.TargetPerplexities()[0]-builtIn.TargetPerplexities()[0]) < 1e-3) {
					t.Errorf("%s, seed %d: plans differ by %g", variantName(settings), seed, d)
				}
			}
		}
	}
}

func TestOwnPenaltyConvergesWithDefaults(t *testing.T) {
	for _, shape := range []fixture.Shape{fixture.Gaussian, fixture.Clustered, fixture.HeavyTails} {
		for _, k := range []float64{1.5, 3} {
			for _, settings := range variants()[:4] {
				settings.Penalty, settings.Perplexity = power(k, 0), 8
				plan, dense := instance{cost: cloudCost(shape, 70, 60), settings: settings}.solve(t)
				if settings.Constraint != Source {
					continue
				}
				// For a power the perplexity is (Σqᵏ)^(1/(1−k)).
				sum := 0.0
				for _, q := range normalized(dense.RawRowView(0), 60) {
					sum += math.Pow(q, k)
				}
				if got := math.Pow(sum, 1/(1-k)); !(got > 8*(1-1e-4) && math.Abs(got-plan.SourcePerplexities()[0]) < 1e-3) {
					t.Errorf("%s, power %g: perplexity %g, reported as %g", shape, k, got, plan.SourcePerplexities()[0])
				}
			}
		}
	}
}

func TestBadPenalty(t *testing.T) {
	good, problem := power(2, 0), Problem{Cost: MatrixCost(mat.NewDense(2, 2, nil))}
	for want, settings := range map[string]Settings{
		"must be 0":           {Penalty: functions{math.Exp, math.Exp, math.Log}},
		"rises":               {Penalty: power(0.5, 0)},
		"does not match":      {Penalty: functions{power(3, 0).value, good.derivative, good.inverse}},
		"Inverse(Derivative(": {Penalty: functions{good.value, good.derivative, math.Sqrt}},
		"both a Penalty":      {Penalty: good, Regularizer: Quadratic},
		"needs a Penalty":     {Regularizer: Custom},
		"needs a regularizer": {Regularizer: None, Method: Dykstra},
	} {
		if _, err := Solve(t.Context(), problem, settings); !errors.Is(err, ErrSettings) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDykstraAgreesWithTheDualSolver(t *testing.T) {
	all := variants()
	for _, settings := range variants()[:4] {
		settings.Penalty = power(1.5, 0)
		all = append(all, settings)
	}
	for k, settings := range all {
		for seed, perplexity := range []float64{4, 6, 2} {
			if testing.Short() && seed > 0 {
				break
			}
			t.Run(fmt.Sprintf("%d/%s/%d", k, variantName(settings), seed), func(t *testing.T) {
				t.Parallel()
				in := smallInstance(uint64(seed), settings)
				in.settings.Perplexity, in.settings.Tolerance = perplexity, 1e-5
				if settings.Constraint == Both {
					in.settings.TargetPerplexity = perplexity + 0.5
				}
				byDual, want := in.solve(t)
				in.settings.Method = Dykstra
				plan, got := in.solve(t)
				if settings.Penalty == nil {
					in.checkFeasible(t, plan, got)
				}
				fitted, asNew := shares(t, plan, in.cost, in.a)
				// Where bounds are slack, Dykstra stops lowering σ once the cost has settled.
				// The cost is flat at the optimum, so entries settle only as its square root.
				closeness := 1e-5
				if plan.DualityGap() > 1e-5*plan.Cost() {
					closeness = math.Sqrt(1e-5)
				}
				if d := fixture.MaxDifference(got, want); !(d < closeness && math.Abs(plan.Cost()/byDual.Cost()-1) < 3e-5 && fixture.MaxDifference(fitted, asNew) < 1e-4) {
					t.Errorf("costs %.8g and %.8g; plans differ by %g, and new points by %g", plan.Cost(), byDual.Cost(), d, fixture.MaxDifference(fitted, asNew))
				}
				if gap := plan.DualityGap() / plan.Cost(); !(gap > -1e-5 && gap < math.Sqrt(1e-5)) {
					t.Errorf("relative duality gap %g", gap)
				}
			})
		}
	}
}

func TestPerplexityByPoint(t *testing.T) {
	problem := smallInstance(0, Settings{}).problem()
	problem.SourcePerplexities = []float64{2, 8, 3, 7, 4, 6, 5, 11, 2.5}
	problem.TargetPerplexities = []float64{2, 2, 2, 2, 2, 2, 6, 6, 6, 6, 6, 6}
	for _, regularizer := range []Regularizer{Entropic, Quadratic} {
		var costs [2]float64
		for k, method := range []Method{Dual, Dykstra} {
			plan, err := Solve(t.Context(), problem, Settings{Regularizer: regularizer, Constraint: Both, Method: method})
			fixture.Check(t, err)
			dense, err := plan.Dense()
			fixture.Check(t, err)
			for m, least := range map[mat.Matrix][]float64{dense: problem.SourcePerplexities, dense.T(): problem.TargetPerplexities} {
				for i, want := range least {
					if got := perplexity(regularizer, mat.Row(nil, i, m)); !(got >= want*(1-1e-4)) {
						t.Errorf("%v, %v: point %d has perplexity %g, want %g", regularizer, method, i, got, want)
					}
				}
			}
			costs[k] = plan.Cost()
		}
		if !(math.Abs(costs[0]/costs[1]-1) < 3e-4) {
			t.Errorf("%v: costs %v", regularizer, costs)
		}
	}
	if _, err := Solve(t.Context(), problem, Settings{}); !errors.Is(err, ErrSettings) {
		t.Errorf("target perplexities without a target constraint: got %v", err)
	}
	problem.TargetPerplexities, problem.SourcePerplexities[3] = nil, 12
	if plan, err := Solve(t.Context(), problem, Settings{}); err != nil || !(plan.SourcePerplexities()[3] > 12*(1-1e-4)) {
		t.Errorf("one point at its maximum: got %v", err)
	}
	problem.SourcePerplexities[3] = 13
	if _, err := Solve(t.Context(), problem, Settings{}); err == nil || err.Error() != "source perplexities[3]: perplexity 13 is outside the feasible range [1, 12]" {
		t.Errorf("got %v", err)
	}
}
