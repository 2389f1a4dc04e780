package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// A few points can lie far outside what Newton's model covers. They are solved exactly, each by itself, with the other side held still.

// guardWide corrects a trial's move where it would flood or starve a wide column. A step that is short for the
// far rows that supply it can be long for the rows nearby, which the Hessian does not show until they send it mass.
func (a *ascent) guardWide(ctx context.Context) error {
	p, wide := a.problem, a.solver.sweeper.Sampler.Wide
	if wide == nil || p.Relaxed() {
		return nil
	}
	from, to := a.at.Columns, a.trial.Columns
	moves := make([]float64, len(from.Fine))
	for j, scale := range a.model.scales {
		moves[j] = to.Fine[j] - from.Fine[j] - scale.level*(to.Smoothing[j]-from.Smoothing[j])
	}
	move := rows.Median(moves)
	wide = slices.DeleteFunc(slices.Clone(wide), func(j int) bool {
		return math.Abs(moves[j]-move) < tuning.WideMove*a.model.width && math.Abs(a.at.ColumnSums[j].Mass/p.ColumnWeights[j]-1) < tuning.WideLeeway-1
	})
	if len(wide) == 0 {
		return nil
	}
	if err := a.settleFarRows(ctx); err != nil {
		return err
	}
	return a.solver.eachColumn(ctx, a.trial, wide, func(r *row.Solver, j int, column *row.Point) {
		weight, mass := p.ColumnWeights[j], r.Evaluate(*column).Mass
		if mass < weight/tuning.WideLeeway || mass > weight*tuning.WideLeeway {
			r.Solve(column, row.Problem{Weight: weight, Tolerance: tuning.LoneRows})
		}
	})
}

// settleFarRows solves the trial's far rows whose ε is to change much. Their prediction can be off by many
// times their mass, which would seem to flood all wide columns in their reach.
func (a *ascent) settleFarRows(ctx context.Context) error {
	p, from, to := a.problem, a.at, a.trial
	typical := from.TypicalEpsilon()
	far := rows.Where(rows.All(p.Costs.Rows), func(i int) bool {
		before, after := from.Rows.Smoothing[i]+from.Columns.Floor, to.Rows.Smoothing[i]+to.Columns.Floor
		return before > tuning.FarRatio*typical && math.Abs(after/before-1) > tuning.FarChange
	})
	return a.solver.eachPoint(ctx, p.Costs, to.Rows, to.Columns, p.RowWeights, far, func(r *row.Solver, i int, own *row.Point) {
		r.Solve(own, p.Row(i, tuning.LoneRows))
	})
}

// taken returns the move of which the trial is a fraction, with the wide columns where guardWide has put them.
func (a *ascent) taken(move step, fraction float64) []pair {
	taken := slices.Clone(move.columns)
	for _, j := range a.solver.sweeper.Sampler.Wide {
		taken[j].Potential = (a.trial.Columns.Fine[j] - a.at.Columns.Fine[j]) / fraction
	}
	return taken
}

// settleLight solves the light columns of a swept state that are far from their mass, and
// sweeps again, for as long as there are any. Beside heavy rows, the range of potentials in
// which such a column is neither empty nor flooded is too narrow for a step to hit.
func (s *solver) settleLight(ctx context.Context, at *sweep.State, tolerance float64) error {
	p := s.problem
	heavy := p.Penalty.Width(slices.Max(p.RowWeights) / p.RowNeighbors)
	for range tuning.LightTries {
		light := rows.Where(rows.All(p.Costs.Columns), func(j int) bool {
			weight := p.ColumnWeights[j]
			return p.Penalty.Width(weight) < tuning.LightRatio*heavy && math.Abs(at.ColumnSums[j].Mass/weight-1) > tuning.ModelResidual
		})
		if len(light) == 0 {
			return nil
		}
		err := s.eachColumn(ctx, at, light, func(r *row.Solver, j int, column *row.Point) {
			r.Solve(column, row.Problem{Weight: p.ColumnWeights[j], Tolerance: tuning.LoneRows})
		})
		if err == nil {
			err = s.sweeper.Exact(ctx, at, tolerance)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A pointVisit gets a point loaded into a solver, and may move it. It may be repeated.
type pointVisit func(r *row.Solver, index int, p *row.Point)

// eachColumn visits some columns of a state.
func (s *solver) eachColumn(ctx context.Context, at *sweep.State, chosen []int, visit pointVisit) error {
	return s.eachPoint(ctx, s.problem.Transposed, at.Columns, at.Rows, s.problem.ColumnWeights, chosen, visit)
}

// eachPoint is eachColumn for either side. The table has a row for each of its own points.
func (s *solver) eachPoint(ctx context.Context, table *costs.Table, own, other row.Side, weights []float64, chosen []int, visit pointVisit) error {
	if len(chosen) == 0 {
		return nil
	}
	psi, part := s.problem.Penalty, tuning.LoneSkipped/float64(table.Columns)
	points := truncate.LoneRows{Costs: table.Select(chosen, nil), Columns: other, Penalty: psi}
	if s.sweeper.Truncation != nil {
		least, neighbors := slices.Min(weights), s.problem.Neighbors()
		points.Search = truncate.NewSearch(points.Costs.(costs.Tiled), psi, other, part*least, least/neighbors, func(int) float64 { return neighbors })
	}
	points.Guess = func(search *truncate.Search, first, end int) []float64 { return search.Expect(own, chosen[first:end]) }
	points.Solve = func(r *row.Solver, k int, cost []float64, other row.Side) row.Point {
		p := own.At(chosen[k])
		r.Load(cost, other, p.Coarse, part*weights[chosen[k]])
		visit(r, chosen[k], &p)
		return p
	}
	solved, err := points.Run(ctx, "settling remote points")
	for k := 0; k < len(solved) && err == nil; k++ {
		own.Set(chosen[k], solved[k])
	}
	return err
}
