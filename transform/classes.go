package transform

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// TargetProbabilities classifies the fitted target points. Entry (j, c) is the share
// of point j's mass that comes from source points of class c or, after Refine, the
// inferred probability of that class. Only that is calibrated, so that points can be sorted
// by doubt. The source needs to have had labels.
func (m *Model) TargetProbabilities(ctx context.Context) (*mat.Dense, error) {
	f := m.fitted.Load()
	if f == nil {
		return nil, ErrNotFitted
	}
	if m.config.Regression {
		return nil, fmt.Errorf("%w: a regression has no classes", otari.ErrSettings)
	}
	if f.probabilities != nil {
		return mat.DenseCopyOf(f.probabilities), nil
	}
	return probabilities(ctx, f.plan, f.source.raw)
}

// SourceProbabilities is the reverse of TargetProbabilities: it classifies the
// fitted source points, given labels for the fitted target points.
func (m *Model) SourceProbabilities(ctx context.Context, targetLabels []int) (*mat.Dense, error) {
	f := m.fitted.Load()
	if f == nil {
		return nil, ErrNotFitted
	}
	labeled := *f.target.raw
	if labeled.labels = targetLabels; len(targetLabels) != labeled.count {
		return nil, labeled.fault(-1, -1, fmt.Errorf("%w: %d given for %d points", ErrLabels, len(targetLabels), labeled.count))
	}
	return probabilities(ctx, f.inverse[DataSpace].plan, &labeled)
}

// probabilities returns the class shares of a plan's columns, from the labels of its
// rows. Mass from unlabeled rows is left out, and a column that has no other gets
// equal shares.
func probabilities(ctx context.Context, plan *otari.Plan, from *points) (*mat.Dense, error) {
	n, m := plan.Dims()
	count, err := from.classCount(max(n, m))
	if err != nil {
		return nil, err
	}
	shares, err := classShares(ctx, plan, from.labels, count)
	if err != nil {
		return nil, err
	}
	return classify.Normalize(shares), nil
}

// classShares returns, for each column of a plan, the share of its mass that comes
// from rows of each class. Rows of negative class count for none.
func classShares(ctx context.Context, plan *otari.Plan, classes []int, count int) (*mat.Dense, error) {
	mapper, err := plan.Transpose().NewMapper(classify.Indicators(classes, count))
	if err != nil {
		return nil, err
	}
	return mapper.Map(ctx)
}
