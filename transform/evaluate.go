package transform

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"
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
	// labels of that many random fitted rows of each class, or of a regression in all. They are not scored.
	LabelsPerClass int
	// Learners also scores a linear model and a small forest, those of a Verdict's Baseline.
	Learners bool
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

// LearnerScores holds those of a learner that is trained on the source as it is, of one that is
// trained on the mapped source, and of the first when it is given the inverse map's points.
type LearnerScores struct {
	NoAdaptation Scores `json:"no_adaptation"`
	Retrained    Scores `json:"retrained"`
	Frozen       Scores `json:"frozen"`
}

// Evaluation compares k-NN trained on the mapped source with k-NN trained on the
// source as it is.
type Evaluation struct {
	// Measure is "accuracy" or "rmse".
	Measure      string `json:"measure"`
	Adapted      Scores `json:"adapted"`
	NoAdaptation Scores `json:"no_adaptation"`
	// Linear and Forest are nil unless the protocol has Learners.
	Linear  *LearnerScores `json:"linear,omitempty"`
	Forest  *LearnerScores `json:"forest,omitempty"`
	Reports []Report       `json:"reports"` // of each trial's fit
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
	x, y, err := checkPair(source, target, config)
	if err != nil {
		return e, err
	}
	e.Measure = config.measure()
	scorer, err := assess.NewScorer(x, y, config.Regression, protocol.Neighbors)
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
	t, err := newTrials(ctx, scorer, x, y, config, protocol.Learners)
	if protocol.Learners {
		e.Linear, e.Forest = &LearnerScores{}, &LearnerScores{}
	}
	for k := 0; err == nil && k < len(splits); k++ {
		err = t.run(ctx, splits[k], &e)
	}
	if err != nil {
		return Evaluation{}, err
	}
	return e, nil
}

// trials holds what all splits share.
type trials struct {
	scorer assess.Scorer
	x, y   points.Set
	config Config

	// These come from the source as it is.
	oneHot   space.Scaler
	nearest  []float64
	frozen   func(*mat.Dense) [2][]float64 // nil without learners
	learners [2][]float64
}

func newTrials(ctx context.Context, scorer assess.Scorer,
	x, y points.Set, config Config, learners bool) (t trials, err error) {
	t = trials{scorer: scorer, x: x, y: y, config: config}
	x, y = x.Clone(), y.Clone() // Their gaps are filled in place.
	x.Shares, y.Shares = space.Equal(x.Len()), space.Equal(y.Len())
	t.oneHot.Coding, _ = geometry.Code(&x, &y, config.Categorical, config.Impute)
	source, target := t.oneHot.Apply(x.Matrix), t.oneHot.Apply(y.Matrix)
	t.nearest, err = scorer.Predict(ctx, source, target)
	if err != nil || !learners {
		return t, err
	}
	t.frozen, err = scorer.Learn(ctx, source)
	if err == nil {
		t.learners = t.frozen(target)
	}
	return t, err
}

// run fits on a part of the target, predicts for all of it, and adds the scores to an evaluation.
func (t trials) run(ctx context.Context, split assess.Split, e *Evaluation) error {
	model := NewModel(t.config)
	images, err := model.FitTransformContext(ctx, sampleOf(t.x), sampleOf(split.Hide(t.y)))
	if err != nil {
		return err
	}
	queries, err := model.TransformTarget(sampleOf(t.y))
	if err != nil {
		return err
	}
	report, _ := model.Report()
	report.TargetRows -= len(split.HeldOut)
	units := model.fitted.Load().units(t.config.Space)
	images, queries = units.OneHot(images), units.OneHot(queries)
	adapted, err := t.scorer.Predict(ctx, images, queries)
	if err != nil {
		return err
	}
	e.Reports = append(e.Reports, report)
	level := model.fitted.Load().values.Level
	e.Adapted.add(t.scorer, level.Apply(adapted), split)
	e.NoAdaptation.add(t.scorer, t.nearest, split)
	if t.frozen == nil {
		return nil
	}
	learned, errLearning := t.scorer.Learn(ctx, images)
	corrected, err := model.WithSpace(DataSpace).InverseTransformContext(ctx, sampleOf(t.y))
	if err := cmp.Or(errLearning, err); err != nil {
		return err
	}
	retrained, frozen := learned(queries), t.frozen(t.oneHot.Apply(corrected))
	for k, scores := range []*LearnerScores{e.Linear, e.Forest} {
		scores.NoAdaptation.add(t.scorer, t.learners[k], split)
		scores.Retrained.add(t.scorer, level.Apply(retrained[k]), split)
		scores.Frozen.add(t.scorer, level.Apply(frozen[k]), split)
	}
	return nil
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
