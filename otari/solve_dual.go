package otari

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/otari/internal/dual"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

func (p *Plan) solveDual(ctx context.Context, forced bool, start *Plan) error {
	rows, columns, transposed := &p.source, &p.target, p.transposes()
	if transposed {
		rows, columns = columns, rows
	}
	posed := problem.Problem{
		RowWeights: rows.weights, ColumnWeights: columns.weights, Penalty: p.settings.penalty(),
		RowPerplexities: rows.least, ColumnPerplexities: columns.least, Global: p.settings.Constraint == Global,
	}
	settings := dual.Settings{Tolerance: p.settings.Tolerance, MaxIterations: p.settings.MaxIterations, Progress: p.progress}
	if columns.least != nil && slices.Max(columns.least) <= 1 {
		// Every plan meets these, yet a column of one entry would sit on its bound.
		posed.ColumnPerplexities = nil
	}
	weighted := newSubset(p.costs, p.source.weighted, p.target.weighted)
	if l := p.newLayout(ctx, transposed); l != nil && !forced {
		solution, err := l.solve(ctx, posed, settings)
		if solution != nil {
			p.table = costs.Stream(weighted)
			if l.costs.Screen(solution.Columns.Fine) != nil {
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
	posed.Costs, posed.Transposed = table, p.table
	if !transposed {
		posed.Transposed = table.Transpose(weighted.Transpose())
	}
	if p.settings.Relax != Balanced {
		p.relax(&posed, transposed)
		center = center.Relaxed()
		if forced {
			return fmt.Errorf("%w: relaxing needs a perplexity below its maximum of %.12g", ErrSettings, rows.most)
		}
	}
	if forced || center.Spread == 0 {
		p.setIndependent(center.Mean)
		return nil
	}
	if p.resembles(start) {
		settings.Start = &problem.Variables{Rows: start.source.duals, Columns: start.target.duals}
		if transposed {
			settings.Start = &problem.Variables{Rows: start.target.duals, Columns: start.source.duals}
		}
	}
	solution, err := dual.Solve(ctx, problem.New(posed), center, settings)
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
			bound += row.Bound(psi, weight, s.least[k])
		}
		return bound
	}
	source, target := total(&p.source), total(&p.target)
	return target < source-1e-12*math.Abs(source)
}
