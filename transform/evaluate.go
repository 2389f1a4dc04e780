package transform

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// Protocol says how adaptation is scored. The zero value is the paper's: ten
// trials, each of which fits on 90% of the target and scores 1-NN on the rest.
type Protocol struct {
	// Trials is the number of random splits. Zero means 10.
	Trials int
	// Seed chooses the splits.
	Seed uint64
	// HoldoutEvery, if not zero, replaces the trials by one that holds out the
	// target's rows 0, HoldoutEvery, 2·HoldoutEvery and so on.
	HoldoutEvery int
	// Neighbors is the k of k-NN. Zero means 1. A tied vote goes to the class that
	// reaches it first, nearest neighbors first.
	Neighbors int
	// LabelsPerClass, if not zero, makes each fit semi-supervised by revealing the
	// labels of that many random fitted rows of each class. They are not scored.
	LabelsPerClass int
}

// Accuracy is the percentage of rows that were classified correctly or, under Regression, the RMSE.
type Accuracy struct {
	Mean float64 `json:"mean"`
	// Deviation is the sample standard deviation over trials, or 0 for one trial.
	Deviation float64   `json:"std"`
	Trials    []float64 `json:"trials"`
}

// Scores holds the accuracies on the two parts of the target.
type Scores struct {
	HeldOut Accuracy `json:"held_out"`
	Fitted  Accuracy `json:"fitted_rows"`
}

// Evaluation compares k-NN trained on the mapped source with k-NN trained on the
// source as it is.
type Evaluation struct {
	// Measure is "accuracy" or "rmse".
	Measure      string   `json:"measure"`
	Adapted      Scores   `json:"adapted"`
	NoAdaptation Scores   `json:"no_adaptation"`
	Reports      []Report `json:"reports"` // of each trial's fit
}

// Evaluate measures what adaptation does for a Euclidean k-NN classifier. Both
// samples need labels. The target's score the result, and reach a fit only as the
// protocol's LabelsPerClass says.
// Points of unknown class are fitted, but neither vote nor are scored. In DataSpace the
// classifier sees each level of a category as a feature of 0 or 1.
//
// Under Regression both samples need Values instead, and it measures the RMSE of ridge
// regression, whose penalty is chosen by leave-one-out.
func Evaluate(ctx context.Context, source, target Sample, config Config, protocol Protocol) (Evaluation, error) {
	var e Evaluation
	if config.SemiSupervised && protocol.LabelsPerClass == 0 {
		return e, fmt.Errorf("%w: a semi-supervised evaluation needs a number of labels per class", otari.ErrSettings)
	}
	config.SemiSupervised = protocol.LabelsPerClass > 0
	if err := config.check(); err != nil {
		return e, err
	}
	x, y, err := checkPair(source, target, config)
	if err != nil {
		return e, err
	}
	e.Measure = "rmse"
	if !config.Regression {
		e.Measure, source.Values, target.Values = "accuracy", nil, nil
	}
	scorer, err := assess.NewScorer(x, y, source.Values, target.Values, config.Regression, protocol.Neighbors)
	if err != nil {
		return e, err
	}
	if _, err := y.WithShares(y.Weights); err != nil {
		return e, err
	}
	splits, err := assess.Protocol(protocol).Splits(y, assess.Known(scorer.Target), x.Labels)
	if err != nil {
		return e, err
	}
	unadapted, err := predictAsIs(ctx, scorer, x.Clone(), y.Clone(), config)
	if err != nil {
		return e, err
	}
	for _, split := range splits {
		adapted, report, err := predictAdapted(ctx, scorer, x, y, split, config)
		if err != nil {
			return Evaluation{}, err
		}
		e.Reports = append(e.Reports, report)
		e.Adapted.add(scorer, adapted, split)
		e.NoAdaptation.add(scorer, unadapted, split)
	}
	return e, nil
}

// predictAsIs predicts for the target without adaptation. It fills the points' gaps in place.
func predictAsIs(ctx context.Context, scorer assess.Scorer, x, y points.Set, config Config) ([]float64, error) {
	x.Shares, y.Shares = space.Equal(x.Len()), space.Equal(y.Len())
	coding, _, _ := geometry.Code(x, y, config.Categorical, config.Impute)
	oneHot := space.Scaler{Coding: coding}
	return scorer.Predict(ctx, oneHot.Apply(x.Matrix), oneHot.Apply(y.Matrix))
}

// predictAdapted predicts for the whole target, after a fit on a part of it.
func predictAdapted(ctx context.Context, scorer assess.Scorer, x, y points.Set, split assess.Split, config Config) ([]float64, Report, error) {
	model := NewModel(config)
	images, err := model.FitTransformContext(ctx, sampleOf(x), sampleOf(split.Hide(y)))
	if err != nil {
		return nil, Report{}, err
	}
	queries, err := model.TransformTargetSample(sampleOf(y))
	if err != nil {
		return nil, Report{}, err
	}
	report, _ := model.Report()
	report.TargetRows -= len(split.HeldOut)
	units := model.fitted.Load().units(config.Space)
	predicted, err := scorer.Predict(ctx, units.OneHot(images), units.OneHot(queries))
	return predicted, report, err
}

func (s *Scores) add(scorer assess.Scorer, predicted []float64, split assess.Split) {
	s.HeldOut.add(scorer.Score(predicted, split.HeldOut))
	s.Fitted.add(scorer.Score(predicted, split.Fitted))
}

func (a *Accuracy) add(trial float64) {
	a.Trials = append(a.Trials, trial)
	a.Mean = stat.Mean(a.Trials, nil)
	if len(a.Trials) > 1 {
		a.Deviation = stat.StdDev(a.Trials, nil)
	}
}
