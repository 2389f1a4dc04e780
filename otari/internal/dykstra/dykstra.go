// Package dykstra is Algorithm 1 of Van Assel et al., "Optimal Transport with
// Adaptive Regularisation": alternating Bregman projections with Dykstra's
// corrections. It holds dense matrices and is slow. It exists to be read beside
// the paper, and to check package dual, with which it shares no iteration.
//
// The plan is the projection of the kernel K = ∇ψ*(−C/σ) onto the intersection of
//
//	the row set     {P ≥ 0: row sums are a, and each row is within its bound},
//	the column set  {P ≥ 0: column sums are b, and each column is within its bound}.
//
// Matrices are held as Θ = ∇ψ(P), where corrections add and nothing underflows.
// The code departs from the paper as follows.
//
//   - It starts from Θ = −C/σ itself. Clipped, the quadratic kernel is all zeros.
//   - Each projection starts from the one before.
//   - Marginal and bound are projected onto together, as the paper does for the
//     entropy. The correction then also covers P ≥ 0, which is not affine.
//   - A row's bound is scaled to its weight; the paper's is for a row that sums to 1.
//   - σ is chosen here: it is halved until it no longer shapes the plan.
package dykstra

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Problem is a transport problem with positive weights that sum to 1 on each side.
type Problem struct {
	Cost          *mat.Dense
	Rows, Columns Marginal
	Penalty       Penalty
	// Global bounds only the sum of the rows' penalties.
	Global bool

	Tolerance     float64
	MaxIterations int
	Progress      func(iteration int, residual float64) // may be nil
}

// Marginal is what the rows, or the columns, must satisfy.
type Marginal struct {
	Weights      []float64
	Perplexities []float64 // nil for no bounds
}

// Solution is the last iterate.
type Solution struct {
	Plan       *mat.Dense
	Converged  bool
	Iterations int
	// The largest relative errors of a perplexity that is too low, and of
	// one that is too high although its bound binds.
	Perplexity, Slackness float64
	Cost, Gap             float64

	// The plan tends to ∇ψ*((f + g − C)/(Sigma + γ + δ)).
	Sigma               float64
	RowDual, ColumnDual Dual
}

// Dual holds the potentials, f or g, and multipliers, γ or δ, of one side.
type Dual struct{ Potentials, Multipliers []float64 }

type solver struct {
	Problem
	sigma         float64
	theta         *mat.Dense
	rows, columns *set
	iterations    int
}

// Solve runs the algorithm. The spread is the size of the differences between
// costs that matter, and must be positive. The error is the context's.
func Solve(ctx context.Context, p Problem, spread float64) (*Solution, error) {
	n, m := p.Cost.Dims()
	s := &solver{Problem: p, theta: mat.NewDense(n, m, nil)}
	s.rows, s.columns = newSet(p, p.Rows, false), newSet(p, p.Columns, true)
	typical := 1 / float64(n*m)
	s.sigma = spread / (p.Penalty.Level(typical) - p.Penalty.Level(typical/16))
	s.theta.Scale(-1/s.sigma, p.Cost)

	// A solution for σ is the optimum if every bound of one side binds. Otherwise σ
	// adds at most σ·slack to the cost, and in practice far less, so it is lowered
	// until that is small and the cost has stopped changing.
	previousCost := math.Inf(1)
	for {
		met, err := s.iterate(ctx, max(p.Tolerance, 1e-2))
		cost, gap := s.cost(), s.sigma*s.slack()
		scale := max(min(math.Abs(cost), spread), 1e-9*spread)
		if met && gap <= math.Sqrt(p.Tolerance)*scale {
			met, err = s.iterate(ctx, p.Tolerance)
			cost, gap = s.cost(), s.sigma*s.slack()
			if met && min(gap, math.Abs(cost-previousCost)) <= p.Tolerance*scale {
				return s.solution(true), nil
			}
			previousCost = cost
		}
		if err != nil {
			return nil, err
		}
		if !met || s.iterations == p.MaxIterations {
			return s.solution(false), nil
		}
		s.halveSigma()
	}
}

// iterate is the loop of Algorithm 1. It reports whether it met the tolerance.
func (s *solver) iterate(ctx context.Context, tolerance float64) (bool, error) {
	for s.iterations < s.MaxIterations {
		if err := s.rows.project(ctx, s.theta); err != nil {
			return false, err
		}
		if err := s.columns.project(ctx, s.theta); err != nil {
			return false, err
		}
		s.iterations++
		// Feasibility is not enough: the corrections move until the two sets agree.
		marginal, perplexity, slackness := s.rows.residuals(s.columns.plan)
		residual := max(marginal, perplexity, slackness, s.disagreement())
		if s.Progress != nil {
			s.Progress(s.iterations, residual)
		}
		if residual <= tolerance {
			return true, nil
		}
	}
	return false, nil
}

// halveSigma doubles the kernel's Θ, which is the sum of the iterate and the two
// corrections, and so keeps the dual variables.
func (s *solver) halveSigma() {
	s.sigma /= 2
	for _, m := range []*mat.Dense{s.theta, s.rows.correction, s.columns.correction} {
		m.Scale(2, m)
	}
}

// disagreement returns the largest part of a row's mass that the two projections
// place differently.
func (s *solver) disagreement() (largest float64) {
	for i, weight := range s.Rows.Weights {
		largest = max(largest, floats.Distance(s.rows.plan.RawRowView(i), s.columns.plan.RawRowView(i), 1)/weight)
	}
	return largest
}

func (s *solver) cost() (sum float64) {
	for k, mass := range s.columns.plan.RawMatrix().Data {
		sum += mass * s.Cost.RawMatrix().Data[k]
	}
	return sum
}

func (s *solver) slack() float64 { return min(s.rows.slack(), s.columns.slack()) }

func (s *solver) solution(converged bool) *Solution {
	solution := &Solution{
		Plan: s.columns.plan, Converged: converged, Iterations: s.iterations, Cost: s.cost(),
		Sigma: s.sigma, RowDual: s.rows.dual(s.sigma), ColumnDual: s.columns.dual(s.sigma),
	}
	_, solution.Perplexity, solution.Slackness = s.rows.residuals(s.columns.plan)
	solution.Gap = solution.Cost - s.lowerBound(solution.RowDual, solution.ColumnDual)
	return solution
}

// lowerBound evaluates the dual, with σ counted among one side's multipliers.
func (s *solver) lowerBound(rows, columns Dual) float64 {
	rowValue, rowTotal := s.rows.dualValue(rows)
	columnValue, columnTotal := s.columns.dualValue(columns)
	bound := rowValue + columnValue - s.sigma*min(rowTotal, columnTotal)
	for i, f := range rows.Potentials {
		for j, g := range columns.Potentials {
			epsilon := s.sigma + rows.Multipliers[i] + columns.Multipliers[j]
			level := (f + g - s.Cost.At(i, j)) / epsilon
			mass := s.Penalty.Mass(level)
			bound -= epsilon * (level*mass - s.Penalty.Value(mass))
		}
	}
	return bound
}
