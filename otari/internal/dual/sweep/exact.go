package sweep

import (
	"context"
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Exact sweeps a state in float64, with its rows solved to the tolerance. Its column sums anticipate the rows' next
// Newton step, which squares their error.
func (s *Sweeper) Exact(ctx context.Context, at *State, tolerance float64) error {
	return s.exact(ctx, at, tolerance, false)
}

// Final is like Exact, but measures the plan of the variables as they stand after it.
func (s *Sweeper) Final(ctx context.Context, at *State) error {
	return s.exact(ctx, at, s.RowTolerance(), true)
}

// RowTolerance returns that of a final sweep.
func (s *Sweeper) RowTolerance() float64 { return tuning.RowPart * s.tolerance }

func (s *Sweeper) exact(ctx context.Context, at *State, tolerance float64, final bool) error {
	at.RowMasses = nil
	err := s.exactPass(ctx, at, tolerance, final)
	if err == nil && s.problem.RelaxRows { // Each one's mass depends on all prices.
		at.RowMasses = at.Masses
		if at.Masses == nil {
			_, at.RowMasses = row.SoftMinimum(s.problem.RowWeights, at.rowPrices(), at.Rho)
		}
		err = s.exactPass(ctx, at, tolerance, final)
	}
	at.measure()
	return err
}

func (s *Sweeper) exactPass(ctx context.Context, at *State, tolerance float64, final bool) error {
	p := s.problem
	part := tuning.GuideSkipped * tolerance
	if tolerance <= s.RowTolerance() {
		part = tuning.SkippedPart * s.tolerance
	}
	s.begin(at, final, part)
	if p.RelaxColumns {
		part *= tuning.RelaxedSkipped
	}
	visit := func(w *worker, i int, cost []float64) {
		// The row's error in level must be small for the lightest column too.
		lightness := min(1, p.Penalty.Width(p.LeastColumnWeight)/p.Penalty.Width(p.RowWeights[i]))
		delicacy := p.Delicacy(at.Variables, i) // Errors of the solve count by their square.
		problem := p.Row(i, max(tolerance/s.Strictness*lightness/math.Sqrt(delicacy), 1e-15))
		own, entries, ratio := at.Rows.At(i), w.solver.Entries, at.Ratio(i)
		w.solver.Load(cost, w.columns, own.Coarse, p.Negligible(problem.Weight, part/max(ratio, delicacy)))
		prefetchNext(cost, 0)
		m := w.solver.Solve(&own, problem)
		prefetchNext(cost, 1)
		at.Rows.Set(i, own)

		sums, free := RowSums{Mass: m.Mass, Penalty: m.Penalty, Conjugate: m.Conjugate}, own.Smoothing > 0
		if entries.Len > 0 {
			sums.TypicalCost = math.Abs(cost[entries.Column[0]])
		}
		var remaining kernel.Pair
		if final {
			sums.Cost = entries.Cost(cost)
		} else {
			remaining = problem.RemainingStep(m, free)
		}
		at.RowSums[i] = sums
		if p.RelaxRows && at.RowMasses == nil {
			return // This pass is for the prices alone.
		} else if p.RelaxRows {
			scaleRow(p.Penalty, entries, &m, ratio, final)
		}
		entries.Scatter(w.sums.exact, remaining.Potential, remaining.Smoothing)
		w.renumber(entries.Column[:entries.Len])

		prefetchNext(cost, 2)
		s.Sampler.Append(w.band, w.positions, i, entries, m, s.stiff.sharpness(at, own))
		w.band.EndRow(s.stiff.ownSpread(at, i))
		if at.RowMasses != nil {
			w.band.Relax(ratio*problem.Weight/at.Rho, nil)
		}
	}
	err := s.run(ctx, at, pass{
		precision: truncate.Precision{Part: part}, visit: visit,
		sums: func(b int) sums { return sums{exact: s.System.Bands[b].Totals} },
	})
	s.System.Drain(at.ColumnSums)
	return err
}
