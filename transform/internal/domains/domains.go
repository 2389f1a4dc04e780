package domains

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

// ErrUnusable is the cause of errors about domains.
var ErrUnusable = errors.New("unusable domain")

const mostDomains = 1000

// Domain is one of several that a side's points come from.
type Domain struct {
	// Match takes its numbers to those that the side's domains have in common.
	Match space.Match
	// Factor multiplies its points' weights.
	Factor, Fit float64
}

// Alignment is that of a side. Without Domains the side has only one, and nothing changes.
type Alignment struct {
	Domains []Domain
	Coding  space.Coding
	Side    string // its name
	// Signs, if not nil, are kept by aligned points.
	Signs marginal.Signs
	// OwnFills gives a gap the mean of its own domain, and not that of the whole side.
	OwnFills bool
}

// Members lists each domain's points that have a share, or returns nil if all are of one.
func Members(p points.Set) ([][]int, error) {
	const leastRows = 2
	if p.Domains == nil || slices.Min(p.Domains) == slices.Max(p.Domains) {
		return nil, nil
	}
	last := slices.Max(p.Domains)
	if last >= mostDomains || last > 10 && leastRows*last >= p.Len() {
		return nil, p.Fault(-1, -1, fmt.Errorf("%w: %d domains in %d rows look like IDs; there can be %d, with %d rows each on average", ErrUnusable, uint(last)+1, p.Len(), mostDomains, leastRows))
	}
	return Split(p, last+1), nil
}

// Split is Members for a known number of domains, which is 0 if there is only one.
func Split(p points.Set, count int) (members [][]int) {
	for i := 0; count > 0 && i < p.Len(); i++ {
		if members == nil {
			members = make([][]int, count)
		}
		if p.Shares[i] > 0 {
			members[p.Domains[i]] = append(members[p.Domains[i]], i)
		}
	}
	return members
}

// Align fits the alignment of a side, and also returns its aligned points. Classes, which may
// be nil, keep other class shares from passing for a shift.
func Align(p points.Set, coding space.Coding, classes []int) (Alignment, points.Set, error) {
	return AlignBy(p, coding, func(distinct points.Set, members [][]int, numbers []int) []space.Match {
		return ByClass(distinct, members, numbers, rows.Pick(classes, p.Firsts()))
	})
}

// ByClass returns the matches of Align.
func ByClass(p points.Set, members [][]int, numbers, classes []int) []space.Match {
	if classes == nil {
		classes = make([]int, p.Len())
	}
	return space.AlignGroups(space.Cloud{Points: rows.Columns(p.Observed(), numbers), Shares: p.Shares}, members, classes)
}

// AlignBy is Align with a function that returns the match of each domain, given the distinct points, each
// domain's among them, and the features that are numbers.
func AlignBy(p points.Set, coding space.Coding, match func(distinct points.Set, members [][]int, numbers []int) []space.Match) (Alignment, points.Set, error) {
	members, err := Members(p)
	if members == nil {
		return Alignment{}, p, err
	}
	a := Alignment{Domains: slices.Repeat([]Domain{{Factor: 1, Fit: 1}}, len(members)), Coding: coding, Side: p.Name, OwnFills: true}
	numbers := coding.NumberFeatures(p.Dim())
	if numbers == nil {
		return a, p, nil
	}
	distinct := p.Merged()
	members = Split(distinct, len(members))
	whole := distinct.Cloud().Columns(numbers)
	matches := match(distinct, members, numbers)
	for _, k := range rows.Where(members, func(own []int) bool { return own != nil }) {
		a.Domains[k].Match = anchored(matches[k], distinct.Subset(members[k]).Cloud().Columns(numbers), whole)
	}
	distinct, err = a.Apply(distinct)
	for k := 0; err == nil && k < len(members); k++ {
		if members[k] != nil {
			continue
		}
		// A domain without weight steers nothing, but its rows still need mapping.
		if own := rows.Where(p.Domains, func(domain int) bool { return domain == k }); own != nil {
			weightless, _ := p.Subset(own).WithShares(nil)
			a.Domains[k] = a.Extend(distinct, points.Set{Matrix: weightless.Matrix, Filled: weightless.Filled, Shares: weightless.Shares}).Domains[len(members)]
		}
	}
	if err == nil {
		p, err = a.Apply(p)
	}
	return a, p, err
}

// anchored returns the same match, with a domain's own means for its From. A feature of which the domain
// has no value is left alone, at the mean of the whole.
func anchored(m space.Match, own, whole space.Cloud) space.Match {
	means := space.Fills(own, whole, nil)
	moved := space.Match{From: means, Stretch: slices.Clone(m.Stretch), To: slices.Clone(means)}
	m.Move(moved.To)
	low, high := space.Bounds(own.Points, own.Shares)
	for k := range means {
		switch {
		case low[k] > high[k]:
			moved.Stretch[k], moved.To[k] = 1, means[k]
		case low[k] == high[k] && low[k] == m.From[k]:
			moved.From[k], moved.To[k] = m.From[k], m.To[k] // A constant has to land exactly.
		}
	}
	return moved
}

