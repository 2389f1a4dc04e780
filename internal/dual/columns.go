package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// A few columns can lie far outside what Newton's model covers. They are solved exactly, as
// rows are, with the rows held still.

// eachColumn visits some columns of a state, each loaded into a solver.
func (s *solver) eachColumn(ctx context.Context, at *state, chosen []int, visit func(r *rowSolver, j int, column *point)) error {
	return parallel.For(ctx, len(s.workers), len(chosen), func(w, k int) {
		worker, j := &s.workers[w], chosen[k]
		if worker.column == nil {
			worker.columnReader, worker.column = s.Transposed.NewReader(), newRowSolver(s.Penalty, s.Costs.Rows)
		}
		column := at.columns.at(j)
		worker.column.load(worker.columnReader.Read(j, j+1), at.rows, column.coarse, 1e-3*s.ColumnWeights[j]/float64(s.Costs.Rows))
		visit(worker.column, j, &column)
		at.columns.set(j, column)
	})
}

// shieldHosts takes back as much of a trial's move as would flood a host: a column that far
// rows supply, with a large ε. A step that is short for them can be long for the rows nearby,
// which the Hessian does not show until they send it mass.
func (a *ascent) shieldHosts(ctx context.Context) error {
	if a.groups == nil {
		return nil
	}
	from, to := a.at.columns, a.trial.columns
	widths, moves := make([]float64, len(a.scales)), make([]float64, len(a.scales))
	for j, scale := range a.scales {
		widths[j], moves[j] = a.ColumnWeights[j]/scale.curvature, to.Fine[j]-from.Fine[j]-scale.level*(to.Smoothing[j]-from.Smoothing[j])
	}
	width, move := median(slices.Clone(widths)), median(slices.Clone(moves))
	hosts := rows.Where(rows.All(len(widths)), func(j int) bool { return widths[j] > 2*width && math.Abs(moves[j]-move) > 3*width })
	return a.eachColumn(ctx, a.trial, hosts, func(r *rowSolver, j int, column *point) {
		if weight := a.ColumnWeights[j]; r.evaluate(*column).Mass > 3*weight {
			r.solve(column, rowProblem{weight: 1.5 * weight, tolerance: 0.01})
		}
	})
}

// settleLight solves the light columns of a swept state that are far from their mass, and
// sweeps again, for as long as there are any. Beside heavy rows, the range of potentials in
// which such a column is neither empty nor flooded is too narrow for a step to hit.
func (a *ascent) settleLight(ctx context.Context, at *state, tolerance float64) error {
	const rounds = 12
	heavy := a.Penalty.width(slices.Max(a.RowWeights) / a.rowNeighbors)
	for range rounds {
		light := rows.Where(rows.All(len(a.scales)), func(j int) bool {
			weight := a.ColumnWeights[j]
			return a.Penalty.width(weight) < 0.1*heavy && math.Abs(at.columnSums[j].Mass/weight-1) > 0.5
		})
		if len(light) == 0 {
			return nil
		}
		err := a.eachColumn(ctx, at, light, func(r *rowSolver, j int, column *point) {
			r.solve(column, rowProblem{weight: a.ColumnWeights[j], tolerance: 0.01})
		})
		if err == nil {
			err = a.sweep(ctx, at, tolerance, false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
