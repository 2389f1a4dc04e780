package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/pages"
)

// A rough sweep is a sweep in float32. It only guides the search: a final sweep is always
// in float64. This one is for an entropic problem in which each row has one ε.

// roughError is about how far its sums are off, relatively.
const roughError = 3e-6

// roughRow is the scratch space of a rough sweep for one goroutine. The row's
// masses are in proportion to 2^(slope·(level − top)).
type roughRow struct {
	levels, powers []float32
	top            float32
	slope          float64
	sum            float64 // of powers
	mean, variance float64 // of their natural logarithms
}

func newRoughRow(columns int) *roughRow {
	return &roughRow{levels: make([]float32, columns), powers: make([]float32, columns)}
}

func (r *roughRow) resize(n int) { r.levels, r.powers = r.levels[:n], r.powers[:n] }

// potential returns that of a solved row whose levels were taken at the given ε.
func (r *roughRow) potential(weight, epsilon float64) float64 {
	return epsilon * (math.Log(weight/r.sum)/r.slope - float64(r.top)*math.Ln2)
}

// newRoughSweeper makes negligible entries a thousandth of the tolerance each. They fall off so fast
// that they seldom add up to more than it. Near the end they are less, since a final sweep that
// disagrees is dear, and much less in remote rows, to which all columns look alike.
func (s *solver) newRoughSweeper(tolerance float64) sweeper {
	kind := sweeper{part: 1e-3 * tolerance * float64(s.Costs.Columns), sums: func(b int) sums { return s.roughSums[b] }}
	if tolerance <= 0.1*s.Tolerance {
		kind.part /= 3
		kind.remotePart = min(tolerance, kind.part)
	}
	return kind
}

// makeRoughSums gives each band some rows of sums, unless it has them, and reports whether it did.
func (s *solver) makeRoughSums(count int) bool {
	if s.roughSums != nil {
		return false
	}
	all := pages.Make[float32](len(s.bands) * count * s.Costs.Columns)
	for own := range slices.Chunk(all, count*s.Costs.Columns) {
		s.roughSums = append(s.roughSums, sums{rough: slices.Collect(slices.Chunk(own, s.Costs.Columns))})
	}
	return true
}

// allowsRough reports whether the problem has the form, and weights within the
// range, that rough sweeps need.
func (p Problem) allowsRough() bool {
	_, custom := p.Penalty.(Custom)
	return !custom && p.RelaxRows == 0 && p.Costs.Columns >= 64 &&
		slices.Max(p.ColumnWeights) < 30*slices.Min(p.ColumnWeights) && slices.Max(p.RowWeights) < 1e4*slices.Min(p.RowWeights)
}

