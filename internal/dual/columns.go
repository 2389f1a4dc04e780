package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/rows"
)

// A few columns can lie far outside what Newton's model covers. They are solved exactly, as
// rows are, with the rows held still.

// eachColumn visits some columns of a state, each loaded into a solver. A visit may be repeated.
func (s *solver) eachColumn(ctx context.Context, at *state, chosen []int, visit func(r *rowSolver, j int, column *point)) error {
	if len(chosen) == 0 {
		return nil
	}
	part := 1e-3 / float64(s.Costs.Rows)
	columns := loneRows{source: s.Transposed.Select(chosen, nil), columns: at.rows, penalty: s.Penalty}
	if s.sieve != nil {
		typical := s.leastColumnWeight / max(s.rowNeighbors, s.columnNeighbors)
		columns.scout = NewScout(columns.source.(costs.Tiled), s.Penalty, at.rows, part*s.leastColumnWeight, typical, func(int) float64 { return 0 })
	}
	columns.guess = func(scout *Scout, first, end int) (reaches []float64) {
		for _, j := range chosen[first:end] {
			reaches = append(reaches, scout.Expect(at.columns, j))
		}
		return reaches
	}
	columns.solve = func(r *rowSolver, rows Side, k int, cost []float64) point {
		column := at.columns.at(chosen[k])
		r.load(cost, rows, column.coarse, part*s.ColumnWeights[chosen[k]])
		visit(r, chosen[k], &column)
		return column
	}
	solved, err := columns.run(ctx, "settling remote points")
	for k := 0; k < len(solved) && err == nil; k++ {
		at.columns.set(chosen[k], solved[k])
	}
	return err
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
