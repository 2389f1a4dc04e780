package dual

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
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

	// The edges' part of each column's block, and of a shared smoothing's spread.
	blocks     []block
	edgeSpread float64
	stale      bool              // the bands have changed since
	scratch    [][]kernel.Totals // by band; zero between uses

	forest       forest
	coarse       *coarse // or nil
	spanning     bool    // block Jacobi has proved slow
	sharedSpread float64 // preconditions a shared smoothing

	partial                             [][]pair // by band
	residual, search, product, filtered []pair
}

func newSystem(bands []band, scratch [][]kernel.Totals, p Problem) *system {
	columns := p.Costs.Columns
	vector := func() []pair { return make([]pair, columns) }
	s := &system{
		bands: bands, scratch: scratch, blocks: make([]block, columns), weights: p.ColumnWeights, shared: p.Global, enough: 0.01 * p.Tolerance,
		damping: make([]block, columns), pinned: make([]bool, columns),
		residual: vector(), search: vector(), product: vector(), filtered: vector(),
	}
	for range bands {
		s.partial = append(s.partial, vector())
	}
	return s
}

// workers returns how many goroutines a pass over the edges is worth.
func (s *system) workers() int {
	const edgesPerWorker = 20000 // Fewer take less time than waking one.
	return parallel.Workers(min(len(s.bands), len(s.bands)*s.bands[0].edges.Len()/edgesPerWorker))
}

// hessian sets dst to the undamped Hessian times x.
func (s *system) hessian(ctx context.Context, dst, x []pair) error {
	err := parallel.For(ctx, s.workers(), len(s.bands), func(_, b int) { s.bands[b].multiply(s.partial[b], x) })
	const run = 1 << 13 // columns
	runs := (len(dst) + run - 1) / run
	parallel.All(parallel.Workers(runs), runs, func(_, r int) {
		sums := dst[r*run : min((r+1)*run, len(dst))]
		copy(sums, s.partial[0][r*run:])
		for _, partial := range s.partial[1:] {
			addScaled(sums, 1, partial[r*run:][:len(sums)])
		}
	})
	return err
}

// addDamping adds scale times the damping of x to dst.
func (s *system) addDamping(dst, x []pair, scale float64) {
	for j, d := range s.damping {
		dst[j].Add(scale*d.curvature*x[j].Along(d.mean), d.mean)
		dst[j].Smoothing += scale * d.spread * x[j].Smoothing
	}
}

// sumEdges brings blocks and edgeSpread up to date.
func (s *system) sumEdges(ctx context.Context) error {
	err := parallel.For(ctx, s.workers(), len(s.bands), func(_, b int) { s.bands[b].edges.Total(s.scratch[b]) })
	s.edgeSpread, s.stale = 0, false
	for b := range s.bands {
		s.edgeSpread += floats.Sum(s.bands[b].spreads)
	}
	sums := make([]kernel.Totals, len(s.blocks))
	drain(sums, s.scratch)
	for j, sum := range sums {
		if s.blocks[j] = (block{}); sum.Curvature > 0 {
			mean, second := sum.First/sum.Curvature, sum.Penalty
			s.blocks[j] = block{sum.Curvature, mean, max(second-mean*sum.First, 1e-14*second)}
		}
	}
	return err
}

func (s *system) factor(ctx context.Context) (err error) {
	if s.coarse != nil && !s.spanning {
		if s.stale {
			if err := s.coarse.sumEdges(ctx, s.bands, s.workers()); err != nil {
				return err
			}
		}
		s.coarse.factor(s.damping)
	}
	if s.stale && (s.shared || !s.spanning) {
		err = s.sumEdges(ctx)
	}
	columns := slices.Clone(s.damping)
	s.sharedSpread = s.edgeSpread
	for j := range columns {
		s.sharedSpread += columns[j].spread
		if s.pinned[j] || s.shared {
			columns[j].spread = math.Inf(1)
		}
		if !s.spanning {
			columns[j].add(s.blocks[j].curvature, s.blocks[j].mean)
			columns[j].spread += s.blocks[j].spread
		}
	}
	if s.spanning {
		s.forest.factor(s.bands, columns)
	} else {
		s.forest = forest{blocks: columns, work: s.forest.work}
	}
	return err
}

func (s *system) precondition(dst, r []pair) {
	if s.forest.solve(dst, r); s.coarse != nil && !s.spanning {
		s.coarse.correct(dst, r)
	}
	if !s.shared || s.pinned[0] {
		return
	}
	sum := 0.0
	for _, p := range r {
		sum += p.Smoothing
	}
	for j := range dst {
		dst[j].Smoothing = sum / s.sharedSpread
	}
}

// solve improves step by preconditioned conjugate gradients until its residual
// has fallen by the given ratio. Damping pulls it toward rest, and pinned
// smoothings keep their value.
func (s *system) solve(ctx context.Context, step, rest, gradient []pair, ratio float64) error {
	const maxSteps = 500
	slow := 40
	if s.coarse != nil {
		slow = 200 // The forest of a large problem takes as long to build.
	}
	if err := s.factor(ctx); err != nil {
		return err
	}
	if !slices.ContainsFunc(step, func(p pair) bool { return p != pair{} }) {
		clear(s.product)
	} else if err := s.hessian(ctx, s.product, step); err != nil {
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
		sum += p.Potential*y[j].Potential + p.Smoothing*y[j].Smoothing
	}
	return sum
}

func addScaled(dst []pair, scale float64, x []pair) {
	for j, p := range x {
		dst[j].Potential += scale * p.Potential
		dst[j].Smoothing += scale * p.Smoothing
	}
}

// massError returns the root mean square of the residual's relative errors in mass.
func (s *system) massError() float64 {
	sum := 0.0
	for j, r := range s.residual {
		relative := r.Potential / s.weights[j]
		sum += relative * relative
	}
	return math.Sqrt(sum / float64(len(s.weights)))
}
