package transform

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/transport"
)

// TargetProbabilities classifies the fitted target points. Entry (j, c) is the share
// of point j's mass that comes from source points of class c or, after refinement, the
// probability of that class. Only that is calibrated. The source needs to have had labels.
func (m *Model) TargetProbabilities(ctx context.Context) (*mat.Dense, error) {
	f := m.fitted.Load()
	if f == nil {
		return nil, ErrNotFitted
	}
	if m.config.Regression {
		return nil, fmt.Errorf("%w: a regression has no classes", otari.ErrSettings)
	}
	probabilities, err := f.probabilities(ctx)
	if err != nil {
		return nil, err
	}
	return mat.DenseCopyOf(probabilities), nil
}

// probabilities returns those of the fitted target, which must not be changed.
func (f *fitted) probabilities(ctx context.Context) (*mat.Dense, error) {
	if f.found.probabilities != nil {
		return f.found.probabilities, nil
	}
	return f.planned(ctx)
}

// targetShares returns the classes' shares of a refined fit's target, with 0 for those that it lacks.
func (f *fitted) targetShares() []float64 {
	shares := space.Mean(f.found.probabilities, f.target().Shares)
	for _, class := range f.absent() {
		shares[class] = 0
	}
	floats.Scale(1/rows.Sum(shares), shares)
	return shares
}

// SourceProbabilities is the reverse of TargetProbabilities: it classifies the
// fitted source points, given labels for the fitted target points.
func (m *Model) SourceProbabilities(ctx context.Context, targetLabels []int) (*mat.Dense, error) {
	f := m.fitted.Load()
	if f == nil {
		return nil, ErrNotFitted
	}
	target := f.target()
	if err := labels.CheckLength(target, len(targetLabels)); err != nil {
		return nil, err
	}
	target.Labels = targetLabels
	return transport.Probabilities(ctx, f.plan.Transpose(), target)
}

// Suggest returns the count target points most worth labeling for a SemiSupervised fit, best
// first, or all that are left if those are fewer. They stand for many points whose class is in
// doubt. It takes account of any labels that the target has, and does not suggest those points or
// ones without weight. Of the settings it reads Categorical, Impute, ClassShares and Regression, under
// which the points are spread evenly over the predictions.
func Suggest(ctx context.Context, source, target Sample, config Config, count int) ([]int, error) {
	const sampleSize = 5000
	if count < 1 {
		return nil, &otari.RangeError{Setting: "rows", Value: float64(count), Min: 1, Max: math.Inf(1)}
	}
	config = Config{Categorical: config.Categorical, Impute: config.Impute, ClassShares: config.ClassShares, Regression: config.Regression, Refine: !config.Regression}
	p, _, err := pose(ctx, source, target, config)
	if err == nil && config.Regression {
		p, err = joinSites(ctx, p, config)
	} else if err == nil {
		p, err = joinDomains(ctx, p, guide{}, config)
	}
	if err != nil {
		return nil, err
	}
	y := p.Pair.Target.Raw
	if len(y.Answered()) == y.Len() {
		return nil, y.Fault(-1, -1, fmt.Errorf("%w: every row has one already", ErrLabels))
	}
	if config.Regression {
		chosen, err := regress.Suggest(ctx, p.Pair)
		return chosen[:min(count, len(chosen))], err
	}
	sample, err := infer.Draw(p.Pair.Source.Raw, y, p.Pair.Coding, sampleSize, max(sampleSize, min(count, y.Len())+len(y.Labeled())))
	if err == nil {
		sample, err = sample.Infer(ctx, config.ClassShares)
	}
	if err != nil {
		return nil, err
	}
	b, err := believe(ctx, p, sample.Scaler(), sample.Target, sample.Result, config)
	if err != nil {
		return nil, err
	}
	return sample.Suggest(ctx, b.probabilities, count)
}
