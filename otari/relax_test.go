package otari

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
)

// cheapestShares returns the least mean cost over shares of at least the perplexity, by bisection.
// It errs on the low side.
func cheapestShares(r Regularizer, costs []float64, least float64) float64 {
	sorted := slices.Sorted(slices.Values(costs))
	base, shares := sorted[0], make([]float64, len(costs))
	floats.AddConst(-base, sorted)
	low, high, bound := -80.0, 80.0, 0.0
	for range 100 {
		scale := math.Exp((low + high) / 2)
		for j, cost := range sorted {
			if shares[j] = math.Exp(-cost / scale); r == Quadratic {
				shares[j] = max(scale-cost, 0)
			}
		}
		if perplexity(r, shares) < least {
			low, bound = (low+high)/2, stat.Mean(sorted, shares)
		} else {
			high = (low + high) / 2
		}
	}
	return base + bound
}

// checkRelaxed compares a plan's objective with the dual's value at its potentials, which bounds
// every plan's. It uses no code of the solver. The rows must be the constrained side.
func checkRelaxed(t *testing.T, plan *Plan, cost mat.Matrix, a, b []float64) {
	t.Helper()
	dense, err := plan.Dense()
	fixture.Check(t, err)
	s, potentials := plan.Settings(), floats.AddTo(make([]float64, len(b)), plan.target.duals.Coarse, plan.target.duals.Fine)
	var prices []float64
	for i := range a {
		prices = append(prices, cheapestShares(s.Regularizer, floats.SubTo(make([]float64, len(b)), mat.Row(nil, i, cost), potentials), s.Perplexity))
		if row := dense.RawRowView(i); perplexity(s.Regularizer, row) < s.Perplexity*(1-s.Tolerance) {
			t.Fatalf("row %d has the perplexity %g", i, perplexity(s.Regularizer, row))
		}
	}
	var paid mat.Dense
	paid.MulElem(dense, cost)
	objective, bound, size := mat.Sum(&paid), 0.0, math.Abs(plan.Cost())+s.RelaxCost
	if math.Abs(objective-plan.Cost()) > s.Tolerance*size {
		t.Errorf("cost %g, reported as %g", objective, plan.Cost())
	}
	// An error in a row's perplexity moves the cost by that times its smoothing.
	for i, mass := range plan.SourceMasses() {
		size += mass * plan.source.duals.Smoothing[i] * map[Regularizer]float64{Entropic: 1, Quadratic: a[i] / s.Perplexity}[s.Regularizer]
	}
	side := func(entries mat.Matrix, weights, prices, reported []float64, relaxed bool) {
		logs := make([]float64, len(weights))
		for k, weight := range weights {
			mass := floats.Sum(mat.Row(nil, k, entries))
			if math.Abs(mass-reported[k]) > 1.1*s.Tolerance*max(weight, mass) || !relaxed && math.Abs(reported[k]/weight-1) > 1e-12 {
				t.Fatalf("point %d of weight %g has the mass %g, reported as %g", k, weight, mass, reported[k])
			}
			size += mass * math.Abs(prices[k]-stat.Mean(prices, reported))
			if logs[k] = math.Log(weight) - prices[k]/s.RelaxCost; relaxed {
				objective += s.RelaxCost * (mass*math.Log(max(mass, 1e-300)/weight) - mass + weight)
			}
		}
		if relaxed {
			bound -= s.RelaxCost * floats.LogSumExp(logs)
		} else {
			bound += floats.Dot(weights, prices)
		}
	}
	side(dense, a, prices, plan.SourceMasses(), s.Relax != RelaxTarget)
	side(dense.T(), b, potentials, plan.TargetMasses(), s.Relax != RelaxSource)
	if !(math.Abs(objective-bound) <= 3*s.Tolerance*size) {
		t.Errorf("objective %g, but the bound is %g", objective, bound)
	}
}

