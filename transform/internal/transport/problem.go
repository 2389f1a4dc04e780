package transport

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/pointcost"
	"github.com/go-otari/otari/transform/internal/points"
)

// Problem is what is to be transported, and at what cost. Only the Pair is needed.
type Problem struct {
	Pair    geometry.Pair
	Classes labels.Classes
	// Discounts[c][j] is taken off the cost from class c to target point j.
	Discounts [][]float64
	// Dropped lists target points that get no mass. It is not saved, since the plan holds their weights.
	Dropped []int
	// Gather lets Solve give the weight of equal points to a few of them. It is not saved either.
	Gather bool
	// The Pair's raw points have been aligned by these.
	SourceDomains, TargetDomains domains.Alignment
}

// term returns the class term from source points of the given classes to the fitted target.
func (p Problem) term(classes []int) pointcost.ClassTerm {
	return pointcost.ClassTerm{Classes: classes, Discounts: p.Discounts}
}

// Cost returns the costs between the fitted points.
func (p Problem) Cost() otari.Cost {
	return p.Pair.Cost(p.Pair.Source.Scaled, p.Pair.Target.Scaled, p.term(p.Classes.Of))
}

// SourceShares returns the source points' shares of the plan's mass.
func (p Problem) SourceShares() []float64 {
	return p.Classes.Reweigh(p.Pair.Source.Raw.Shares, p.Classes.Of)
}

// Room returns a number of neighbors that the side opposite a constrained one surely has.
func (p Problem) Room(constraint otari.Constraint) float64 {
	source, target := points.Set{Shares: p.SourceShares()}.EffectiveLen(), p.Pair.Target.Raw.Without(p.Dropped).EffectiveLen()
	switch constraint {
	case otari.Target:
		return source
	case otari.Both:
		return min(source, target)
	}
	return target
}

// Solve is [otari.Solve]. It starts from the plan of a similar problem, if there is one.
func (p Problem) Solve(ctx context.Context, settings otari.Settings, start *otari.Plan) (*otari.Plan, error) {
	source, target := p.Pair.Source.Raw, p.Pair.Target.Raw
	weights := p.Classes.Reweigh(p.SourceDomains.Weights(source), p.Classes.Of)
	if p.Dropped != nil {
		weights := slices.Repeat([]float64{1}, target.Len())
		copy(weights, target.Weights)
		for _, j := range p.Dropped {
			weights[j] = 0
		}
		target.Weights = weights
	}
	if p.gathers(settings) {
		parts := max(leastParts, partsPerNeighbor*settings.Perplexity)
		weights, target.Weights = gather(source, weights, 1), gather(target, target.Weights, parts)
	}
	return otari.Solve(ctx, otari.Problem{
		Cost: p.Cost(), SourceWeights: weights, TargetWeights: target.Weights,
		SourcePerplexities: source.Perplexities, TargetPerplexities: target.Perplexities,
		Offset: p.Pair.Offset(weights), Start: start,
	}, settings)
}

// NewSources describes new source points to the plan, and returns their classes if the
// problem has any.
func (p Problem) NewSources(ctx context.Context, raw points.Set, scaled *mat.Dense) (_ otari.NewPoints, classes []int, err error) {
	weights, weighted := raw.Weights, p.Pair.Source.Raw.Weights != nil
	if weights != nil || !weighted {
		weights = p.SourceDomains.Weights(raw)
	} else if p.Classes.Factors != nil {
		weights = make([]float64, raw.Len()) // Zero stands for the mean.
	}
	if p.Classes.Of != nil {
		classes, err = p.ClassesOf(ctx, raw)
		if err != nil {
			return otari.NewPoints{}, nil, err
		}
	}
	cost := p.Pair.Cost(pointcost.NewCloud(scaled), p.Pair.Target.Scaled, p.term(classes))
	return otari.NewPoints{Cost: cost, Weights: p.Classes.Reweigh(weights, classes), Perplexities: raw.Perplexities}, classes, nil
}

// ClassesOf returns those of new source points: their labels or, where those are unknown, the
// classes of the nearest fitted points.
func (p Problem) ClassesOf(ctx context.Context, raw points.Set) ([]int, error) {
	classes := slices.Repeat([]int{-1}, raw.Len())
	for i, label := range raw.Labels {
		if label >= 0 && label < p.Classes.Count() && p.Classes.Mass[label] > 0 {
			classes[i] = label
		}
	}
	if !slices.Contains(classes, -1) {
		return classes, nil
	}
	scaled, err := p.Pair.Source.Scaling.Apply(raw)
	if err != nil {
		return nil, err
	}
	nearest, err := p.Pair.Source.Nearest(ctx, scaled)
	for i, like := range nearest {
		if classes[i] < 0 {
			classes[i] = p.Classes.Of[like]
		}
	}
	return classes, err
}

// NewTargets describes new target points to the transposed plan. Each gets the discounts of
// the nearest fitted one.
func (p Problem) NewTargets(ctx context.Context, raw points.Set, scaled *mat.Dense) (_ otari.NewPoints, err error) {
	var like []int
	if p.Discounts != nil {
		like, err = p.Pair.Target.Nearest(ctx, scaled)
	}
	return otari.NewPoints{Cost: p.costFrom(scaled, like), Weights: raw.Weights, Perplexities: raw.Perplexities}, err
}

// costFrom returns the costs from scaled target points, which are like the given fitted ones, to the source.
func (p Problem) costFrom(scaled *mat.Dense, like []int) otari.Cost {
	return p.Pair.Cost(p.Pair.Source.Scaled, pointcost.NewCloud(scaled), p.term(p.Classes.Of).Pick(nil, like)).Transpose()
}
