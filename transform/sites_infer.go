package transform

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// council infers the target's classes where a side has several sites. Each site of the target is
// labeled by each of the source's, by all those as they were given, and by all those aligned.
type council struct {
	features
	given, aligned *domain // the source
	term           classTerm
	shares         []float64 // known, or nil
	// voters lists the points of the source's sites that have a say of their own, by site.
	voters map[int][]int
}

// enough reports whether a site has the rows to be inferred from, or for, by itself.
func (c council) enough(members []int) bool {
	const perClass = 5
	return len(members) >= perClass*len(rows.Positive(c.term.mass))
}

// inferBySite infers the target's classes, by a council if a side has several sites.
func inferBySite(ctx context.Context, p problem) (advice counsel, err error) {
	aligned, err := p.alignSites(p.source, p.term.classes)
	if err != nil {
		return advice, err
	}
	members, err := p.target.siteMembers()
	if err != nil {
		return advice, err
	}
	if aligned.sites == nil && members == nil {
		advice.inference, err = inferClasses(ctx, p)
		return advice, err
	}
	return newCouncil(p.features, p.source, aligned, p.term).advise(ctx, p.target, members)
}

// newCouncil gives a say to the largest sites that have enough rows of nearly all classes.
func newCouncil(f features, given, aligned *domain, term classTerm) council {
	const most = 8
	c := council{features: f, given: given, aligned: aligned, term: term, shares: term.wanted(), voters: map[int][]int{}}
	members, _ := given.siteMembers()
	order := rows.All(len(members))
	slices.SortStableFunc(order, func(a, b int) int { return len(members[b]) - len(members[a]) })
	for _, k := range order {
		own := classify.Masses(rows.Pick(term.classes, members[k]), rows.Pick(given.shares, members[k]), term.count())
		covered := rows.Sum(rows.Pick(term.mass, rows.Positive(own)))
		if len(c.voters) < most && c.enough(members[k]) && covered > 0.95 {
			c.voters[k] = members[k]
		}
	}
	return c
}

// counsel holds the probabilities of all target points, and the fit of each of the source's sites.
type counsel struct {
	inference // from the aligned sites, but for its table
	fits      []float64
}

// advise labels the target, whose sites have the given members and have not been aligned.
func (c council) advise(ctx context.Context, target *domain, members [][]int) (all counsel, err error) {
	// Small sites are only labeled with the whole. So are all if the whole's shares are known.
	alone := slices.DeleteFunc(members, func(own []int) bool { return !c.enough(own) || c.shares != nil })
	whole, err := c.alignSites(target, nil)
	if err != nil {
		return all, err
	}
	if all, err = c.adviseOne(ctx, whole); err != nil {
		return all, err
	}
	for _, own := range alone {
		part, err := c.adviseOne(ctx, target.subset(own))
		if err != nil {
			return all, err
		}
		for k, j := range own { // Other sites' points help to tell classes apart, but are aligned blindly.
			row := all.table.RawRowView(j)
			floats.Scale(1.0/3, row)
			floats.AddScaled(row, 2.0/3, part.table.RawRowView(k))
		}
	}
	return all, nil
}

// adviseOne labels one target. The source's sites have a third of the say between them, each by
// how well it agrees with the whole, and so have the two pools.
func (c council) adviseOne(ctx context.Context, target *domain) (advice counsel, err error) {
	if advice.inference, err = c.ask(ctx, c.aligned, c.aligned.rows, target); err != nil || c.aligned.sites == nil {
		return advice, err
	}
	pooled, err := c.ask(ctx, c.given, c.given.rows, target)
	if err != nil {
		return advice, err
	}
	pools, tables := mat.DenseCopyOf(advice.table), make([]*mat.Dense, len(c.aligned.sites))
	pools.Add(pools, pooled.table)
	for k, members := range c.voters {
		own, err := c.ask(ctx, c.given, members, target)
		if err != nil {
			return advice, err
		}
		tables[k] = own.table
	}
	voted := rows.Where(tables, func(table *mat.Dense) bool { return table != nil })
	advice.fits = slices.Repeat([]float64{1}, len(tables))
	mix := func() *mat.Dense {
		sum, total := mat.DenseCopyOf(pools), 1e-300
		for _, k := range voted {
			total += math.Pow(advice.fits[k], 4)
		}
		for _, k := range voted {
			floats.AddScaled(sum.RawMatrix().Data, math.Pow(advice.fits[k], 4)/total, tables[k].RawMatrix().Data)
		}
		return classify.Normalize(sum)
	}
	consensus := classify.Likeliest(mix())
	for _, k := range voted {
		advice.fits[k] = min(classify.Accuracy(classify.Likeliest(tables[k]), consensus, target.shares), 1)
	}
	for k, table := range tables {
		if table == nil && voted != nil {
			advice.fits[k] = rows.Sum(rows.Pick(advice.fits, voted)) / float64(len(voted))
		}
	}
	advice.table = mix()
	advice.Notes = append(advice.Notes, fmt.Sprintf("%d of the source's %d domains had enough rows and classes to label the target by themselves", len(voted), len(tables)))
	return advice, nil
}

// ask infers a target's classes from some points of the source.
func (c council) ask(ctx context.Context, source *domain, among []int, target *domain) (inference, error) {
	part := source.subset(among)
	part.raw.labels = rows.Pick(c.term.classes, among)
	term := classTerm{classes: part.raw.labels, mass: classify.Masses(part.raw.labels, part.shares, c.term.count())}
	if c.shares != nil {
		term.factors = make([]float64, len(c.shares))
		for _, class := range rows.Positive(term.mass) {
			term.factors[class] = c.shares[class] / term.mass[class]
		}
		floats.Scale(1/max(rows.Sum(term.wanted()), 1e-300), term.factors)
	}
	g, err := c.inCommon(part, target)
	if err != nil {
		return inference{}, err
	}
	return inferClasses(ctx, problem{g, term})
}
