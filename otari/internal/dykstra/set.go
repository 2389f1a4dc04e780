package dykstra

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/otari/internal/root"
)

// Penalty is a strictly convex ψ with ψ(0) = 0.
type Penalty interface {
	Value(p float64) float64 // ψ
	Level(p float64) float64 // ∇ψ
	Mass(u float64) float64  // ∇ψ*, which is at least 0
}

// set is the row set or the column set. Its lines are the rows or the columns.
type set struct {
	psi       Penalty
	lines     []*line
	groups    [][]*line // of lines that share a bound
	bounded   bool
	tolerance float64 // of a projection
	// Entry k of line i is at i·lineStride + k·entryStride of a matrix.
	lineStride, entryStride int

	correction *mat.Dense // the paper's Ξ or Θ
	plan       *mat.Dense // the last projection
}

// line is one row or column. Its projection from θ has the form
//
//	∇ψ(p) = θ/(1 + λ) + shift,
//
// where the shift gives p its weight and λ ≥ 0 is the least that meets the bound.
type line struct {
	weight      float64
	bound, unit float64 // unit is the fall of the bound per unit of log perplexity
	theta, p    []float64

	shift, logScale float64 // logScale is log(1 + λ)
	lastMove        float64 // of logScale
	penalty         float64
}

func newSet(p Problem, side Marginal, columns bool) *set {
	n, m := p.Cost.Dims()
	s := &set{
		psi: p.Penalty, bounded: side.Perplexities != nil, tolerance: max(p.Tolerance/1000, 1e-15),
		lineStride: m, entryStride: 1, correction: mat.NewDense(n, m, nil), plan: mat.NewDense(n, m, nil),
	}
	if columns {
		s.lineStride, s.entryStride = 1, m
	}
	length := n * m / len(side.Weights)
	for i, weight := range side.Weights {
		l := &line{weight: weight, theta: make([]float64, length), p: make([]float64, length), lastMove: 1}
		if s.bounded {
			even := weight / side.Perplexities[i]
			l.bound = side.Perplexities[i] * s.psi.Value(even)
			l.unit = weight*s.psi.Level(even) - l.bound
		}
		s.lines, s.groups = append(s.lines, l), append(s.groups, []*line{l})
	}
	if p.Global && !columns {
		s.groups = [][]*line{s.lines}
	}
	return s
}

// project is one half of an iteration: it adds the set's correction to theta,
// projects that onto the set, and keeps the difference as the next correction.
func (s *set) project(ctx context.Context, theta *mat.Dense) error {
	iterate, correction, plan := theta.RawMatrix().Data, s.correction.RawMatrix().Data, s.plan.RawMatrix().Data
	for i, l := range s.lines {
		for k := range l.theta {
			at := i*s.lineStride + k*s.entryStride
			l.theta[k] = iterate[at] + correction[at]
		}
	}
	workers := parallel.Workers(min(len(s.groups), len(iterate)/2000))
	err := parallel.For(ctx, workers, len(s.groups), func(_, g int) { s.projectGroup(ctx, s.groups[g]) })
	lowest := s.psi.Level(0)
	for i, l := range s.lines {
		scale := math.Exp(-l.logScale)
		for k, before := range l.theta {
			at := i*s.lineStride + k*s.entryStride
			iterate[at] = max(before*scale+l.shift, lowest)
			correction[at], plan[at] = before-iterate[at], l.p[k]
		}
	}
	return err
}

// projectGroup finds the least λ at which lines that share a bound meet it.
func (s *set) projectGroup(ctx context.Context, lines []*line) {
	room := func(logScale float64) float64 {
		var room, unit float64
		for _, l := range lines {
			if parallel.Stopped(ctx) != nil {
				return 0
			}
			s.normalize(l, logScale)
			room, unit = room+l.bound-l.penalty, unit+l.unit
		}
		return room / unit
	}
	if !s.bounded {
		room(0)
		return
	}
	first, before := lines[0], lines[0].logScale
	root.Increasing(room, before, max(first.lastMove, 1e-12), 0, 200, s.tolerance)
	first.lastMove = math.Abs(first.logScale - before)
}

// normalize sets the line's p for the given λ, by finding the shift.
func (s *set) normalize(l *line, logScale float64) {
	scale, top := math.Exp(-logScale), floats.Max(l.theta)
	// The largest entry holds between an even share and all of the weight.
	low, high := s.psi.Level(l.weight/float64(len(l.p))), s.psi.Level(l.weight)
	guess := min(max(l.shift+top*math.Exp(-l.logScale), low), high)
	// The error is measured as a level, which makes it linear for the entropy.
	excess := func(topLevel float64) float64 {
		sum := 0.0
		for k, theta := range l.theta {
			l.p[k] = s.psi.Mass((theta-top)*scale + topLevel)
			sum += l.p[k]
		}
		return s.psi.Level(sum) - high
	}
	width := high - s.psi.Level(l.weight/2)
	topLevel := root.Increasing(excess, guess, 0.01*width, low, high, s.tolerance*width/10)
	l.logScale, l.shift, l.penalty = logScale, topLevel-top*scale, 0
	if s.bounded {
		l.penalty = s.penalty(l.p)
	}
}

func (s *set) penalty(masses []float64) (sum float64) {
	for _, p := range masses {
		sum += s.psi.Value(p)
	}
	return sum
}

// residuals measures a plan against the row set.
func (s *set) residuals(plan *mat.Dense) (marginal, perplexity, slackness float64) {
	i := 0
	for _, lines := range s.groups {
		var room, unit float64
		for _, l := range lines {
			row := floats.ScaleTo(l.p, 1, plan.RawRowView(i))
			i++
			ratio := floats.Sum(row) / l.weight
			marginal = max(marginal, math.Abs(ratio-1))
			if s.bounded && ratio > 0 {
				floats.Scale(1/ratio, row)
				room, unit = room+l.bound-s.penalty(row), unit+l.unit
			}
		}
		if unit > 0 {
			perplexity = max(perplexity, -room/unit)
			if lines[0].logScale > 0 {
				slackness = max(slackness, room/unit)
			}
		}
	}
	return marginal, perplexity, slackness
}

// slack returns the room under the bounds that do not bind.
func (s *set) slack() (room float64) {
	if !s.bounded {
		return math.Inf(1)
	}
	for _, l := range s.lines {
		if l.logScale == 0 {
			room += l.bound - l.penalty
		}
	}
	return room
}

// dual returns the dual variables that the last projection found.
func (s *set) dual(sigma float64) (d Dual) {
	for _, l := range s.lines {
		d.Potentials = append(d.Potentials, sigma*l.shift*math.Exp(l.logScale))
		d.Multipliers = append(d.Multipliers, sigma*math.Expm1(l.logScale))
	}
	return d
}

// dualValue returns the set's linear terms of the dual, and the sum of its bounds.
func (s *set) dualValue(d Dual) (value, total float64) {
	for i, l := range s.lines {
		value += l.weight*d.Potentials[i] - l.bound*d.Multipliers[i]
		total += l.bound
	}
	if !s.bounded {
		total = math.Inf(1)
	}
	return value, total
}
