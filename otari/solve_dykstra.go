package otari

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dykstra"
)

func (p *Plan) solveDykstra(ctx context.Context, forced bool) error {
	const matrices = 10 // the costs, the iterate, and four for each of the two sets
	if err := p.needMatrices("Dykstra's method", matrices); err != nil {
		return err
	}
	table, center, err := p.open(ctx, false)
	if err != nil {
		return err
	}
	if forced || center.Spread == 0 {
		p.setIndependent(center.Mean)
		return nil
	}
	solution, err := dykstra.Solve(ctx, dykstra.Problem{
		Cost:    mat.NewDense(table.Rows, table.Columns, table.NewReader().Read(0, table.Rows)),
		Rows:    dykstra.Marginal{Weights: p.source.weights, Perplexities: p.source.least},
		Columns: dykstra.Marginal{Weights: p.target.weights, Perplexities: p.target.least},
		Penalty: p.settings.penalty(), Global: p.settings.Constraint == Global,
		Tolerance: p.settings.Tolerance, MaxIterations: p.settings.MaxIterations, Progress: p.progress,
	}, center.Spread)
	if err != nil {
		return err
	}
	p.source.explicit = func(dst []float64, k int) { mat.Row(dst, k, solution.Plan) }
	p.target.explicit = func(dst []float64, l int) { mat.Col(dst, l, solution.Plan) }
	p.converged, p.iterations, p.cost, p.gap = solution.Converged, solution.Iterations, solution.Cost, solution.Gap
	p.residuals = Residuals{Perplexity: solution.Perplexity, Slackness: solution.Slackness}
	p.measure(func(add func(k, l int, mass float64)) {
		for at, mass := range solution.Plan.RawMatrix().Data {
			add(at/table.Columns, at%table.Columns, mass)
		}
	})

	// The dual variables serve new points.
	toSide := func(d dykstra.Dual, floor float64) row.Side {
		floats.AddConst(floor, d.Multipliers)
		return row.Side{Coarse: make([]float64, len(d.Potentials)), Fine: d.Potentials, Smoothing: d.Multipliers, Floor: floor}
	}
	p.source.duals, p.target.duals = toSide(solution.RowDual, 0), toSide(solution.ColumnDual, solution.Sigma)
	return nil
}
