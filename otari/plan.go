package otari

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/simplex"
)

// Status tells how a solve ended.
type Status int

const (
	// Converged means that the residuals are within the tolerance.
	Converged Status = iota
	// IterationLimit means that the iterations ran out first.
	IterationLimit
)

var statuses = names.Set{Kind: "status", Names: []string{"converged", "iteration limit"}}

func (s Status) String() string { return statuses.String(int(s)) }

// Residuals are the largest relative errors in the conditions of optimality.
type Residuals struct {
	// Marginal is the error of a point's mass.
	Marginal float64
	// Perplexity is the shortfall of a constrained perplexity.
	Perplexity float64
	// Slackness is the surplus perplexity of a point that is smoothed to meet its constraint.
	Slackness float64
}

// Max returns the largest residual.
func (r Residuals) Max() float64 { return sweep.Residuals(r).Max() }

// Plan says how much mass each source point sends to each target point. Its
// entries sum to 1. The dual method keeps it as vectors, from which rows are
// computed on demand, and exact transport as a sparse matrix.
// It is safe for concurrent use.
type Plan struct {
	settings       Settings
	costs          Cost
	table          *costs.Table // of the points that have weight
	source, target side
	entries        []simplex.Entry // of an exact plan
	// independent marks the product of the weights, which has no finite duals.
	independent bool

	converged  bool
	iterations int
	residuals  Residuals
	cost, gap  float64
}

// Dims returns the numbers of source and target points.
func (p *Plan) Dims() (rows, columns int) { return p.source.size, p.target.size }

// Settings returns those of the solve, with defaults filled in. The perplexity of
// a side without a constraint is zero, and that of one with perplexities by point
// is their median. Those of a transposed plan pose the transposed problem.
func (p *Plan) Settings() Settings {
	s := p.settings
	if s.Constraint == Global && s.TargetPerplexity != 0 {
		// The constraint is on the whole plan, and only its perplexity is by source point.
		most := func(own, other side) float64 {
			return slices.Min(row.ProductPerplexities(s.penalty(), own.weights, other.weights))
		}
		s.Perplexity, s.TargetPerplexity = max(s.TargetPerplexity*most(p.source, p.target)/most(p.target, p.source), 1), 0
	}
	return s
}

// Status tells whether the plan converged.
func (p *Plan) Status() Status {
	if p.converged {
		return Converged
	}
	return IterationLimit
}

// Iterations returns the number of iterations taken.
func (p *Plan) Iterations() int { return p.iterations }

// Residuals returns the errors of the plan as it stands.
func (p *Plan) Residuals() Residuals { return p.residuals }

// Cost returns the sum of the entries times their costs, plus the problem's Offset. It leaves
// out the price of relaxing.
func (p *Plan) Cost() float64 { return p.cost }

// DualityGap returns Cost less a lower bound on the cost of every feasible plan.
// It can be slightly negative, since the plan is feasible only to the tolerance.
func (p *Plan) DualityGap() float64 { return p.gap }

// SourcePerplexities returns each source point's number of effective neighbors,
// which is zero for a point without weight.
func (p *Plan) SourcePerplexities() []float64 {
	return p.source.expand(make([]float64, p.source.size), p.source.perplexities)
}

// TargetPerplexities is like SourcePerplexities, for the target points.
func (p *Plan) TargetPerplexities() []float64 {
	return p.target.expand(make([]float64, p.target.size), p.target.perplexities)
}

// Transpose returns the same plan with source and target swapped. Its Mapper maps
// target points to averages over the source.
func (p *Plan) Transpose() *Plan {
	t := *p
	t.source, t.target, t.costs, t.entries = p.target, p.source, p.costs.Transpose(), swapEntries(p.entries)
	t.table = p.table.Transpose(newSubset(t.costs, t.source.weighted, t.target.weighted))
	t.settings.Perplexity, t.settings.TargetPerplexity = p.settings.TargetPerplexity, p.settings.Perplexity
	t.settings.Relax = p.settings.Relax.transposed()
	switch p.settings.Constraint {
	case Source:
		t.settings.Constraint = Target
	case Target:
		t.settings.Constraint = Source
	}
	return &t
}

// Row returns the masses that source point i sends, in dst if it has room. Like
// gonum's matrices, it panics if i is out of range.
func (p *Plan) Row(dst []float64, i int) []float64 {
	if i < 0 || i >= p.source.size {
		panic(mat.ErrRowAccess)
	}
	dst = slices.Grow(dst[:0], p.target.size)[:p.target.size]
	k, weighted := slices.BinarySearch(p.source.weighted, i)
	if !weighted {
		clear(dst)
		return dst
	}
	return p.target.expand(dst, p.masses(k, p.table.NewReader().Read(k, k+1)))
}

// SparseRow returns the target points to which source point i sends mass, in
// order, and those masses.
func (p *Plan) SparseRow(i int) (targets []int, masses []float64) {
	for j, mass := range p.Row(nil, i) {
		if mass > 0 {
			targets, masses = append(targets, j), append(masses, mass)
		}
	}
	return targets, masses
}

// Dense returns the plan as a matrix, or an error that wraps [ErrMemory].
func (p *Plan) Dense() (*mat.Dense, error) {
	rows, columns := p.Dims()
	if err := p.settings.reserve("the dense plan", rows, columns, "read it by Row"); err != nil {
		return nil, err
	}
	dense := mat.NewDense(rows, columns, nil)
	p.table.NewReader().Each(context.Background(), 0, p.table.Rows, func(k int, cost []float64) {
		p.target.expand(dense.RawRowView(p.source.weighted[k]), p.masses(k, cost))
	})
	return dense, nil
}

// masses returns row k of the plan among the points that have weight.
func (p *Plan) masses(k int, cost []float64) []float64 {
	masses := make([]float64, len(cost))
	if p.source.explicit != nil {
		p.source.explicit(masses, k)
	} else {
		row.Masses(masses, cost, p.settings.penalty(), p.entryDuals(&p.source, &p.target), p.entryDuals(&p.target, &p.source), k)
	}
	return masses
}
