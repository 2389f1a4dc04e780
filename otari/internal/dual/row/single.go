package row

import (
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Units relate the float32 kernel's values to an entry's: u = level + step·v and P = mass·p. They are
// those of a typical entry, so that float32 has digits to spare.
type Units struct {
	psi               Penalty
	exponential       bool
	level, step, mass float64
	epsilon           float64
	curvature         float64
}

// NewUnits takes the mass and ε of a typical entry. The penalty is Entropic or Quadratic.
func NewUnits(psi Penalty, mass, epsilon float64) Units {
	if psi == (Entropic{}) {
		return Units{psi: psi, exponential: true, mass: mass, epsilon: epsilon, level: math.Log(mass), step: math.Ln2, curvature: mass / epsilon}
	}
	return Units{psi: psi, mass: mass, epsilon: epsilon, step: mass, curvature: 1 / epsilon}
}

// Totals converts the kernel's sums of p, pv, w and wv.
func (u Units) Totals(p, pv, w, wv float64) kernel.Totals {
	t := kernel.Totals{Mass: u.mass * p, Penalty: u.mass * u.mass * pv / 2, Curvature: u.curvature * w, First: u.curvature * (u.level*w + u.step*wv)}
	if u.exponential {
		t.Penalty = u.mass * ((u.level-1)*p + u.step*pv)
	}
	return t
}

// Spread converts the kernel's sums of w, wv and wv² to Σw(u − ū)².
func (u Units) Spread(w, wv, wvv float64) float64 {
	if !(w > 0) {
		return 0
	}
	return u.curvature * u.step * u.step * (wvv - wv*wv/w)
}

// Single is a row in float32 that has no formula for its potential: a quadratic one, or one in
// which each entry has its own ε. It serves one goroutine.
type Single struct {
	// Sum is that of the solved row's Masses.
	Sum float64

	entries   *kernel.Singles
	units     Units
	coarse    []float64 // of the columns
	fine      []float64 // of the columns, less their smoothings times the typical level
	smoothing []float32 // of the columns
	base      float64   // the part of the row's potential that is in the savings
}

// NewSingle returns a row of at most so many columns.
func NewSingle(columns int) *Single { return &Single{entries: kernel.NewSingles(columns)} }

// Open prepares for rows against some columns.
func (r *Single) Open(u Units, columns Side) {
	n := len(columns.Fine)
	r.entries.Resize(n)
	r.units, r.coarse, r.fine, r.smoothing = u, columns.Coarse, rows.Resize(r.fine, n), rows.Resize(r.smoothing, n)
	for j, own := range columns.Smoothing {
		r.fine[j], r.smoothing[j] = columns.Fine[j]-u.level*own, float32(own/u.epsilon)
	}
}

// Solve moves a row to its optimum, and returns the sums of its entries there.
func (r *Single) Solve(row *Point, cost []float64, p Problem) kernel.Moments {
	u := &r.units
	for tries := 0; ; tries++ {
		r.base = row.Fine - u.level*row.Smoothing
		top := float64(kernel.Narrow(r.entries.Saving, cost, r.coarse, r.fine, row.Coarse+r.base, -1/(u.step*u.epsilon)))
		if tries == 2 || math.Abs(top)*u.epsilon < tuning.RoughLevels*(row.Smoothing+u.epsilon) {
			return p.solve(row, r, u.psi)
		}
		row.Fine -= top * u.step * u.epsilon
	}
}

// Evaluate sets the entries for the row's variables and returns their sums.
func (r *Single) Evaluate(row Point) kernel.Moments {
	u := &r.units
	sums := r.entries.Evaluate(u.exponential, r.smoothing, float32((row.Fine-u.level*row.Smoothing-r.base)/(u.step*u.epsilon)), float32(row.Smoothing/u.epsilon))
	t, conjugate := u.Totals(sums[0], sums[1], sums[2], sums[3]), u.epsilon*u.mass*sums[5]
	r.Sum = sums[0]
	if !u.exponential {
		conjugate *= u.mass / 2
	}
	second := u.curvature * (u.level*u.level*sums[2] + 2*u.level*u.step*sums[3] + u.step*u.step*sums[4])
	return kernel.Moments{Mass: t.Mass, Penalty: t.Penalty, Curvature: t.Curvature, First: t.First, Second: second, Conjugate: conjugate}
}

func (r *Single) firstReach(level float64) float64 {
	u := &r.units
	least, v := float32(math.Inf(1)), float32((level-u.level)/u.step)
	for j, saving := range r.entries.Saving {
		if key := v*r.smoothing[j] - saving; key < least {
			least = key
		}
	}
	return r.base + float64(least)*u.step*u.epsilon
}

// Masses returns those of the solved row, in its units.
func (r *Single) Masses() []float32 { return r.entries.Mass }

// AddTo adds the row to the columns' totals, as it will be after its remaining step.
func (r *Single) AddTo(totals *kernel.SingleTotals, remaining kernel.Pair) {
	u := &r.units
	offset, slope, scale := float32(0), float32(2), u.curvature/u.mass
	if u.exponential {
		offset, slope = math.Log2E, 1
	}
	r.entries.AddTo(totals, float32(scale*remaining.Along(u.level)), float32(-scale*u.step*remaining.Smoothing), offset, slope)
}

// SetEdges is like that of a Softmax. It takes the inverse of the certain mass.
func (r *Single) SetEdges(edges kernel.Edges, chosen []int32, perMass float32) {
	u, e := &r.units, r.entries
	for k, j := range chosen {
		chance := math.Float32frombits(min(math.Float32bits(perMass*e.Mass[j]), math.Float32bits(1)))
		edges.Set(k, j, u.curvature*float64(e.Curvature[j]/float32(math.Sqrt(float64(chance)))), u.level+u.step*float64(e.Level[j]))
	}
}
