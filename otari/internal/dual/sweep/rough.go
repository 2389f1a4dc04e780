package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// AllowsRough reports whether the problem has the form, and weights within the range, that Rough needs.
func (s *Sweeper) AllowsRough() bool {
	p := s.problem
	_, custom := p.Penalty.(row.Custom)
	_, entropic := p.Penalty.(row.Entropic)
	return !custom && (entropic || !p.RelaxRows) && p.Costs.Columns >= tuning.RoughColumns &&
		slices.Max(p.ColumnWeights) < tuning.RoughColumnSpan*p.LeastColumnWeight && slices.Max(p.RowWeights) < tuning.RoughRowSpan*slices.Min(p.RowWeights)
}

// Rough is like Exact, in float32. It can only guide the search.
func (s *Sweeper) Rough(ctx context.Context, at *State, tolerance float64) (err error) {
	s.begin(at, false, tuning.RoughError)
	kind := pass{sums: func(b int) sums { return sums{rough: s.roughSums[b]} }}
	part := tuning.RoughSkipped * tolerance * float64(s.problem.Costs.Columns)
	kind.precision = truncate.Precision{Part: part}
	if tolerance <= s.RowTolerance() {
		part /= tuning.RoughLateSkipped
		kind.precision = truncate.Precision{Part: part, RemotePart: min(tolerance, part)}
	}
	switch _, entropic := s.problem.Penalty.(row.Entropic); {
	case s.problem.RelaxRows:
		err = s.relaxedPass(ctx, at, tolerance, kind)
	case entropic && s.problem.ColumnPerplexities == nil:
		err = s.softmaxPass(ctx, at, tolerance, kind)
	default:
		err = s.singlePass(ctx, at, tolerance, kind)
	}
	at.measure()
	return err
}

// prepareRough gives each band some rows of sums and prepares each worker, unless that has been done.
func (s *Sweeper) prepareRough(count int, prepare func(w *worker)) {
	if s.roughSums != nil {
		return
	}
	columns := s.problem.Costs.Columns
	for own := range slices.Chunk(pages.Make[float32](len(s.System.Bands)*count*columns), count*columns) {
		s.roughSums = append(s.roughSums, slices.Collect(slices.Chunk(own, columns)))
	}
	for w := range s.workers {
		prepare(&s.workers[w])
	}
}

// relaxedPass is softmaxPass for relaxed rows. Their masses depend on all prices only through their soft minimum, which
// scales them alike. So the pass takes the last one, and is scaled afterward, or repeated if that was far off.
func (s *Sweeper) relaxedPass(ctx context.Context, at *State, tolerance float64, kind pass) error {
	for try := 1; ; try++ {
		if err := s.softmaxPass(ctx, at, tolerance, kind); err != nil {
			return err
		}
		assumed := s.leastPrice
		s.leastPrice, at.RowMasses = row.SoftMinimum(s.problem.RowWeights, at.rowPrices(), at.Rho)
		if off := (s.leastPrice - assumed) / at.Rho; math.Abs(off) < tuning.RoughPriceError || try == 2 {
			scale := math.Exp(off)
			for j, sums := range at.ColumnSums {
				at.ColumnSums[j].Mass, at.ColumnSums[j].Curvature = scale*sums.Mass, scale*sums.Curvature
			}
			s.System.Scale(scale)
			return nil
		}
		s.begin(at, false, tuning.RoughError)
	}
}

