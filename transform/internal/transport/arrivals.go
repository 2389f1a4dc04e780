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

// SampleProbabilities is Probabilities of the target's points or, if there are over limit
// and the plan can extend to them, of a sample. It also returns those points' shares.
func (p Problem) SampleProbabilities(ctx context.Context, plan *otari.Plan, limit int) (table *mat.Dense, shares []float64, err error) {
	source, target := p.Pair.Source.Raw, p.Pair.Target
	if len(target.Weighted) <= limit || plan.Settings().Regularizer == otari.None {
		table, err = Probabilities(ctx, plan, source)
		return table, target.Raw.Shares, err
	}
	count, err := labels.Count(source, max(source.Len(), limit))
	if err != nil {
		return nil, nil, err
	}
	mapper, err := plan.Transpose().NewMapper(classify.Indicators(source.Labels, count))
	if err != nil {
		return nil, nil, err
	}
	chosen := rows.SampleOf(target.Weighted, limit)
	cost := p.costFrom(rows.Take(target.Scaled.Points, chosen), chosen)
	table, err = mapper.MapNew(ctx, otari.NewPoints{Cost: cost, Weights: rows.Pick(target.Raw.Weights, chosen)})
	if err != nil {
		return nil, nil, err
	}
	return classify.Normalize(table), target.Raw.Subset(chosen).Shares, nil
}
