package otari

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/otari/internal/dual"
)

func (p *Plan) solveDual(ctx context.Context, forced bool, start *Plan) error {
	rows, columns, transposed := &p.source, &p.target, p.transposes()
	if transposed {
		rows, columns = columns, rows
	}
	problem := dual.Problem{
		RowWeights: rows.weights, ColumnWeights: columns.weights, Penalty: p.settings.penalty(),
		RowPerplexities: rows.least, ColumnPerplexities: columns.least, Global: p.settings.Constraint == Global,
		Tolerance: p.settings.Tolerance, MaxIterations: p.settings.MaxIterations, Progress: p.progress,
	}
	if columns.least != nil && slices.Max(columns.least) <= 1 {
		// Every plan meets these, yet a column of one entry would sit on its bound.
		problem.ColumnPerplexities = nil
	}
	weighted := newSubset(p.costs, p.source.weighted, p.target.weighted)
	if l := p.newLayout(ctx, transposed); l != nil && !forced {
		solution, err := l.solve(ctx, problem)
		if solution != nil {
			if p.table = costs.Stream(weighted); l.costs.Screen(solution.Columns.Fine) != nil {
				rows.layout = l // It serves a sparse map, which needs the screen.
			}
			p.setSolution(rows, columns, solution)
		}
		if solution != nil || err != nil {
			return err
		}
	}
	table, center, err := p.open(ctx, transposed)
	if err != nil {
		return err
	}
	if problem.Costs, problem.Transposed = table, p.table; !transposed {
		problem.Transposed = table.Transpose(weighted.Transpose())
	}
	if p.relax(&problem, transposed); p.settings.Relax != Balanced {
		if center = center.Relaxed(); forced {
			return fmt.Errorf("%w: relaxing needs a perplexity below its maximum of %.12g", ErrSettings, rows.most)
		}
	}
	if forced || center.Spread == 0 {
		p.setIndependent(center.Mean)
		return nil
	}
	if p.resembles(start) {
		problem.StartRows, problem.StartColumns = start.source.duals, start.target.duals
		if transposed {
			problem.StartRows, problem.StartColumns = start.target.duals, start.source.duals
		}
	}
	solution, err := dual.Solve(ctx, problem, center)
	if err == nil {
		p.setSolution(rows, columns, solution)
	}
	return err
}

func (p *Plan) setSolution(rows, columns *side, solution *dual.Solution) {
	rows.duals, rows.perplexities = solution.Rows, solution.RowPerplexities
	columns.duals, columns.perplexities = solution.Columns, solution.ColumnPerplexities
	rows.masses, columns.masses = solution.RowMasses, solution.ColumnMasses
	p.converged, p.iterations, p.residuals = solution.Converged, solution.Iterations, Residuals(solution.Residuals)
	p.cost, p.gap = solution.Cost, solution.Gap
}

// resembles reports whether another plan's dual variables can start this one's.
func (p *Plan) resembles(other *Plan) bool {
	if other == nil || other.source.explicit != nil || other.settings.Regularizer != p.settings.Regularizer || other.settings.Constraint != p.settings.Constraint {
		return false
	}
	floorIsOnSource := other.source.duals.Floor > 0
	return floorIsOnSource == p.transposes() && slices.Equal(other.source.weighted, p.source.weighted) && slices.Equal(other.target.weighted, p.target.weighted)
}

// transposes reports whether the solver's rows should be the target points. It
// solves rows exactly, so they should be the side with the stricter constraint.
func (p *Plan) transposes() bool {
	if p.settings.Constraint != Both {
		return p.settings.Constraint == Target
	}
	psi := p.settings.penalty()
	total := func(s *side) (bound float64) {
		for k, weight := range s.weights {
			bound += dual.Bound(psi, weight, s.least[k])
		}
		return bound
	}
	source, target := total(&p.source), total(&p.target)
	return target < source-1e-12*math.Abs(source)
}
