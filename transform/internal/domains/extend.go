package domains

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

// Extend returns the alignment with one more domain, which is shifted and scaled onto the aligned
// points, and leaves the others as they are. The labels of both sets are their classes, or nil.
func (a Alignment) Extend(aligned, added points.Set) Alignment {
	var match space.Match
	if numbers := a.Coding.NumberFeatures(added.Dim()); numbers != nil {
		if added.Labels != nil {
			aligned.Shares = withSharesOf(aligned, added)
		}
		own, like := added.Cloud().Columns(numbers), aligned.Cloud().Columns(numbers)
		match = anchored(space.AlignTo(own, like), own, like)
	}
	return a.With(match)
}

// With returns the alignment with one more domain, which has the given match.
func (a Alignment) With(match space.Match) Alignment {
	a.Domains = append(slices.Clone(a.Domains), Domain{Match: match, Factor: 1, Fit: 1})
	return a
}

// withSharesOf returns the shares of points under which their classes have those of other points.
func withSharesOf(p, other points.Set) []float64 {
	count := max(slices.Max(p.Labels), slices.Max(other.Labels)) + 1
	own, wanted := classify.Masses(p.Labels, p.Shares, count), classify.Masses(other.Labels, other.Shares, count)
	shares := make([]float64, p.Len())
	for _, i := range p.Weighted() {
		shares[i] = p.Shares[i] / own[p.Labels[i]] * wanted[p.Labels[i]]
	}
	floats.Scale(1/rows.Sum(shares), shares)
	return shares
}

// Like returns aligned points as they would have been given in one domain.
func (a Alignment) Like(aligned points.Set, domain int) points.Set {
	aligned.Domains = slices.Repeat([]int{domain}, aligned.Len())
	return a.MoveBack(aligned)
}

// Matching returns fitted points with shares under which their domains have those of other points.
// A domain that was added later has no points of its own, so all stand for it.
func (a Alignment) Matching(fitted, other points.Set) points.Set {
	if a.Domains == nil {
		return fitted
	}
	own, wanted := classify.Masses(fitted.Domains, fitted.Shares, len(a.Domains)), classify.Masses(other.Domains, other.Shares, len(a.Domains))
	added := rows.Sum(rows.Pick(wanted, rows.Where(own, func(mass float64) bool { return mass == 0 })))
	shares := make([]float64, fitted.Len())
	for _, i := range fitted.Weighted() {
		k := fitted.Domains[i]
		shares[i] = fitted.Shares[i] * (wanted[k]/own[k] + added)
	}
	fitted.Shares = shares
	return fitted
}

// Single returns the alignment of a side that has one domain, in a form that can be extended.
func Single(p points.Set, coding space.Coding, keepSigns bool) Alignment {
	a := Alignment{Domains: slices.Repeat([]Domain{{Factor: 1, Fit: 1}}, p.Domains[0]+1), Coding: coding, Side: p.Name, OwnFills: true}
	if keepSigns {
		a.Signs = marginal.SignsOf(p.Matrix)
	}
	return a
}

// NewMembers lists, for each domain after the known ones, its points that have a share.
func (a Alignment) NewMembers(p points.Set) (members [][]int, err error) {
	if last := slices.Max(p.Domains); last >= mostDomains {
		return nil, p.Fault(-1, -1, fmt.Errorf("%w: there can be %d, not %d", ErrUnusable, mostDomains, uint(last)+1))
	}
	for k := len(a.Domains); k <= slices.Max(p.Domains); k++ {
		own := slices.DeleteFunc(p.Weighted(), func(i int) bool { return p.Domains[i] != k })
		if len(own) == 0 {
			return nil, p.Fault(-1, -1, fmt.Errorf("%w: the new domain %d has no row with weight", ErrUnusable, k))
		}
		members = append(members, own)
	}
	return members, nil
}