// softmaxPass is for an entropic problem in which each row has one ε.
func (s *Sweeper) softmaxPass(ctx context.Context, at *State, tolerance float64, kind pass) error {
	p, floor := s.problem, at.Columns.Smoothing[0]
	// The sums are of masses, and of curvatures times the floor.
	s.prepareRough(2, func(w *worker) { w.softmax = row.NewSoftmax(p.Costs.Columns) })
	kind.precision.Lenience = tuning.RoughLenience
	kind.open = func(w *worker) { w.boosts = s.Sampler.Boosts(w.boosts[:0], w.numbers) }
	kind.visit = func(w *worker, i int, cost []float64) {
		r, own, perplexity := w.softmax, at.Rows.At(i), p.RowPerplexities[i]
		if p.Global {
			perplexity = 1
		}
		prefetchNext(cost, 0)
		needed := tolerance / math.Sqrt(p.Delicacy(at.Variables, i))
		m := r.Solve(&own, cost, w.columns, p.RowWeights[i], perplexity, needed, at.Grid)
		ratio := 1.0
		if p.RelaxRows {
			excess := (at.rowPrice(i, own, m.Conjugate) - s.leastPrice) / at.Rho
			ratio = max(math.Exp(min(-excess, tuning.RoughPriceRange)), row.LeastRatio)
			r.Relax(ratio)
		}
		prefetchNext(cost, 1)
		r.AddTo(w.sums.rough[0], w.sums.rough[1], floor)

		chosen, perPower := s.Sampler.Choose(w.positions, i, r.Powers, r.Sum, s.stiff.sharpness(at, own), w.boosts)
		prefetchNext(cost, 2)
		edges := w.band.Edges.Extend(len(chosen))
		r.SetEdges(edges, chosen, float32(1/perPower))
		w.renumber(edges.Column)
		if len(w.boosts) > 0 {
			s.Sampler.Unboost(edges)
		}
		s.endRough(w, at, i, own, m, cost, chosen)
		if p.RelaxRows {
			w.band.Relax(ratio*p.RowWeights[i]/at.Rho, nil)
		}
	}
	err := s.run(ctx, at, kind)

	penalty := 0.0
	for _, sums := range at.RowSums {
		penalty += sums.Penalty
	}
	for j, weight := range p.ColumnWeights {
		at.ColumnSums[j] = kernel.Totals{Penalty: weight * penalty} // Only their sum is of use.
	}
	for _, totals := range s.roughSums {
		for j, mass := range totals[0] {
			at.ColumnSums[j].Mass += float64(mass)
			at.ColumnSums[j].Curvature += float64(totals[1][j]) / floor
		}
		sums{rough: totals}.clear()
	}
	return err
}

// singlePass is for the other problems.
func (s *Sweeper) singlePass(ctx context.Context, at *State, tolerance float64, kind pass) error {
	p := s.problem
	units := row.NewUnits(p.Penalty, 1/(float64(p.Costs.Rows)*p.RowNeighbors), at.TypicalEpsilon())
	s.prepareRough(len(kernel.SingleTotals{}), func(w *worker) { w.single = row.NewSingle(p.Costs.Columns) })
	kind.open = func(w *worker) {
		w.single.Open(units, w.columns)
		w.boosts = s.Sampler.Boosts(w.boosts[:0], w.numbers)
	}
	kind.visit = func(w *worker, i int, cost []float64) {
		r, own, problem := w.single, at.Rows.At(i), p.Row(i, max(tolerance, tuning.RoughRows))
		prefetchNext(cost, 0)
		m := r.Solve(&own, cost, problem)
		prefetchNext(cost, 1)
		r.AddTo((*kernel.SingleTotals)(w.sums.rough), problem.RemainingStep(m, own.Smoothing > 0))

		chosen, perMass := s.Sampler.Choose(w.positions, i, r.Masses(), r.Sum, s.stiff.sharpness(at, own), w.boosts)
		prefetchNext(cost, 2)
		edges := w.band.Edges.Extend(len(chosen))
		r.SetEdges(edges, chosen, float32(perMass))
		w.renumber(edges.Column)
		s.endRough(w, at, i, own, m, cost, chosen)
	}
	err := s.run(ctx, at, kind)

	byColumn := make([][len(kernel.SingleTotals{})]float64, p.Costs.Columns)
	for _, totals := range s.roughSums {
		for k, values := range totals {
			for j, value := range values {
				byColumn[j][k] += float64(value)
			}
			clear(values)
		}
	}
	at.ColumnSpreads = make([]float64, len(byColumn))
	for j, sum := range byColumn {
		at.ColumnSums[j], at.ColumnSpreads[j] = units.Totals(sum[0], sum[1], sum[2], sum[3]), units.Spread(sum[2], sum[3], sum[4])
	}
	return err
}

// endRough records a row that was solved in float32.
func (s *Sweeper) endRough(w *worker, at *State, i int, own row.Point, m kernel.Moments, cost []float64, chosen []int32) {
	at.Rows.Set(i, own)
	at.RowSums[i] = RowSums{Mass: m.Mass, Penalty: m.Penalty, Conjugate: m.Conjugate}
	if len(chosen) > 0 {
		at.RowSums[i].TypicalCost = math.Abs(cost[chosen[0]])
	}
	w.band.EndRow(s.stiff.ownSpread(at, i))
}
