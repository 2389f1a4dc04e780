package transform

import (
	"cmp"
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
)

// What users call the Domains of a sample are sites here, since a domain is a whole side.

// ErrDomain is the cause of errors about the Domains of a sample.
var ErrDomain = errors.New("unusable domain")

// site is one of several that a side's points come from.
type site struct {
	// match takes its numbers to those that the side's sites have in common.
	match space.Match
	// factor multiplies its points' weights, and fit says how well it fits the other side, from 0 to 1.
	factor, fit float64
}

// joinSites returns the problem with each side's sites aligned, and the source's weighted by their
// fits. The target's class probabilities and the fits may be nil.
func joinSites(ctx context.Context, p problem, probabilities *mat.Dense, fits []float64, config Config) (problem, error) {
	var classes []int
	if probabilities != nil {
		classes = classify.Likeliest(probabilities)
	}
	x, sourceErr := p.alignSites(p.source, p.sourceClasses())
	y, targetErr := p.alignSites(p.target, classes)
	err := cmp.Or(sourceErr, targetErr)
	if err != nil || x.sites == nil && y.sites == nil {
		return p, err
	}
	if x.sites != nil && fits == nil {
		if fits, err = p.fitsByDistance(ctx, x, y); err != nil {
			return p, err
		}
	}
	if x, err = x.weighSites(fits); err != nil {
		return p, err
	}
	if p.geometry, err = p.of(x, y); err != nil {
		return p, err
	}
	p.term, err = newClassTerm(ctx, p.geometry, config)
	return p, err
}

// sourceClasses returns a class for each source point, with one for all the unlabeled, or nil.
func (p problem) sourceClasses() (classes []int) {
	if p.term.classes != nil || p.source.raw.labelsAreIDs() {
		return p.term.classes
	}
	for _, label := range p.source.raw.labels {
		classes = append(classes, max(label+1, 0))
	}
	return classes
}

// siteMembers lists the points of each site, or returns nil if all are of one.
func (d *domain) siteMembers() (members [][]int, err error) {
	const most, leastRows = 1000, 2
	p := d.raw
	if p.sites == nil || slices.Min(p.sites) == slices.Max(p.sites) {
		return nil, nil
	}
	last := slices.Max(p.sites)
	if last >= most || last > 10 && leastRows*last >= p.count {
		return nil, p.fault(-1, -1, fmt.Errorf("%w: %d domains in %d rows look like IDs; there can be %d, with %d rows each on average", ErrDomain, uint(last)+1, p.count, most, leastRows))
	}
	members = make([][]int, last+1)
	for _, i := range d.rows {
		members[p.sites[i]] = append(members[p.sites[i]], i)
	}
	return members, nil
}

// alignSites returns a domain whose sites are shifted and scaled onto each other, or the same if
// it has only one. Classes, which may be nil, keep other shares from passing for a shift.
func (f features) alignSites(d *domain, classes []int) (*domain, error) {
	members, err := d.siteMembers()
	if members == nil {
		return d, err
	}
	aligned := &domain{raw: d.raw, shares: d.shares, rows: d.rows, sites: slices.Repeat([]site{{factor: 1, fit: 1}}, len(members))}
	numbers := f.numbers(d.raw.dim)
	if numbers == nil {
		return aligned, nil
	}
	if classes == nil {
		classes = make([]int, d.raw.count)
	}
	for k, match := range space.AlignGroups(space.Cloud{Points: rows.Columns(d.raw.matrix(), numbers), Shares: d.shares}, members, classes) {
		aligned.sites[k].match = match
	}
	aligned.raw, err = f.align(aligned, d.raw)
	return aligned, err
}

// align returns points of a domain in the units that its sites have in common.
func (f features) align(d *domain, p *points) (*points, error) {
	if d.sites == nil {
		return p, nil
	}
	if p.sites == nil {
		return nil, p.fault(-1, -1, fmt.Errorf("%w: the fit had several in the %s, so each row needs its own", ErrDomain, d.raw.name))
	}
	if i := slices.IndexFunc(p.sites, func(k int) bool { return k >= len(d.sites) }); i >= 0 {
		return nil, p.fault(i, -1, fmt.Errorf("%w: the fitted %s had no row of it, so its shift is unknown; fit again with its rows", ErrDomain, d.raw.name))
	}
	return p.with(f.moveBySite(d, p, func(m space.Match) space.Match { return m })), nil
}

// moveBySite returns the points, each moved by what becomes of its site's match.
func (f features) moveBySite(d *domain, p *points, change func(space.Match) space.Match) *mat.Dense {
	return f.onNumbers(p.matrix(), func(numbers *mat.Dense) *mat.Dense {
		for k, s := range d.sites {
			m := change(s.match)
			for _, i := range rows.Where(p.sites, func(own int) bool { return own == k }) {
				m.Move(numbers.RawRowView(i))
			}
		}
		return numbers
	})
}

// asGiven returns a domain's points as they were before its sites were aligned.
func (f features) asGiven(d *domain) *points {
	if d.sites == nil {
		return d.raw
	}
	return d.raw.with(f.moveBySite(d, d.raw, space.Match.Inverse))
}

// siteWeights returns the weights of some of a domain's points, times their sites' factors.
func (d *domain) siteWeights(p *points) []float64 {
	if d.sites == nil || p.weights != nil && len(p.weights) != p.count {
		return p.weights
	}
	weights := make([]float64, p.count)
	for i, k := range p.sites {
		if weights[i] = d.sites[k].factor; p.weights != nil {
			weights[i] *= p.weights[i]
		}
	}
	return weights
}

// weighSites returns the source with its sites weighted by their fits. Each keeps a part, since
// a row of no weight would take no part in the plan.
func (d *domain) weighSites(fits []float64) (*domain, error) {
	const least = 0.1
	weighted := &domain{raw: d.raw, sites: slices.Clone(d.sites)}
	for k, fit := range fits {
		weighted.sites[k].fit, weighted.sites[k].factor = fit, max(math.Pow(fit/max(floats.Max(fits), 1e-300), 4), least)
	}
	return weighted, weighted.setShares()
}

// fitsByDistance says how near the target lies to each of the source's sites, beside the nearest.
// Both sides are standardized, and small sites are not blamed for their gaps.
func (f features) fitsByDistance(ctx context.Context, x, y *domain) ([]float64, error) {
	const enough = 300
	standard := func(d *domain) *mat.Dense {
		scaler := space.Standard(f.coding.Numbers(d.raw.matrix()), d.shares)
		scaler.Coding = f.coding
		return scaler.Apply(d.raw.matrix())
	}
	source, target := standard(x), rows.Take(standard(y), rows.Pick(y.rows, rows.Sample(len(y.rows), enough)))
	reach := func(among []int, count int) (float64, error) {
		chosen := rows.Pick(among, rows.Sample(len(among), count))
		distances, err := classify.Reach(ctx, rows.Take(source, chosen), make([]int, len(chosen)), target, make([]int, target.RawMatrix().Rows))
		return rows.Sum(distances) + 1e-9, err
	}
	members, _ := x.siteMembers()
	fits := make([]float64, len(members))
	for _, k := range rows.Where(members, func(own []int) bool { return own != nil }) {
		own, ownErr := reach(members[k], enough)
		usual, usualErr := reach(x.rows, min(len(members[k]), enough))
		if err := errors.Join(ownErr, usualErr); err != nil {
			return nil, err
		}
		fits[k] = usual / own
	}
	floats.Scale(1/floats.Max(fits), fits)
	return fits, nil
}