// checkRelaxedOptimum solves a relaxed problem, and checks it against a bound of the test's own.
func (in instance) checkRelaxedOptimum(t *testing.T) {
	t.Helper()
	plan, err := Solve(t.Context(), in.problem(), in.settings)
	if errors.Is(err, ErrSettings) && strings.Contains(err.Error(), "below its maximum") {
		return // Only the product of the weights has that perplexity, so the problem is refused.
	}
	fixture.Check(t, err)
	height, width := in.cost.Dims()
	a, b := normalized(in.a, height), normalized(in.b, width)
	if plan.independent {
		return
	} else if in.settings.Constraint == Target {
		checkRelaxed(t, plan.Transpose(), in.cost.T(), b, a)
	} else {
		checkRelaxed(t, plan, in.cost, a, b)
	}
}

func TestRelaxedPlansAreOptimal(t *testing.T) {
	eachSeed(t, func(seed int) (instance, string) {
		in, description := seededInstance(seed)
		r, s := rand.New(rand.NewPCG(uint64(seed), 17)), &in.settings
		s.Relax, s.RelaxCost = RelaxSource+Relaxation(r.IntN(3)), []float64{0, 0, 1, 30}[r.IntN(4)]
		if s.Constraint != Target {
			s.Constraint, s.TargetPerplexity = Source, 0
		}
		return in, fmt.Sprint(description, " ", s.Relax, " ", s.RelaxCost)
	}, instance.checkRelaxedOptimum)
}

// heavyTails each draw a cell of a column like capital gains, incomes or returns.
var heavyTails = []func(r *rand.Rand) float64{
	func(r *rand.Rand) float64 { return math.Floor(r.Float64()+0.1) * float64(1000+r.IntN(98999)) },
	func(r *rand.Rand) float64 { return math.Exp(3 * r.NormFloat64()) },
	func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() },
}

// Three blobs in four features, of which the last has a heavy tail. Most settings are the defaults.
func TestRelaxedPlansWithHeavyTails(t *testing.T) {
	eachSeed(t, func(seed int) (instance, string) {
		r, tail := rand.New(rand.NewPCG(uint64(seed), 19)), max(seed%4-1, 0)
		blobs := func(offset float64) *mat.Dense {
			points := mat.NewDense([]int{60, 60, 30 + r.IntN(200)}[r.IntN(3)], 4, nil)
			for i := range points.RawMatrix().Rows {
				points.SetRow(i, []float64{r.NormFloat64() + offset, r.NormFloat64() + offset, r.NormFloat64() + offset, heavyTails[tail](r)})
				points.RawRowView(i)[i%3] += 5
			}
			return points
		}
		s := Settings{Relax: RelaxSource + Relaxation(r.IntN(3)), Regularizer: []Regularizer{Entropic, Entropic, Quadratic}[r.IntN(3)], Perplexity: []float64{0, 0, 5}[r.IntN(3)]}
		if r.IntN(4) == 0 {
			s.Constraint = Target
		}
		return instance{cost: fixture.SquaredDistances(blobs(0), blobs(2)), settings: s}, fmt.Sprint("tail ", tail, " ", variantName(s), " ", s.Perplexity, " ", s.Relax)
	}, instance.checkRelaxedOptimum)
}

// A far row's mass is the exponential of its price, which Newton's steps must not be left to creep along.
func TestHeavyTailsDoNotStallRelaxedRows(t *testing.T) {
	fixture.Slow(t)
	for seed := range uint64(3) {
		cost := fixture.SquaredDistances(fixture.Student.Draw(seed, 1500))
		var iterations []int
		for _, relax := range []Relaxation{0, RelaxSource} {
			plan, err := Solve(t.Context(), Problem{Cost: MatrixCost(cost)}, Settings{Relax: relax})
			fixture.Check(t, err)
			iterations = append(iterations, plan.Iterations())
		}
		if iterations[1] > 3*iterations[0] {
			t.Errorf("seed %d: %d iterations, against %d if balanced", seed, iterations[1], iterations[0])
		}
	}
}

