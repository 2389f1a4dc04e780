package dual

import (
	"context"
	"math"

	"github.com/go-otari/otari/internal/parallel"
)

// system is the damped Newton system in the columns' variables.
type system struct {
	bands   []band
	weights []float64
	shared  bool    // all columns have one smoothing
	enough  float64 // an error in mass too small to matter

	damping []block // what each column adds to the Hessian
	pinned  []bool  // the column's smoothing takes no part

	forest       forest
	spanning     bool    // block Jacobi has proved slow
	sharedSpread float64 // preconditions a shared smoothing

	partial                             [][]pair // by band
	residual, search, product, filtered []pair
}

func newSystem(bands []band, p Problem) *system {
	columns := p.Costs.Columns
	vector := func() []pair { return make([]pair, columns) }
	s := &system{
		bands: bands, weights: p.ColumnWeights, shared: p.Global, enough: 0.01 * p.Tolerance,
		damping: make([]block, columns), pinned: make([]bool, columns),
		residual: vector(), search: vector(), product: vector(), filtered: vector(),
	}
	for range bands {
		s.partial = append(s.partial, vector())
	}
	return s
}

// hessian sets dst to the undamped Hessian times x.
func (s *system) hessian(ctx context.Context, dst, x []pair) error {
	const edgesPerWorker = 20000 // Fewer take less time than waking one.
	workers := parallel.Workers(min(len(s.bands), len(s.bands)*len(s.bands[0].edges)/edgesPerWorker))
	err := parallel.For(ctx, workers, len(s.bands), func(_, b int) { s.bands[b].multiply(s.partial[b], x) })
	copy(dst, s.partial[0])
	for _, partial := range s.partial[1:] {
		for j, p := range partial {
			dst[j].potential += p.potential
			dst[j].smoothing += p.smoothing
		}
	}
	return err
}

// addDamping adds scale times the damping of x to dst.
func (s *system) addDamping(dst, x []pair, scale float64) {
	for j, d := range s.damping {
		dst[j].add(scale*d.curvature*x[j].along(d.mean), d.mean)
		dst[j].smoothing += scale * d.spread * x[j].smoothing
	}
}

func (s *system) factor() {
	columns := append([]block(nil), s.damping...)
	s.sharedSpread = 0
	for j := range columns {
		s.sharedSpread += columns[j].spread
		if s.pinned[j] || s.shared {
			columns[j].spread = math.Inf(1)
		}
	}
	if s.shared {
		for b := range s.bands {
			for k, row := range s.bands[b].blocks {
				for _, e := range s.bands[b].row(k) {
					s.sharedSpread += e.curvature * (e.level - row.mean) * (e.level - row.mean)
				}
			}
		}
	}
	s.forest.factor(s.bands, columns, s.spanning)
}

func (s *system) precondition(dst, r []pair) {
	s.forest.solve(dst, r)
	if !s.shared || s.pinned[0] {
		return
	}
	sum := 0.0
	for _, p := range r {
		sum += p.smoothing
	}
	for j := range dst {
		dst[j].smoothing = sum / s.sharedSpread
	}
}

// solve improves step by preconditioned conjugate gradients until its residual
// has fallen by the given ratio. Damping pulls it toward rest, and pinned
// smoothings keep their value.
func (s *system) solve(ctx context.Context, step, rest, gradient []pair, ratio float64) error {
	const slow, maxSteps = 40, 500
	s.factor()
	if err := s.hessian(ctx, s.product, step); err != nil {
		return err
	}
	s.addDamping(s.product, step, 1)
	s.addDamping(s.product, rest, -1)
	copy(s.residual, gradient)
	addScaled(s.residual, -1, s.product)
	s.precondition(s.search, s.residual)
	size := dot(s.residual, s.search)
	goal := ratio * ratio * size
	// The preconditioner's norm alone would overlook columns of small ε.
	massGoal := max(3*ratio*s.massError(), s.enough)
	for k := 0; k < maxSteps && (size > goal || s.massError() > massGoal) && size > 0; k++ {
		if k == slow && !s.spanning {
			s.spanning = true
			return s.solve(ctx, step, rest, gradient, min(0.1, math.Sqrt(goal/size)))
		}
		if err := s.hessian(ctx, s.product, s.search); err != nil {
			return err
		}
		s.addDamping(s.product, s.search, 1)
		curvature := dot(s.search, s.product)
		if !(curvature > 0) {
			break
		}
		addScaled(step, size/curvature, s.search)
		addScaled(s.residual, -size/curvature, s.product)
		s.precondition(s.filtered, s.residual)
		previous := size
		size = dot(s.residual, s.filtered)
		addScaled(s.filtered, size/previous, s.search)
		s.search, s.filtered = s.filtered, s.search
	}
	return nil
}

func dot(x, y []pair) (sum float64) {
	for j, p := range x {
		sum += p.potential*y[j].potential + p.smoothing*y[j].smoothing
	}
	return sum
}

func addScaled(dst []pair, scale float64, x []pair) {
	for j, p := range x {
		dst[j].potential += scale * p.potential
		dst[j].smoothing += scale * p.smoothing
	}
}

// massError returns the root mean square of the residual's relative errors in mass.
func (s *system) massError() float64 {
	sum := 0.0
	for j, r := range s.residual {
		relative := r.potential / s.weights[j]
		sum += relative * relative
	}
	return math.Sqrt(sum / float64(len(s.weights)))
}