func (s *solver) roughSweep(ctx context.Context, at *state, tolerance float64) error {
	if _, entropic := s.Penalty.(Entropic); !entropic || s.ColumnPerplexities != nil {
		return s.roughSweepByEntries(ctx, at, tolerance)
	}
	columns, floor := s.Costs.Columns, at.columns.Smoothing[0]
	if s.makeRoughSums(2) { // of masses, and of curvatures times the floor
		for w := range s.workers {
			s.workers[w].rough = newRoughRow(columns)
		}
	}
	s.beginSweep(at, false, roughError)
	kind := s.newRoughSweeper(tolerance)
	kind.lenience = 8
	kind.open = func(w *worker) {
		w.rough.resize(len(w.window.Fine))
		w.hosts = s.sampler.within(w.hosts[:0], w.window.columns)
	}
	kind.visit = func(w *worker, b, i int, cost []float64) {
		r, row, weight := w.rough, at.rows.at(i), s.RowWeights[i]
		before := floor + row.smoothing
		r.top = kernel.Narrow(r.levels, cost, w.window.Coarse, w.window.Fine, row.coarse, -math.Log2E/before)
		for range 3 { // Far from the row's potential, float32 blurs the levels.
			if math.Abs(float64(r.top)) < 200 {
				break
			}
			row.coarse = snap(row.coarse-float64(r.top)*math.Ln2*before, s.grid)
			r.top = kernel.Narrow(r.levels, cost, w.window.Coarse, w.window.Fine, row.coarse, -math.Log2E/before)
		}
		prefetchNext(cost, 0)
		wanted, steepest := math.Log(s.RowPerplexities[i]), before/floor
		if s.Global {
			wanted = 0
		}
		remaining := r.solve(wanted, steepest, tolerance)

		prefetchNext(cost, 1)
		epsilon, topLevel := before/r.slope, math.Log(weight/r.sum)
		row.fine, row.smoothing = r.potential(weight, before), max(epsilon-floor, 0)
		if r.slope == steepest {
			row.smoothing = 0
		}
		row.fine, row.coarse = row.fine+(row.coarse-at.rows.Coarse[i]), at.rows.Coarse[i]
		at.rows.set(i, row)
		at.rowSums[i] = rowSums{
			mass: weight, penalty: weight * (topLevel + r.mean - 1), conjugate: epsilon * weight,
		}

		// The masses anticipate the remaining step, as in an exact sweep.
		unit, perLevel := weight/r.sum, r.slope*math.Ln2
		kernel.Spread(w.window.rough[0], w.window.rough[1], r.powers, r.levels, r.top-float32(60/perLevel),
			float32(unit*(1-remaining*(r.mean+perLevel*float64(r.top)))), float32(unit*remaining*perLevel), float32(unit*floor/epsilon))

		band := &s.bands[b]
		chosen, perPower := s.sampler.chooseRough(w, r.powers, r.sum, i, weight)
		prefetchNext(cost, 2)
		edges := band.edges.Extend(len(chosen))
		r.setEdges(edges, chosen, float32(1/perPower), unit/epsilon, topLevel)
		if w.window.renumber(edges.Column); len(w.hosts) > 0 {
			for k, j := range edges.Column {
				edges.Curvature[k] /= float64(s.sampler.factors[j])
			}
		}
		if len(chosen) > 0 {
			at.rowSums[i].typicalCost = math.Abs(cost[chosen[0]])
		}
		band.endSweptRow(row.smoothing > 0)
	}
	err := s.run(ctx, at, kind)

	penalty := 0.0
	for _, sums := range at.rowSums {
		penalty += sums.penalty
	}
	for j, weight := range s.ColumnWeights {
		at.columnSums[j] = kernel.Totals{Penalty: weight * penalty} // Only their sum is of use.
	}
	for _, totals := range s.roughSums {
		for j, mass := range totals.rough[0] {
			at.columnSums[j].Mass += float64(mass)
			at.columnSums[j].Curvature += float64(totals.rough[1][j]) / floor
		}
		totals.clear()
	}
	return err
}

// setEdges fills in the edges of the chosen columns. A power below the certain one was
// kept by lot, and is raised as the sampler says.
func (r *roughRow) setEdges(edges kernel.Edges, chosen []int32, certain float32, perPower, topLevel float64) {
	copy(edges.Column, chosen)
	curvature, level := edges.Curvature[:len(chosen)], edges.Level[:len(chosen)]
	powers, levels, top, perLevel := r.powers, r.levels, r.top, r.slope*math.Ln2
	for k, j := range chosen {
		raised := float32(math.Sqrt(float64(powers[j] * certain)))
		// Positive floats are ordered as their bits, which compare without a branch.
		curvature[k] = perPower * float64(math.Float32frombits(max(math.Float32bits(powers[j]), math.Float32bits(raised))))
		level[k] = topLevel + perLevel*float64(levels[j]-top)
	}
}

// solve finds the slope, up to the steepest, at which the row has the wanted
// entropy. It returns the relative change of slope that is still to be made.
func (r *roughRow) solve(wanted, steepest, tolerance float64) (remaining float64) {
	const maxSteps = 60
	low, high := 0.0, math.Inf(1)
	r.slope = 1
	for step := 0; ; step++ {
		sum, first, second := kernel.Powers(r.powers, r.levels, r.top, float32(r.slope))
		r.sum, r.mean = sum, math.Ln2*first/sum
		r.variance = max(math.Ln2*math.Ln2*second/sum-r.mean*r.mean, 1e-12)
		surplus := math.Log(sum) - r.mean - wanted
		if r.slope == steepest && (surplus > -tolerance || wanted == 0) || step == maxSteps {
			return 0
		}
		remaining = surplus / r.variance
		if math.Abs(surplus) <= tolerance {
			if math.Abs(remaining) > 0.1 {
				return 0
			}
			return remaining
		}
		if surplus > 0 {
			low = r.slope
		} else {
			high = r.slope
		}
		if r.slope = min(r.slope*math.Exp(min(max(remaining, -1.5), 1.5)), steepest); r.slope <= low || r.slope >= high {
			r.slope = (low + high) / 2
		}
	}
}
