package otari

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari/internal/dual/row"
)

// TestMain fixes the seed of the property tests. Pass -rapid.seed=0 for a random one.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// fataler is what *testing.T and *rapid.T share.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

// variants returns every pair of a regularizer and a constraint.
func variants() (all []Settings) {
	for _, regularizer := range []Regularizer{Entropic, Quadratic} {
		for _, constraint := range []Constraint{Source, Target, Both, Global} {
			all = append(all, Settings{Regularizer: regularizer, Constraint: constraint})
		}
	}
	return all
}

func variantName(s Settings) string { return fmt.Sprintf("%v/%v", s.Regularizer, s.Constraint) }

// instance is a problem with its costs in view.
type instance struct {
	cost     *mat.Dense
	a, b     []float64
	settings Settings
}

func (in instance) problem() Problem {
	return Problem{Cost: MatrixCost(in.cost), SourceWeights: in.a, TargetWeights: in.b}
}

func (in instance) solve(t fataler) (*Plan, *mat.Dense) {
	t.Helper()
	plan, err := Solve(context.Background(), in.problem(), in.settings)
	if err != nil {
		t.Fatalf("%v", err)
	}
	dense, err := plan.Dense()
	if err != nil {
		t.Fatalf("%v", err)
	}
	return plan, dense
}

func normalized(weights []float64, n int) []float64 {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, n)
	}
	return floats.ScaleTo(make([]float64, n), 1/floats.Sum(weights), weights)
}

// psi is the regularizer's penalty, written apart from the solver's.
func psi(r Regularizer, p float64) float64 {
	switch {
	case r == Quadratic:
		return p * p / 2
	case p == 0:
		return 0
	}
	return p * (math.Log(p) - 1)
}

func perplexity(r Regularizer, masses []float64) float64 {
	sum := 0.0
	for _, q := range normalized(masses, len(masses)) {
		sum += psi(r, q)
	}
	if r == Quadratic {
		return 1 / (2 * sum)
	}
	return math.Exp(-sum - 1)
}

// checkFeasible recomputes from the dense plan what the plan reports.
func (in instance) checkFeasible(t fataler, plan *Plan, dense *mat.Dense) {
	t.Helper()
	s, marginal := plan.Settings(), 0.0
	check := func(name string, m mat.Matrix, weights, reported []float64, least float64) {
		for i, weight := range normalized(weights, len(reported)) {
			row := mat.Row(nil, i, m)
			if weight == 0 {
				if floats.Sum(row) != 0 || reported[i] != 0 {
					t.Fatalf("%s %d has no weight, but mass %g and perplexity %g", name, i, floats.Sum(row), reported[i])
				}
				continue
			}
			marginal = max(marginal, math.Abs(floats.Sum(row)/weight-1))
			got := perplexity(s.Regularizer, row)
			if !(got >= least*(1-s.Tolerance)) || !(math.Abs(got/reported[i]-1) <= s.Tolerance) || floats.Min(row) < 0 {
				t.Fatalf("%s %d has perplexity %g, reported as %g; want at least %g", name, i, got, reported[i], least)
			}
		}
	}
	least := s.Perplexity
	if s.Constraint == Global {
		least = 0
		in.checkGlobal(t, dense, s)
	}
	check("source", dense, in.a, plan.SourcePerplexities(), least)
	check("target", dense.T(), in.b, plan.TargetPerplexities(), s.TargetPerplexity)
	if reported := plan.Residuals().Marginal; !(marginal <= s.Tolerance && math.Abs(marginal-reported) <= s.Tolerance/50) {
		t.Fatalf("marginal error %g, reported as %g; tolerance %g", marginal, reported, s.Tolerance)
	}
	var paid mat.Dense
	paid.MulElem(dense, in.cost)
	if cost := mat.Sum(&paid); !(math.Abs(cost-plan.Cost()) <= s.Tolerance*(math.Abs(cost)+1e-12)) {
		t.Fatalf("cost %g, reported as %g", cost, plan.Cost())
	}
}

func (in instance) checkGlobal(t fataler, dense *mat.Dense, s Settings) {
	t.Helper()
	var total, bound float64
	for _, p := range dense.RawMatrix().Data {
		total += psi(s.Regularizer, p)
	}
	least := s.Perplexity * (1 - 1.01*s.Tolerance)
	for _, weight := range normalized(in.a, dense.RawMatrix().Rows) {
		bound += least * psi(s.Regularizer, weight/least)
	}
	if !(total <= bound) {
		t.Fatalf("total penalty %g exceeds %g", total, bound)
	}
}

// lowerBound evaluates the dual without a floor at the plan's variables. By weak
// duality no feasible plan costs less, whatever those variables are. The floor is
// counted among the multipliers of whichever side gives the higher bound.
func (in instance) lowerBound(p *Plan) float64 {
	r, source, target := p.settings.Regularizer, p.source, p.target
	bound := 0.0
	for k, i := range source.weighted {
		for l, j := range target.weighted {
			epsilon := source.duals.Smoothing[k] + target.duals.Smoothing[l]
			u := ((source.duals.Coarse[k] + target.duals.Coarse[l] - in.cost.At(i, j)) + source.duals.Fine[k] + target.duals.Fine[l]) / epsilon
			if r == Quadratic {
				bound -= epsilon * psi(r, max(u, 0))
			} else {
				bound -= epsilon * math.Exp(u)
			}
		}
	}
	// account adds a side's terms with its least smoothing set aside, and returns
	// that smoothing and the sum of the side's bounds.
	account := func(s side, duals row.Side) (least, total float64) {
		least = slices.Min(duals.Smoothing)
		for k, weight := range s.weights {
			bound += weight * (duals.Coarse[k] + duals.Fine[k])
			if s.perplexity == 0 {
				total = math.Inf(1)
				continue
			}
			own := s.perplexity * psi(r, weight/s.perplexity)
			bound -= (duals.Smoothing[k] - least) * own
			total += own
		}
		return least, total
	}
	leastSource, totalSource := account(source, source.duals)
	leastTarget, totalTarget := account(target, target.duals)
	return bound - (leastSource+leastTarget)*min(totalSource, totalTarget)
}
