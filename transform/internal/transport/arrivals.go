package transport

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Arrivals returns, for each column of a plan, the share of its mass that comes
// from rows of each class. Rows of negative class count for none.
func Arrivals(ctx context.Context, plan *otari.Plan, classes []int, count int) (*mat.Dense, error) {
	mapper, err := plan.Transpose().NewMapper(classify.Indicators(classes, count))
	if err != nil {
		return nil, err
	}
	return mapper.Map(ctx)
}

// Probabilities classifies a plan's columns by the labels of its rows. Mass from unlabeled
// rows is left out, and a column that has no other gets equal shares.
func Probabilities(ctx context.Context, plan *otari.Plan, from points.Set) (*mat.Dense, error) {
	height, width := plan.Dims()
	count, err := labels.Count(from, max(height, width))
	if err != nil {
		return nil, err
	}
	shares, err := Arrivals(ctx, plan, from.Labels, count)
	if err != nil {
		return nil, err
	}
	return classify.Normalize(shares), nil
}

// ProbabilitiesAt is Probabilities of some of the target's points, which have weight.
func (p Problem) ProbabilitiesAt(ctx context.Context, plan *otari.Plan, chosen []int) (*mat.Dense, error) {
	source, target := p.Pair.Source.Raw, p.Pair.Target
	if len(chosen) == len(target.Weighted) || plan.Settings().Regularizer == otari.None {
		table, err := Probabilities(ctx, plan, source)
		if err != nil {
			return nil, err
		}
		return rows.Take(table, chosen), nil
	}
	count, err := labels.Count(source, max(source.Len(), target.Raw.Len()))
	if err != nil {
		return nil, err
	}
	mapper, err := plan.Transpose().NewMapper(classify.Indicators(source.Labels, count))
	if err != nil {
		return nil, err
	}
	cost := p.costFrom(rows.Take(target.Scaled.Points, chosen), chosen)
	table, err := mapper.MapNew(ctx, otari.NewPoints{Cost: cost, Weights: rows.Pick(target.Raw.Weights, chosen)})
	if err != nil {
		return nil, err
	}
	return classify.Normalize(table), nil
}
