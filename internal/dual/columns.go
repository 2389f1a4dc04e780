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

// shieldHosts corrects a trial's move where it would flood or starve a host: a column that far
// rows supply, with a large ε. A step that is short for them can be long for the rows nearby,
// which the Hessian does not show until they send it mass.
func (a *ascent) shieldHosts(ctx context.Context) error {
	const leeway = 1.3 // ratio of a host's mass to its weight
	if a.sampler.hosts == nil || a.relaxed() {
		return nil
	}
	from, to := a.at.columns, a.trial.columns
	moves := make([]float64, len(a.scales))
	for j, scale := range a.scales {
		moves[j] = to.Fine[j] - from.Fine[j] - scale.level*(to.Smoothing[j]-from.Smoothing[j])
	}
	move := median(slices.Clone(moves))
	hosts := slices.DeleteFunc(slices.Clone(a.sampler.hosts), func(j int) bool {
		return math.Abs(moves[j]-move) < 1.5*a.width && math.Abs(a.at.columnSums[j].Mass/a.ColumnWeights[j]-1) < leeway-1
	})
	return a.eachColumn(ctx, a.trial, hosts, func(r *rowSolver, j int, column *point) {
		weight, mass := a.ColumnWeights[j], r.evaluate(*column).Mass
		if nearest := min(max(mass, weight/leeway), weight*leeway); nearest != mass {
			r.solve(column, rowProblem{weight: nearest, tolerance: 0.01})
		}
	})
}

// findHosts measures the columns' widths: the changes of potential that would about double their mass.
func (a *ascent) findHosts() {
	widths := make([]float64, len(a.scales))
	for j, scale := range a.scales {
		widths[j] = a.ColumnWeights[j] / scale.curvature
	}
	a.width = median(slices.Clone(widths))
	a.sampler.setHosts(widths, a.width)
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