// The error names the limit that was given, and that limit is what ends the solve.
func TestRelaxedSolveStopsAtItsOwnLimit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 29))
	source, target := fixture.Points(fixture.Gaussian, 1, 60, 4), fixture.Points(fixture.Gaussian, 2, 60, 4)
	for i := range 60 {
		source.Set(i, 3, heavyTails[0](r))
		target.Set(i, 3, heavyTails[0](r))
	}
	in := instance{cost: fixture.SquaredDistances(source, target), settings: Settings{Relax: RelaxSource, Perplexity: 5, MaxIterations: 3}}
	if _, err := Solve(t.Context(), in.problem(), in.settings); err == nil || !strings.Contains(err.Error(), "iteration limit of 3") {
		t.Errorf("got %v", err)
	}
	in.settings.MaxIterations = 5000
	in.checkRelaxedOptimum(t)
}

func relaxedVariants() (all []Settings) {
	for _, s := range variants() {
		for s.Relax = RelaxSource; s.Relax <= RelaxBoth && s.Constraint <= Target; s.Relax++ {
			s.Perplexity, s.Tolerance = 4, 1e-10
			all = append(all, s)
		}
	}
	return all
}

func TestRelaxedPlanNearsTheBalancedOne(t *testing.T) {
	cost := cloudCost(fixture.Gaussian, 30, 25)
	for _, s := range relaxedVariants() {
		balanced := s
		balanced.Relax = Balanced
		_, want := instance{cost: cost, settings: balanced}.solve(t)
		for _, s.RelaxCost = range []float64{1e3, 1e6, 1e12} {
			if _, got := (instance{cost: cost, settings: s}).solve(t); !(fixture.MaxDifference(got, want) < 1/s.RelaxCost+1e-7) {
				t.Errorf("%s, %v at %g: off by %g", variantName(s), s.Relax, s.RelaxCost, fixture.MaxDifference(got, want))
			}
		}
	}
}

// Fitted or new, forward or back, saved or not, a point gets the shares of its row of the plan.
func TestRelaxedPlanMaps(t *testing.T) {
	cost := cloudCost(fixture.Gaussian, 30, 25)
	for _, s := range relaxedVariants() {
		solved, _ := instance{cost: cost, settings: s}.solve(t)
		saved, err := solved.MarshalBinary()
		fixture.Check(t, err)
		loaded, err := UnmarshalPlan(saved, MatrixCost(cost), nil)
		fixture.Check(t, err)
		for plan, cost := range map[*Plan]*mat.Dense{loaded: cost, solved.Transpose(): mat.DenseCopyOf(cost.T())} {
			want, err := plan.Dense()
			fixture.Check(t, err)
			for i := range want.RawMatrix().Rows {
				floats.Scale(1/floats.Sum(want.RawRowView(i)), want.RawRowView(i))
			}
			if fitted, fresh := shares(t, plan, cost, nil); !(fixture.MaxDifference(fitted, want) < 1e-4 && fixture.MaxDifference(fresh, want) < 1e-4) {
				t.Errorf("%s, %v: off by %g when fitted and %g when new", variantName(s), s.Relax, fixture.MaxDifference(fitted, want), fixture.MaxDifference(fresh, want))
			}
		}
	}
}

func TestRelaxationRefuses(t *testing.T) {
	for _, s := range []Settings{
		{RelaxCost: 1}, {Relax: 9}, {Relax: RelaxBoth, RelaxCost: -1}, {Relax: RelaxBoth, RelaxCost: math.NaN()}, {Relax: RelaxBoth, Perplexity: 5},
		{Relax: RelaxBoth, Constraint: Both}, {Relax: RelaxBoth, Constraint: Global}, {Relax: RelaxBoth, Regularizer: None}, {Relax: RelaxBoth, Method: Dykstra},
	} {
		if _, err := Solve(t.Context(), Problem{Cost: MatrixCost(cloudCost(fixture.Gaussian, 6, 5))}, s); !errors.Is(err, ErrSettings) {
			t.Errorf("%+v: got %v", s, err)
		}
	}
}
