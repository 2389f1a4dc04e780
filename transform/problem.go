package transform

import (
	"context"
	"slices"

	"github.com/go-otari/otari/otari"
)

// problem is what is to be transported, and at what cost.
type problem struct {
	*geometry
	term classTerm
}

// cost returns the costs between the fitted points.
func (p problem) cost() otari.Cost {
	return p.term.apply(p.between(p.source.scaled, p.target.scaled), p.term.classes, nil)
}

// sourceShares returns the source points' shares of the plan's mass.
func (p problem) sourceShares() []float64 { return p.term.reweigh(p.source.shares, p.term.classes) }

// solve is [otari.Solve]. It starts from the plan of a similar problem, if there is one.
func (p problem) solve(ctx context.Context, settings otari.Settings, start *otari.Plan) (*otari.Plan, error) {
	x, y := p.source.raw, p.target.raw
	weights := p.term.reweigh(p.source.siteWeights(x), p.term.classes)
	return otari.Solve(ctx, otari.Problem{
		Cost: p.cost(), SourceWeights: weights, TargetWeights: y.weights,
		SourcePerplexities: x.perplexities, TargetPerplexities: y.perplexities,
		Offset: p.offset(weights), Start: start,
	}, settings)
}

// newSourcePoints gives a point without a known class that of the nearest fitted one.
func (p problem) newSourcePoints(ctx context.Context, raw, scaled *points) (otari.NewPoints, []int, error) {
	described := otari.NewPoints{Cost: p.between(&cloud{points: scaled}, p.target.scaled), Weights: raw.weights, Perplexities: raw.perplexities}
	if p.source.sites != nil && (raw.weights != nil || p.source.raw.weights == nil) {
		described.Weights = p.source.siteWeights(raw)
	}
	if p.term.classes == nil {
		return described, nil, nil
	}
	classes := slices.Repeat([]int{-1}, raw.count)
	for i, label := range raw.labels {
		if label >= 0 && label < p.term.count() && p.term.mass[label] > 0 {
			classes[i] = label
		}
	}
	if slices.Contains(classes, -1) {
		nearest, err := p.source.nearest(ctx, scaled)
		if err != nil {
			return described, nil, err
		}
		for i, class := range classes {
			if class < 0 {
				classes[i] = p.term.classes[nearest[i]]
			}
		}
	}
	if described.Weights == nil && p.source.raw.weights != nil && p.term.factors != nil {
		described.Weights = make([]float64, raw.count) // Zero stands for the mean.
	}
	described.Cost, described.Weights = p.term.apply(described.Cost, classes, nil), p.term.reweigh(described.Weights, classes)
	return described, p.term.unmapped(classes), nil
}

// newTargetPoints gives each point the class term of the nearest fitted one.
func (p problem) newTargetPoints(ctx context.Context, raw, scaled *points) (described otari.NewPoints, unmapped []int, err error) {
	var like []int
	if p.term.discounts != nil {
		like, err = p.target.nearest(ctx, scaled)
	}
	cost := p.term.apply(p.between(p.source.scaled, &cloud{points: scaled}), p.term.classes, like)
	return otari.NewPoints{Cost: cost.Transpose(), Weights: raw.weights, Perplexities: raw.perplexities}, nil, err
}
