package hessian

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// System is the damped Newton system in the columns' variables.
type System struct {
	Bands []Band
	// Damping is what each column adds to the Hessian. Where Pinned is true, its smoothing takes no part.
	Damping []Block
	Pinned  []bool

	weights        []float64
	enough         float64 // an error in mass too small to matter
	preconditioner preconditioner

	partial                             [][]pair // by band
	residual, search, product, filtered []pair
}

// NewSystem returns an empty system for a problem that is solved to the tolerance. Bands begin at multiples of the height.
func NewSystem(p *problem.Problem, height int, tolerance float64) *System {
	rows, columns := p.Costs.Rows, p.Costs.Columns
	vector := func() []pair { return make([]pair, columns) }
	s := &System{
		Bands: make([]Band, problem.Bands(rows, columns)), Damping: make([]Block, columns), Pinned: make([]bool, columns),
		weights: p.ColumnWeights, enough: tuning.SystemPart * tolerance,
		preconditioner: preconditioner{shared: p.Global, blocks: make([]Block, columns)},
		residual:       vector(), search: vector(), product: vector(), filtered: vector(),
	}
	_, quadratic := p.Penalty.(row.Quadratic)
	for b := range s.Bands {
		first, end := parallel.Span((rows+height-1)/height, len(s.Bands), b)
		s.Bands[b] = Band{First: first * height, End: min(end*height, rows), Totals: make([]kernel.Totals, columns), quadratic: quadratic}
		s.partial = append(s.partial, vector())
	}
	return s
}

// Clear empties the bands.
func (s *System) Clear() {
	s.preconditioner.stale = true
	for b := range s.Bands {
		s.Bands[b].DropFrom(s.Bands[b].First)
	}
}

// Scale multiplies the mass of every row in the bands.
func (s *System) Scale(factor float64) {
	for b := range s.Bands {
		band := &s.Bands[b]
		for _, values := range [][]float64{band.Edges.Curvature, band.ownSpreads, band.spreads, band.gives} {
			floats.Scale(factor, values)
		}
		for k, own := range band.blocks {
			band.blocks[k] = Block{factor * own.Curvature, own.Mean, factor * own.Spread}
		}
	}
}

// Drain sets dst to the sum of the bands' Totals, in order, and zeroes those.
func (s *System) Drain(dst []kernel.Totals) {
	clear(dst)
	for b := range s.Bands {
		for j, t := range s.Bands[b].Totals {
			dst[j].Add(t)
		}
		clear(s.Bands[b].Totals)
	}
}

// workers returns how many goroutines a pass over the edges is worth.
func (s *System) workers() int {
	return parallel.Workers(min(len(s.Bands), len(s.Bands)*s.Bands[0].Edges.Len()/tuning.WorkerEdges))
}

// Multiply sets dst to the undamped Hessian times x.
func (s *System) Multiply(ctx context.Context, dst, x []kernel.Pair) error {
	err := parallel.For(ctx, s.workers(), len(s.Bands), func(_, b int) { s.Bands[b].multiply(s.partial[b], x) })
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

// EachResponse visits, in parallel, each row's response to a move of the columns.
func (s *System) EachResponse(ctx context.Context, x []kernel.Pair, visit func(i int, r Response)) error {
	return parallel.For(ctx, s.workers(), len(s.Bands), func(_, b int) {
		for i := s.Bands[b].First; i < s.Bands[b].End; i++ {
			visit(i, s.Bands[b].Response(i, x))
		}
	})
}

// SmoothRows takes out of the columns' gradient the effect of a rise in some rows' smoothing. The function
// gives a row's rise from the spread of its edges, and is called in parallel.
func (s *System) SmoothRows(ctx context.Context, gradient []kernel.Pair, rise func(i int, spread float64) float64) error {
	err := parallel.For(ctx, s.workers(), len(s.Bands), func(_, b int) {
		band, effect := &s.Bands[b], s.partial[b]
		clear(effect)
		for k, row := range band.blocks {
			if change := rise(band.First+k, band.spreads[k]); change > 0 {
				edges := band.row(k)
				clear(band.moves[:edges.Len()])
				edges.Push(effect, band.moves, pair{Smoothing: change}, row.Mean)
			}
		}
	})
	for _, effect := range s.partial {
		addScaled(gradient, -1, effect)
	}
	return err
}

// LowerRho makes relaxed rows answer their prices as they do once ρ is multiplied by a ratio. That alone would change
// their masses, and it takes that effect out of the columns' gradient. The function gives the amount by which a row's
// price lies below their soft minimum.
func (s *System) LowerRho(gradient []kernel.Pair, ratio float64, bargain func(i int) float64) {
	for b := range s.Bands {
		band := &s.Bands[b]
		floats.Scale(1/ratio, band.gives)
		for k := range band.gives {
			rate, shares := band.relaxed(k)
			gain := rate * (1 - ratio) * bargain(band.First+k)
			for e, j := range band.row(k).Column {
				gradient[j].Potential -= gain * shares[e]
			}
		}
	}
}

// addDamping adds scale times the damping of x to dst.
func (s *System) addDamping(dst, x []pair, scale float64) {
	for j, d := range s.Damping {
		dst[j].Add(scale*d.Curvature*x[j].Along(d.Mean), d.Mean)
		dst[j].Smoothing += scale * d.Spread * x[j].Smoothing
	}
}

// Solve improves step by preconditioned conjugate gradients until its residual
// has fallen by the given ratio. Damping pulls it toward rest, and pinned
// smoothings keep their value.
func (s *System) Solve(ctx context.Context, step, rest, gradient []kernel.Pair, ratio float64) error {
	if err := s.preconditioner.factor(ctx, s); err != nil {
		return err
	}
	if !slices.ContainsFunc(step, func(p pair) bool { return p != pair{} }) {
		clear(s.product)
	} else if err := s.Multiply(ctx, s.product, step); err != nil {
		return err
	}
	s.addDamping(s.product, step, 1)
	s.addDamping(s.product, rest, -1)
	copy(s.residual, gradient)
	addScaled(s.residual, -1, s.product)
	s.preconditioner.apply(s.search, s.residual)
	size := Dot(s.residual, s.search)
	goal := ratio * ratio * size
	// The preconditioner's norm alone would overlook columns of small ε.
	massGoal := max(tuning.MassLeeway*ratio*s.massError(), s.enough)
	for k := 0; k < tuning.GradientSteps && (size > goal || s.massError() > massGoal) && size > 0; k++ {
		if s.preconditioner.slow(k) {
			s.UseForest()
			return s.Solve(ctx, step, rest, gradient, min(tuning.ForestSystem, math.Sqrt(goal/size)))
		}
		if err := s.Multiply(ctx, s.product, s.search); err != nil {
			return err
		}
		s.addDamping(s.product, s.search, 1)
		curvature := Dot(s.search, s.product)
		if !(curvature > 0) {
			break
		}
		addScaled(step, size/curvature, s.search)
		addScaled(s.residual, -size/curvature, s.product)
		s.preconditioner.apply(s.filtered, s.residual)
		previous := size
		size = Dot(s.residual, s.filtered)
		addScaled(s.filtered, size/previous, s.search)
		s.search, s.filtered = s.filtered, s.search
	}
	return nil
}

// Dot returns the inner product of two vectors.
func Dot(x, y []kernel.Pair) (sum float64) {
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
func (s *System) massError() float64 {
	sum := 0.0
	for j, r := range s.residual {
		relative := r.Potential / s.weights[j]
		sum += relative * relative
	}
	return math.Sqrt(sum / float64(len(s.weights)))
}
