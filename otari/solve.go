package otari

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/otari/internal/dual"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// Problem is what is to be transported, and at what cost.
type Problem struct {
	Cost Cost
	// SourceWeights and TargetWeights are the masses of the points. Each side is
	// scaled to sum to 1. Nil means equal weights. A point of zero weight, or of
	// less than 2⁻⁵² times the largest, takes no part.
	SourceWeights, TargetWeights []float64
	// SourcePerplexities and TargetPerplexities, if not nil, give each point of a
	// constrained side its own perplexity, in place of the one in Settings.
	SourcePerplexities, TargetPerplexities []float64
	// Offset is added to the plan's cost. It restores what a caller has taken out
	// of Cost because every plan pays it.
	Offset float64
	// Start, if not nil, is the plan of a similar problem, from which the dual method
	// may converge sooner. It is not used if its points or variant differ, or if the costs exceed the
	// MemoryBudget and the solve starts from a coarser problem of its own.
	Start *Plan
}

// Solve returns the cheapest plan that meets the settings' constraint. It uses
// all cores, and on one machine gives the same bits however many there are.
//
// If the iterations run out, Solve returns the last plan together with a
// [*NotConvergedError]. With any other error the plan is nil: an [*InputError],
// an error that wraps [ErrSettings] or [ErrMemory], or the context's.
func Solve(ctx context.Context, problem Problem, settings Settings) (*Plan, error) {
	p, err := newPlan(problem, settings)
	if err != nil {
		return nil, err
	}
	forced, err := p.setPerplexities(problem)
	if err != nil {
		return nil, err
	}
	switch {
	case p.settings.Regularizer == None:
		err = p.solveExact(ctx)
	case p.settings.Method == Dykstra:
		err = p.solveDykstra(ctx, forced)
	default:
		err = p.solveDual(ctx, forced, problem.Start)
	}
	if err != nil {
		return nil, err
	}
	p.cost += problem.Offset
	if !p.converged {
		return p, &NotConvergedError{Plan: p}
	}
	return p, nil
}

func newPlan(problem Problem, settings Settings) (p *Plan, err error) {
	p = &Plan{costs: problem.Cost}
	if p.settings, err = settings.withDefaults(); err != nil {
		return nil, err
	}
	rows, columns, err := costDims(problem.Cost)
	if err != nil {
		return nil, err
	}
	if math.IsNaN(problem.Offset) || math.IsInf(problem.Offset, 0) {
		return nil, &InputError{Input: "offset", Row: -1, Column: -1, Err: fmt.Errorf("%g is %w", problem.Offset, ErrNotFinite)}
	}
	if err := checkRoom(weightedCount(rows, problem.SourceWeights), weightedCount(columns, problem.TargetWeights)); err != nil {
		return nil, err
	}
	if p.source, err = newSide("source", rows, problem.SourceWeights); err != nil {
		return nil, err
	}
	if p.target, err = newSide("target", columns, problem.TargetWeights); err != nil {
		return nil, err
	}
	return p, nil
}

func weightedCount(size int, weights []float64) int {
	if weights == nil {
		return size
	}
	return floats.Count(func(weight float64) bool { return weight > 0 }, weights)
}

// checkRoom refuses a problem that is sure to need more memory than the machine has.
func checkRoom(rows, columns int) error {
	const gibibyte = 1 << 30
	need := min(dual.LeastBytes(rows, columns), dual.LeastBytes(columns, rows))
	if need < gibibyte/8 {
		return nil // Asking the system would slow small problems.
	}
	if total := pages.Total(); need > total {
		return fmt.Errorf("%w: %d by %d points need at least %.3g GiB, and the machine has %.3g; fit on a sample of the rows, and transform the rest",
			ErrMemory, rows, columns, need/gibibyte, total/gibibyte)
	}
	return nil
}

// open sets the plan's table of costs and checks them. It returns the table, or
// its transpose, laid out to be read by rows, and its center.
func (p *Plan) open(ctx context.Context, transposed bool) (*costs.Table, problem.Center, error) {
	weighted := newSubset(p.costs, p.source.weighted, p.target.weighted)
	cost, a, b := weighted, p.source.weights, p.target.weights
	if transposed {
		cost, a, b = weighted.Transpose(), b, a
	}
	table, err := openCost(ctx, cost, p.settings)
	if err != nil {
		return nil, problem.Center{}, err
	}
	p.table = table
	if transposed {
		p.table = table.Transpose(weighted)
	}
	center, err := problem.NewCenter(ctx, table, a, b)
	if err != nil || center.Modest {
		return table, center, err
	}
	bad, err := table.FindInvalid(ctx)
	if err != nil || bad == nil {
		return table, center, err
	}
	if transposed {
		bad.Row, bad.Column = bad.Column, bad.Row
	}
	return nil, center, costError(p.source.weighted[bad.Row], p.target.weighted[bad.Column], bad.Value)
}

// needMatrices refuses a method whose dense matrices would not fit the budget.
func (p *Plan) needMatrices(method string, count int) error {
	return p.settings.reserve(method, count*len(p.source.weights), len(p.target.weights),
		"use fewer points, or a regularizer with the dual method, which needs no such matrix")
}

func (p *Plan) progress(iteration int, residual float64) {
	if p.settings.Progress != nil {
		p.settings.Progress(Progress{iteration, residual})
	}
}

// setIndependent makes the plan the product of the weights.
func (p *Plan) setIndependent(cost float64) {
	psi, a, b := p.settings.penalty(), p.source.weights, p.target.weights
	p.independent, p.converged, p.cost = true, true, cost
	p.setProduct()
	p.source.perplexities, p.target.perplexities = row.ProductPerplexities(psi, a, b), row.ProductPerplexities(psi, b, a)
}

func (p *Plan) setProduct() {
	a, b := p.source.weights, p.target.weights
	p.source.explicit = func(dst []float64, k int) { floats.ScaleTo(dst, a[k], b) }
	p.target.explicit = func(dst []float64, l int) { floats.ScaleTo(dst, b[l], a) }
}
