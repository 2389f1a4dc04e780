package otari

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/dual"
)

// Problem is what is to be transported, and at what cost.
type Problem struct {
	Cost Cost
	// SourceWeights and TargetWeights are the masses of the points. Each side is
	// scaled to sum to 1. Nil means equal weights. A point of zero weight, or of
	// less than 2⁻⁵² times the largest, takes no part.
	SourceWeights, TargetWeights []float64
	// Offset is added to the plan's cost. It restores what a caller has taken out
	// of Cost because every plan pays it.
	Offset float64
}

// Solve returns the cheapest plan that meets the settings' constraint. It uses
// all cores, and on one machine gives the same bits however many there are.
//
// If the iterations run out, Solve returns the last plan together with a
// [*NotConvergedError]. With any other error the plan is nil: an [*InputError],
// an error that wraps [ErrSettings], or the context's.
func Solve(ctx context.Context, problem Problem, settings Settings) (*Plan, error) {
	p, err := newPlan(problem, settings)
	if err != nil {
		return nil, err
	}
	forced, err := p.setPerplexities()
	if err != nil {
		return nil, err
	}
	if err := p.solve(ctx, forced); err != nil {
		return nil, err
	}
	p.cost += problem.Offset
	if p.status != Converged {
		return p, &NotConvergedError{Plan: p}
	}
	return p, nil
}

func newPlan(problem Problem, settings Settings) (p *Plan, err error) {
	p = &Plan{costs: problem.Cost}
	if p.settings, err = settings.withDefaults(); err != nil {
		return nil, err
	}
	var rows, columns int
	if problem.Cost != nil {
		rows, columns = problem.Cost.Dims()
	}
	if rows <= 0 || columns <= 0 {
		return nil, &InputError{Input: "cost", Row: -1, Column: -1, Err: ErrEmpty}
	}
	if math.IsNaN(problem.Offset) || math.IsInf(problem.Offset, 0) {
		return nil, &InputError{Input: "offset", Row: -1, Column: -1, Err: fmt.Errorf("%g is %w", problem.Offset, ErrNotFinite)}
	}
	if p.source, err = newSide("source", rows, problem.SourceWeights); err != nil {
		return nil, err
	}
	if p.target, err = newSide("target", columns, problem.TargetWeights); err != nil {
		return nil, err
	}
	return p, nil
}

// setPerplexities checks and completes the perplexities. It reports whether one
// is at its maximum, which only the independent plan reaches.
func (p *Plan) setPerplexities() (forced bool, err error) {
	s, psi := &p.settings, p.settings.penalty()
	set := func(own, other *side, setting string, asked float64) (err error) {
		most := dual.WeightPerplexity(psi, other.weights)
		own.perplexity, err = feasiblePerplexity(setting, asked, most)
		forced = forced || own.perplexity >= most*(1-perplexityRounding)
		return err
	}
	if s.Constraint != Target {
		if err := set(&p.source, &p.target, "perplexity", s.Perplexity); err != nil {
			return false, err
		}
	}
	if s.Constraint == Target || s.Constraint == Both {
		setting, asked := "target perplexity", s.TargetPerplexity
		if asked == 0 {
			asked = s.Perplexity
		}
		if err := set(&p.target, &p.source, setting, asked); err != nil {
			return false, err
		}
	}
	s.Perplexity, s.TargetPerplexity = p.source.perplexity, p.target.perplexity
	if s.Constraint == Global && s.Regularizer != Entropic && !uniform(p.source.weights) && !uniform(p.target.weights) {
		forced = false // Other plans then have a lower total penalty.
	}
	return forced, nil
}

func uniform(weights []float64) bool { return slices.Min(weights) == slices.Max(weights) }

// transposes reports whether the solver's rows should be the target points. It
// solves rows exactly, so they should be the side with the stricter constraint.
func (p *Plan) transposes() bool {
	if p.settings.Constraint != Both {
		return p.settings.Constraint == Target
	}
	total := func(s *side) (bound float64) {
		for _, weight := range s.weights {
			bound += dual.Bound(p.settings.penalty(), weight, s.perplexity)
		}
		return bound
	}
	source, target := total(&p.source), total(&p.target)
	return target < source-1e-12*math.Abs(source)
}

func (p *Plan) solve(ctx context.Context, forced bool) error {
	weighted := newSubset(p.costs, p.source.weighted, p.target.weighted)
	rows, columns, cost, transposed := &p.source, &p.target, weighted, p.transposes()
	if transposed {
		rows, columns, cost = columns, rows, weighted.Transpose()
	}
	table, err := openCost(ctx, cost, p.settings)
	if err != nil {
		return err
	}
	p.table = table
	if transposed {
		p.table = table.Transpose(weighted)
	}
	if bad, err := table.FindInvalid(ctx); err != nil {
		return err
	} else if bad != nil {
		if transposed {
			bad.Row, bad.Column = bad.Column, bad.Row
		}
		return costError(p.source.weighted[bad.Row], p.target.weighted[bad.Column], bad.Value)
	}

	center, err := dual.NewCenter(ctx, table, rows.weights, columns.weights)
	if err != nil {
		return err
	}
	if forced || center.Spread == 0 {
		p.setIndependent(center.Mean)
		return nil
	}
	problem := dual.Problem{
		Costs: table, RowWeights: rows.weights, ColumnWeights: columns.weights, Penalty: p.settings.penalty(),
		RowPerplexity: rows.perplexity, ColumnPerplexity: columns.perplexity, Global: p.settings.Constraint == Global,
		Tolerance: p.settings.Tolerance, MaxIterations: p.settings.MaxIterations,
	}
	if report := p.settings.Progress; report != nil {
		problem.Progress = func(iteration int, residual float64) { report(Progress{iteration, residual}) }
	}
	solution, err := dual.Solve(ctx, problem, center)
	if err != nil {
		return err
	}
	rows.duals, rows.perplexities = solution.Rows, solution.RowPerplexities
	columns.duals, columns.perplexities = solution.Columns, solution.ColumnPerplexities
	p.cost, p.gap, p.iterations, p.residuals = solution.Cost, solution.Gap, solution.Iterations, Residuals(solution.Residuals)
	p.status = IterationLimit
	if solution.Converged {
		p.status = Converged
	}
	return nil
}

// setIndependent makes the plan the product of the weights.
func (p *Plan) setIndependent(cost float64) {
	psi := p.settings.penalty()
	p.independent, p.cost, p.status = true, cost, Converged
	p.source.perplexities = slices.Repeat([]float64{dual.WeightPerplexity(psi, p.target.weights)}, len(p.source.weights))
	p.target.perplexities = slices.Repeat([]float64{dual.WeightPerplexity(psi, p.source.weights)}, len(p.target.weights))
}
