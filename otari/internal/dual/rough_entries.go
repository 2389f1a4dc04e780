package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/kernel"
)

// This is the rough sweep for problems that have no formula for a row's potential: quadratic
// ones, and those in which each entry has its own ε.

// units relate the kernel's values to an entry's: u = level + step·v and P = mass·p. They are
// those of a typical entry, so that float32 has digits to spare.
type units struct {
	exponential       bool
	level, step, mass float64
	epsilon           float64
	curvature         float64
}

func (s *solver) newUnits(at *state) units {
	u := units{mass: 1 / (float64(s.Costs.Rows) * s.rowNeighbors), epsilon: median(slices.Clone(at.rows.Smoothing)) + at.columns.Floor}
	if _, u.exponential = s.Penalty.(Entropic); u.exponential {
		u.level, u.step, u.curvature = math.Log(u.mass), math.Ln2, u.mass/u.epsilon
	} else {
		u.step, u.curvature = u.mass, 1/u.epsilon
	}
	return u
}

// totals converts the kernel's sums of p, pv, w and wv.
func (u units) totals(p, pv, w, wv float64) kernel.Totals {
	t := kernel.Totals{Mass: u.mass * p, Penalty: u.mass * u.mass * pv / 2, Curvature: u.curvature * w, First: u.curvature * (u.level*w + u.step*wv)}
	if u.exponential {
		t.Penalty = u.mass * ((u.level-1)*p + u.step*pv)
	}
	return t
}

// singleRow is a row in float32, for one goroutine.
type singleRow struct {
	*kernel.Singles
	units
	fine      []float64 // of the columns, less their smoothings times the typical level
	smoothing []float32 // of the columns
	base      float64   // the part of the row's potential that is in the savings
	sum       float64   // of p
}

// open prepares the row for some columns.
func (r *singleRow) open(u units, columns Side) {
	n := len(columns.Fine)
	r.Resize(n)
	r.units, r.fine, r.smoothing = u, resize(r.fine, n), resize(r.smoothing, n)
	for j, own := range columns.Smoothing {
		r.fine[j], r.smoothing[j] = columns.Fine[j]-u.level*own, float32(own/u.epsilon)
	}
}

func (r *singleRow) evaluate(row point) kernel.Moments {
	sums := r.Evaluate(r.exponential, r.smoothing, float32((row.fine-r.level*row.smoothing-r.base)/(r.step*r.epsilon)), float32(row.smoothing/r.epsilon))
	t, conjugate := r.totals(sums[0], sums[1], sums[2], sums[3]), r.epsilon*r.mass*sums[5]
	if r.sum = sums[0]; !r.exponential {
		conjugate *= r.mass / 2
	}
	second := r.curvature * (r.level*r.level*sums[2] + 2*r.level*r.step*sums[3] + r.step*r.step*sums[4])
	return kernel.Moments{Mass: t.Mass, Penalty: t.Penalty, Curvature: t.Curvature, First: t.First, Second: second, Conjugate: conjugate}
}

func (r *singleRow) firstReach(level float64) float64 {
	least, v := float32(math.Inf(1)), float32((level-r.level)/r.step)
	for j, saving := range r.Saving {
		if key := v*r.smoothing[j] - saving; key < least {
			least = key
		}
	}
	return r.base + float64(least)*r.step*r.epsilon
}

// addTo adds the row to the columns' totals, as it will be after its remaining step.
func (r *singleRow) addTo(totals *kernel.SingleTotals, remaining pair) {
	offset, slope, scale := float32(0), float32(2), r.curvature/r.mass
	if r.exponential {
		offset, slope = math.Log2E, 1
	}
	r.AddTo(totals, float32(scale*remaining.Along(r.level)), float32(-scale*r.step*remaining.Smoothing), offset, slope)
}

// setEdges is like that of a roughRow.
func (r *singleRow) setEdges(edges kernel.Edges, chosen []int32, perMass float32) {
	for k, j := range chosen {
		chance := math.Float32frombits(min(math.Float32bits(perMass*r.Mass[j]), math.Float32bits(1)))
		edges.Set(k, j, r.curvature*float64(r.Curvature[j]/float32(math.Sqrt(float64(chance)))), r.level+r.step*float64(r.Level[j]))
	}
}

func (s *solver) roughSweepByEntries(ctx context.Context, at *state, tolerance float64) error {
	columns, u := s.Costs.Columns, s.newUnits(at)
	if s.makeRoughSums(len(kernel.SingleTotals{})) {
		for w := range s.workers {
			s.workers[w].single = &singleRow{Singles: kernel.NewSingles(columns)}
		}
	}
	s.beginSweep(at, false, roughError)
	kind := s.newRoughSweeper(tolerance)
	kind.open = func(w *worker) {
		w.single.open(u, w.window.Side)
		w.hosts = s.sampler.within(w.hosts[:0], w.window.columns)
	}
	kind.visit = func(w *worker, b, i int, cost []float64) {
		r, row := w.single, at.rows.at(i)
		problem := rowProblem{weight: s.RowWeights[i], constrained: !s.Global, limit: s.rowLimits[i], tolerance: max(tolerance, 10*roughError)}
		for tries := 0; ; tries++ { // Far from the row's potential, float32 blurs the levels.
			r.base = row.fine - u.level*row.smoothing
			top := float64(kernel.Narrow(r.Saving, cost, w.window.Coarse, r.fine, row.coarse+r.base, -1/(u.step*u.epsilon)))
			if tries == 2 || math.Abs(top)*u.epsilon < 200*(row.smoothing+u.epsilon) {
				break
			}
			row.fine -= top * u.step * u.epsilon
		}
		prefetchNext(cost, 0)
		m := problem.solve(&row, r, s.Penalty)
		prefetchNext(cost, 1)
		at.rows.set(i, row)
		at.rowSums[i] = rowSums{mass: m.Mass, penalty: m.Penalty, conjugate: m.Conjugate}
		r.addTo((*kernel.SingleTotals)(w.window.rough), problem.remainingStep(m, row.smoothing > 0))

		chosen, perMass := s.sampler.chooseRough(w, r.Mass, r.sum, i, problem.weight)
		prefetchNext(cost, 2)
		edges := s.bands[b].edges.Extend(len(chosen))
		r.setEdges(edges, chosen, float32(perMass))
		if w.window.renumber(edges.Column); len(chosen) > 0 {
			at.rowSums[i].typicalCost = math.Abs(cost[chosen[0]])
		}
		s.bands[b].endSweptRow(row.smoothing > 0)
	}
	err := s.run(ctx, at, kind)
	byColumn := make([][5]float64, columns)
	for _, totals := range s.roughSums {
		for k, values := range totals.rough {
			for j, value := range values {
				byColumn[j][k] += float64(value)
			}
			clear(values)
		}
	}
	at.columnSpreads = make([]float64, columns)
	for j, sum := range byColumn {
		if at.columnSums[j] = u.totals(sum[0], sum[1], sum[2], sum[3]); sum[2] > 0 {
			at.columnSpreads[j] = u.curvature * u.step * u.step * (sum[4] - sum[3]*sum[3]/sum[2])
		}
	}
	return err
}
