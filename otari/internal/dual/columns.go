package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/rows"
)

// A few columns can lie far outside what Newton's model covers. They are solved exactly, as
// rows are, with the rows held still.

// settleFarRows solves the trial's far rows whose ε is to change much. Their prediction can be off by many
// times their mass, which would seem to flood all hosts in their wide reach.
func (a *ascent) settleFarRows(ctx context.Context) error {
	from, to := a.at, a.trial
	typical := from.typicalEpsilon()
	far := rows.Where(rows.All(a.Costs.Rows), func(i int) bool {
		before, after := from.rows.Smoothing[i]+from.columns.Floor, to.rows.Smoothing[i]+to.columns.Floor
		return before > 4*typical && math.Abs(after/before-1) > 0.2
	})
	return a.eachPoint(ctx, a.Costs, to.rows, to.columns, a.RowWeights, far, func(r *rowSolver, i int, row *point) {
		r.solve(row, rowProblem{weight: a.RowWeights[i], constrained: true, limit: a.rowLimits[i], tolerance: 0.01})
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
	if len(hosts) == 0 {
		return nil
	}
	if err := a.settleFarRows(ctx); err != nil {
		return err
	}
	return a.eachColumn(ctx, a.trial, hosts, func(r *rowSolver, j int, column *point) {
		weight, mass := a.ColumnWeights[j], r.evaluate(*column).Mass
		if mass < weight/leeway || mass > weight*leeway {
			r.solve(column, rowProblem{weight: weight, tolerance: 0.01})
		}
	})
}

// taken returns the move of which the trial is a fraction, with the hosts where the shield has put them.
func (a *ascent) taken(move step, fraction float64) []pair {
	taken := slices.Clone(move.columns)
	for _, j := range a.sampler.hosts {
		taken[j].Potential = (a.trial.columns.Fine[j] - a.at.columns.Fine[j]) / fraction
	}
	return taken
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
