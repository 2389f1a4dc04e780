package infer

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Classes infers the target's classes. The pair's domains must not have been aligned.
func Classes(ctx context.Context, pair geometry.Pair, classes labels.Classes) (Result, error) {
	sources, sourceErr := domains.Members(pair.Source.Raw)
	members, targetErr := domains.Members(pair.Target.Raw)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return Result{}, err
	}
	if sources == nil && members == nil {
		return asOne(ctx, pair, classes, planSize)
	}
	e := ensemble{coding: pair.Coding, given: pair.Source.Raw.Merged(), classes: classes, sources: len(sources)}
	e.classes.Of = rows.Pick(classes.Of, pair.Source.Raw.Firsts())
	_, aligned, err := domains.Align(e.given, pair.Coding, e.classes.Of)
	if err != nil {
		return Result{}, err
	}
	e.aligned, e.voters = aligned, e.chooseVoters()
	target, places := pair.Target.Raw.Distinct()
	r, err := e.infer(ctx, target, domains.Split(target, len(members)))
	if err != nil {
		return r, err
	}
	like, err := pair.Target.Nearest(ctx, pair.Target.Scaled.Points) // A point without weight is like the nearest that has some.
	if err == nil {
		r.Probabilities = rows.Take(r.Probabilities, rows.Pick(places, like))
	}
	return r, err
}

// ensemble infers classes where a side has several domains. Each domain of the target is
// classified by each of the source's, by all those as they were given, and by all those aligned.
type ensemble struct {
	coding         space.Coding
	given, aligned points.Set // the source
	classes        labels.Classes
	sources        int     // the number of its domains, or 0 for one
	voters         [][]int // see chooseVoters
}

// enough reports whether a domain has the rows to be inferred from, or for, by itself.
func (e ensemble) enough(members []int) bool {
	return len(members) >= domainRows*len(rows.Positive(e.classes.Mass))
}

// chooseVoters lists the points of each of the source's domains that has a say of its own, and nil
// for the others. Those are the largest that have enough rows of nearly all classes.
func (e ensemble) chooseVoters() [][]int {
	members, wanted := domains.Split(e.given, e.sources), e.classes.Shares()
	if wanted == nil {
		wanted = e.classes.Mass
	}
	order, seats := rows.All(len(members)), mostVoters
	slices.SortStableFunc(order, func(a, b int) int { return len(members[b]) - len(members[a]) })
	for _, k := range order {
		own := classify.Masses(rows.Pick(e.classes.Of, members[k]), rows.Pick(e.given.Shares, members[k]), e.classes.Count())
		covered := rows.Sum(rows.Pick(wanted, rows.Positive(own)))
		if seats > 0 && e.enough(members[k]) && covered > domainCover {
			seats--
		} else {
			members[k] = nil
		}
	}
	return members
}

// infer classifies the target, whose domains have the given members.
func (e ensemble) infer(ctx context.Context, target points.Set, members [][]int) (Result, error) {
	_, whole, err := domains.Align(target, e.coding, nil)
	if err != nil {
		return Result{}, err
	}
	all, err := e.vote(ctx, whole, e.voters, sourceLimit)
	if err != nil {
		return all, err
	}
	// A single domain hears only the voters that fit best, and samples of the pools, so that time grows no
	// faster than the rows.
	best := make([][]int, len(e.voters))
	misfits := floats.ScaleTo(make([]float64, len(all.Fits)), -1, all.Fits)
	for k := range misfits {
		if e.voters[k] == nil {
			misfits[k] = 1
		}
	}
	for _, k := range rows.Least(nil, misfits, ownVoters) {
		best[k] = e.voters[k]
	}
	for _, own := range members {
		// Small domains are only classified with the whole. So are all if the whole's shares are known.
		if !e.enough(own) || e.classes.Factors != nil {
			continue
		}
		part, err := e.vote(ctx, target.Subset(own), best, ownVoters*len(own))
		if err != nil {
			return all, err
		}
		for k, j := range own { // Other domains' points help to tell classes apart, but are aligned blindly.
			row := all.Probabilities.RawRowView(j)
			floats.Scale(1-ownPart, row)
			floats.AddScaled(row, ownPart, part.Probabilities.RawRowView(k))
		}
	}
	return all, nil
}

// vote classifies one target. The source's domains have a third of the say between them, each by
// how well it agrees with the whole, and so have the two pools. All of the result but its
// Probabilities and Fits is that of the aligned pool.
func (e ensemble) vote(ctx context.Context, target points.Set, voters [][]int, poolSize int) (Result, error) {
	pool := labels.Sample(rows.All(e.given.Len()), e.classes.Of, poolSize)
	r, err := e.ask(ctx, e.aligned, pool, target)
	if err != nil || len(voters) == 0 {
		return r, err
	}
	pooled, err := e.ask(ctx, e.given, pool, target)
	if err != nil {
		return r, err
	}
	pools, tables := r.Probabilities, make([]*mat.Dense, len(voters))
	pools.Add(pools, pooled.Probabilities)
	voted := rows.Where(voters, func(members []int) bool { return members != nil })
	for _, k := range voted {
		own, err := e.ask(ctx, e.given, voters[k], target)
		if err != nil {
			return r, err
		}
		tables[k] = own.Probabilities
	}
	r.Fits = slices.Repeat([]float64{1}, len(voters))
	mix := func() *mat.Dense {
		sum, total := mat.DenseCopyOf(pools), 1e-300
		for _, k := range voted {
			total += math.Pow(r.Fits[k], steepness)
		}
		for _, k := range voted {
			floats.AddScaled(sum.RawMatrix().Data, math.Pow(r.Fits[k], steepness)/total, tables[k].RawMatrix().Data)
		}
		return classify.Normalize(sum)
	}
	consensus := classify.Likeliest(mix())
	for _, k := range voted {
		r.Fits[k] = min(classify.Accuracy(classify.Likeliest(tables[k]), consensus, target.Shares), 1)
	}
	for k, table := range tables {
		if table == nil && voted != nil {
			r.Fits[k] = rows.Sum(rows.Pick(r.Fits, voted)) / float64(len(voted))
		}
	}
	r.Probabilities = mix()
	r.Notes = append(r.Notes, fmt.Sprintf("%d of the source's %d domains had enough rows and classes to label the target by themselves", len(voted), len(voters)))
	return r, nil
}

// ask infers a target's classes from some points of the source.
func (e ensemble) ask(ctx context.Context, source points.Set, among []int, target points.Set) (Result, error) {
	source = source.Subset(among)
	classes := labels.New(rows.Pick(e.classes.Of, among), source.Shares, e.classes.Count())
	if shares := e.classes.Shares(); shares != nil {
		classes.Factors = make([]float64, len(shares))
		for _, class := range rows.Positive(classes.Mass) {
			classes.Factors[class] = shares[class] / classes.Mass[class]
		}
		floats.Scale(1/max(rows.Sum(classes.Shares()), 1e-300), classes.Factors)
	}
	pair, err := geometry.NewPair(source, target, e.coding, geometry.Settings{Common: true})
	if err != nil {
		return Result{}, err
	}
	return asOne(ctx, pair, classes, votePlanSize)
}
