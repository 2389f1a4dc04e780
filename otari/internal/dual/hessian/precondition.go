package hessian

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// preconditioner is block Jacobi, with corrections for clusters and aggregates if there are any. Once that has
// proved slow, it is a spanning forest.
type preconditioner struct {
	forest     forest
	coarse     *coarse // or nil
	dense      *dense  // or nil
	direct     bool    // It has its factors.
	spanning   bool
	aggregates *aggregates // or nil

	// The edges' part of each column's block, and of a shared smoothing's spread.
	blocks     []Block
	edgeSpread float64
	stale      bool // the bands have changed since

	shared       bool    // all columns have one smoothing
	sharedSpread float64 // infinite if that is pinned
}

// UseClusters lets each of so many clusters of columns move as one.
func (s *System) UseClusters(of []int32, count int) {
	s.preconditioner.coarse, s.preconditioner.stale = &coarse{of: of, count: count}, true
}

// UseAggregates lets each group of columns that sharp rows hold together move as one.
func (s *System) UseAggregates() {
	s.preconditioner.aggregates, s.preconditioner.stale = new(aggregates), true
}

// UseForest preconditions by a spanning forest from now on.
func (s *System) UseForest() { s.preconditioner.spanning = true }

// UseDense is UseForest for a system whose smoothings are all pinned, unless that is small enough to be factored whole.
func (s *System) UseDense() {
	s.UseForest()
	if len(s.weights) <= tuning.DenseColumns {
		s.preconditioner.dense = new(dense)
	}
}

// Diagonal returns each column's block of the last system that was solved, or nil if a forest took their place.
func (s *System) Diagonal() []Block {
	if s.preconditioner.spanning {
		return nil
	}
	return s.preconditioner.forest.blocks
}

// slow reports whether it is time for a forest, after so many steps.
func (p *preconditioner) slow(steps int) bool {
	if p.coarse != nil {
		return !p.spanning && steps == tuning.SlowCoarse
	}
	return !p.spanning && steps == tuning.SlowJacobi
}

// sumEdges brings blocks and edgeSpread up to date.
func (p *preconditioner) sumEdges(ctx context.Context, s *System) error {
	err := parallel.For(ctx, s.workers(), len(s.Bands), func(_, b int) { s.Bands[b].Edges.Total(s.Bands[b].Totals) })
	p.edgeSpread, p.stale = 0, false
	for b := range s.Bands {
		p.edgeSpread += floats.Sum(s.Bands[b].spreads)
	}
	sums := make([]kernel.Totals, len(p.blocks))
	s.Drain(sums)
	clear(p.blocks)
	for j, sum := range sums {
		if sum.Curvature > 0 {
			mean, second := sum.First/sum.Curvature, sum.Penalty
			p.blocks[j] = Block{sum.Curvature, mean, max(second-mean*sum.First, 1e-14*second)}
		}
	}
	return err
}

func (p *preconditioner) factor(ctx context.Context, s *System) (err error) {
	p.direct = p.dense != nil && p.dense.factor(s.Bands, s.Damping)
	if p.direct {
		return nil
	}
	if p.coarse != nil && !p.spanning {
		if p.stale {
			if err := p.coarse.sumEdges(ctx, s.Bands, s.workers()); err != nil {
				return err
			}
		}
		p.coarse.factor(s.Damping)
	}
	if p.stale && (p.shared || !p.spanning) {
		err = p.sumEdges(ctx, s)
		if p.aggregates != nil {
			p.aggregates.find(s.Bands, p.blocks)
		}
	}
	if p.aggregates != nil && !p.spanning {
		p.aggregates.factor(p.blocks, s.Damping)
	}
	columns := slices.Clone(s.Damping)
	p.sharedSpread = p.edgeSpread
	for j := range columns {
		p.sharedSpread += columns[j].Spread
		if s.Pinned[j] || p.shared {
			columns[j].Spread = math.Inf(1)
		}
		if !p.spanning {
			columns[j].add(p.blocks[j].Curvature, p.blocks[j].Mean)
			columns[j].Spread += p.blocks[j].Spread
		}
	}
	if !p.shared || s.Pinned[0] {
		p.sharedSpread = math.Inf(1)
	}
	if p.spanning {
		p.forest.factor(s.Bands, columns)
	} else {
		p.forest = forest{blocks: columns, work: p.forest.work}
	}
	return err
}

func (p *preconditioner) apply(dst, r []pair) {
	if p.direct {
		p.dense.solve(dst, r)
		return
	}
	p.forest.solve(dst, r)
	if p.coarse != nil && !p.spanning {
		p.coarse.correct(dst, r)
	}
	if p.aggregates != nil && !p.spanning {
		p.aggregates.correct(dst, r)
	}
	if math.IsInf(p.sharedSpread, 1) {
		return
	}
	sum := 0.0
	for _, own := range r {
		sum += own.Smoothing
	}
	for j := range dst {
		dst[j].Smoothing = sum / p.sharedSpread
	}
}