// Apply returns points, fitted or new, in the units that the domains have in common.
func (a Alignment) Apply(p points.Set) (points.Set, error) {
	if a.Domains != nil && p.Domains == nil {
		return p, p.Fault(-1, -1, fmt.Errorf("%w: the fit had several in the %s, so each row needs its own", ErrUnusable, a.Side))
	}
	if i := slices.IndexFunc(p.Domains, func(k int) bool { return k >= len(a.Domains) }); a.Domains != nil && i >= 0 {
		return p, p.Fault(i, -1, fmt.Errorf("%w: the fitted %s had no row of it, so its shift is unknown; update the model with its rows", ErrUnusable, a.Side))
	}
	if a.Domains == nil {
		return p, nil
	}
	if a.OwnFills && p.Filled != nil {
		p = p.Clone()
		for at, k := range a.Coding.NumberFeatures(p.Dim()) {
			for i, domain := range p.Domains {
				if from := a.Domains[domain].Match.From; from != nil && p.Filled[i*p.Dim()+k] {
					p.Matrix.Set(i, k, from[at])
				}
			}
		}
	}
	aligned := a.move(p, func(m space.Match) space.Match { return m })
	for i := range p.Len() {
		a.Signs.Keep(p.Matrix.RawRowView(i), aligned.Matrix.RawRowView(i))
	}
	aligned.Given = p.Matrix
	return aligned, nil
}

// Undo returns aligned points as they were given.
func (a Alignment) Undo(p points.Set) points.Set {
	if p.Given != nil {
		p.Matrix, p.Given = p.Given, nil
	}
	return p
}

// MoveBack returns aligned points in the units of their domains. Unlike Undo it computes them, and so rounds.
func (a Alignment) MoveBack(p points.Set) points.Set {
	p.Given = nil
	if a.Domains == nil {
		return p
	}
	return a.move(p, space.Match.Inverse)
}

// KeepingSigns returns the alignment under which no column of one sign gets the other, and
// aligns its points again.
func (a Alignment) KeepingSigns(aligned points.Set) (Alignment, points.Set, error) {
	given := a.Undo(aligned)
	if a.Domains != nil {
		a.Signs = marginal.SignsOf(given.Matrix)
	}
	aligned, err := a.Apply(given)
	return a, aligned, err
}

// move moves each point by what becomes of its domain's match.
func (a Alignment) move(p points.Set, change func(space.Match) space.Match) points.Set {
	p.Matrix = a.Coding.MoveNumbers(p.Matrix, func(numbers *mat.Dense) *mat.Dense {
		matches := map[int]space.Match{}
		for i, k := range p.Domains {
			if _, known := matches[k]; !known {
				matches[k] = change(a.Domains[k].Match)
			}
			matches[k].Move(numbers.RawRowView(i))
		}
		return numbers
	})
	return p
}

// Weights returns the weights of points, times their domains' factors.
func (a Alignment) Weights(p points.Set) []float64 {
	if a.Domains == nil || p.Weights != nil && len(p.Weights) != p.Len() {
		return p.Weights
	}
	weights := make([]float64, p.Len())
	for i, k := range p.Domains {
		weights[i] = a.Domains[k].Factor
	}
	if p.Weights != nil {
		floats.Mul(weights, p.Weights)
	}
	return weights
}

// WithFits returns the alignment with its domains weighted by their fits. Each keeps a part,
// since a row of no weight would take no part in the plan.
func (a Alignment) WithFits(fits []float64) Alignment {
	const least = 0.1
	a.Domains = slices.Clone(a.Domains)
	for k, fit := range fits {
		a.Domains[k].Fit, a.Domains[k].Factor = fit, max(math.Pow(fit/max(floats.Max(fits), 1e-300), 4), least)
	}
	return a
}

// FitsByDistance says how near the target lies to each of the source's domains, beside the nearest.
// Both sides are standardized, and small domains are not blamed for their gaps.
func FitsByDistance(ctx context.Context, source, target points.Set, coding space.Coding) ([]float64, error) {
	const enough = 300
	standard := func(p points.Set) *mat.Dense {
		scaler := space.Standard(coding.Numbers(p.Observed()), p.Shares)
		scaler.Coding = coding
		return scaler.Apply(p.Matrix)
	}
	members, err := Members(source)
	if members == nil {
		return nil, err
	}
	source = source.Merged()
	members = Split(source, len(members))
	x, y := standard(source), rows.Take(standard(target), target.Sample(enough))
	reach := func(chosen []int) (float64, error) {
		distances, err := classify.Reach(ctx, rows.Take(x, chosen), make([]int, len(chosen)), y, make([]int, y.RawMatrix().Rows))
		return rows.Sum(distances) + 1e-9, err
	}
	fits, weighted := make([]float64, len(members)), source.Weighted()
	for _, k := range rows.Where(members, func(own []int) bool { return own != nil }) {
		own, ownErr := reach(rows.SampleOf(members[k], enough))
		usual, usualErr := reach(rows.SampleOf(weighted, min(len(members[k]), enough)))
		if err := errors.Join(ownErr, usualErr); err != nil {
			return nil, err
		}
		fits[k] = usual / own
	}
	floats.Scale(1/floats.Max(fits), fits)
	return fits, nil
}
