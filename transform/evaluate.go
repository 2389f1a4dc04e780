package transform

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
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

// ErrLabels is the cause of errors about the labels of a sample.
var ErrLabels = errors.New("unusable labels")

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
	x, y, err := newPair(source, target, config)
	if err != nil {
		return e, err
	}
	exam, err := newExaminer(source, target, x, y, config.Regression, protocol.Neighbors)
	if err != nil {
		return e, err
	}
	if e.Measure = "rmse"; !config.Regression {
		if e.Measure = "accuracy"; !slices.ContainsFunc(y.labeled(), func(j int) bool { return slices.Contains(x.labels, y.labels[j]) }) {
			return e, y.fault(-1, -1, fmt.Errorf("%w: no row has one of the source's classes", ErrLabels))
		}
	}
	if _, err := y.shares(y.weights); err != nil {
		return e, err
	}
	splits, err := protocol.splits(y, known(exam.truth), x.labels)
	if err != nil {
		return e, err
	}
	unadapted, err := predictAsIs(ctx, exam, x.clone(), y.clone(), config)
	if err != nil {
		return e, err
	}
	for _, s := range splits {
		// Held-out rows are given no weight, so that errors name the right rows.
		fitted := y.sample()
		fitted.Labels, fitted.Weights = slices.Repeat([]int{-1}, y.count), make([]float64, y.count)
		for _, j := range s.revealed {
			fitted.Labels[j] = y.labels[j]
		}
		for _, j := range slices.Concat(s.fitted, s.revealed) {
			if fitted.Weights[j] = 1; y.weights != nil {
				fitted.Weights[j] = y.weights[j]
			}
		}
		model := NewModel(config)
		images, err := model.FitTransformContext(ctx, x.sample(), fitted)
		if err != nil {
			return Evaluation{}, err
		}
		queries, err := model.TransformTargetSample(y.sample())
		if err != nil {
			return Evaluation{}, err
		}
		f := model.fitted.Load()
		adapted, err := exam.predict(ctx, x, f.spread(images, config.Space), f.spread(queries, config.Space))
		if err != nil {
			return Evaluation{}, err
		}
		report, _ := model.Report()
		report.TargetRows = len(s.fitted) + len(s.revealed)
		e.Reports = append(e.Reports, report)
		e.Adapted.add(exam, adapted, s)
		e.NoAdaptation.add(exam, unadapted, s)
	}
	return e, nil
}

// predictAsIs predicts for the target without adaptation. It fills the points' gaps in place.
func predictAsIs(ctx context.Context, exam examiner, x, y *points, config Config) ([]float64, error) {
	f := newFeatures(&domain{raw: x, rows: rows.All(x.count)}, &domain{raw: y, rows: rows.All(y.count)}, config)
	return exam.predict(ctx, x, f.spread(x.matrix(), DataSpace), f.spread(y.matrix(), DataSpace))
}

// split divides the target's rows.
type split struct{ fitted, revealed, heldOut []int }

// splits takes the target's rows that can be scored, in order.
func (p Protocol) splits(target *points, scored, sourceLabels []int) ([]split, error) {
	switch {
	case p.Trials < 0:
		return nil, &otari.RangeError{Setting: "trials", Value: float64(p.Trials), Min: 1, Max: math.Inf(1)}
	case p.LabelsPerClass < 0:
		return nil, &otari.RangeError{Setting: "labels per class", Value: float64(p.LabelsPerClass), Min: 1, Max: math.Inf(1)}
	case p.HoldoutEvery < 0 || p.HoldoutEvery == 1:
		return nil, &otari.RangeError{Setting: "holdout interval", Value: float64(p.HoldoutEvery), Min: 2, Max: math.Inf(1)}
	case p.HoldoutEvery > 0 && p.Trials > 1:
		return nil, fmt.Errorf("%w: a fixed holdout makes one trial, not %d", otari.ErrSettings, p.Trials)
	case p.HoldoutEvery > 0:
		p.Trials = 1
	case p.Trials == 0:
		p.Trials = 10
	}
	random, labeled := rand.New(rand.NewPCG(p.Seed, 0)), slices.Clone(scored)
	var splits []split
	for range p.Trials {
		out := make([]bool, target.count)
		random.Shuffle(len(labeled), func(a, b int) { labeled[a], labeled[b] = labeled[b], labeled[a] })
		if p.HoldoutEvery == 0 {
			for _, j := range labeled[:(len(labeled)+9)/10] {
				out[j] = true
			}
		}
		var s split
		for j := range out {
			if out[j] || p.HoldoutEvery > 0 && j%p.HoldoutEvery == 0 {
				s.heldOut = append(s.heldOut, j)
			} else {
				s.fitted = append(s.fitted, j)
			}
		}
		shown := map[int]int{}
		for _, j := range labeled {
			if p.LabelsPerClass == 0 {
				break
			}
			class := target.labels[j]
			if k, fitted := slices.BinarySearch(s.fitted, j); fitted && shown[class] < p.LabelsPerClass && slices.Contains(sourceLabels, class) {
				shown[class]++
				s.fitted, s.revealed = slices.Delete(s.fitted, k, k+1), append(s.revealed, j)
			}
		}
		known := func(j int) bool { _, found := slices.BinarySearch(scored, j); return found }
		if !slices.ContainsFunc(s.fitted, known) || !slices.ContainsFunc(s.heldOut, known) {
			return nil, target.fault(-1, -1, fmt.Errorf("%w: the fitted and the held-out rows must each have one", ErrLabels))
		}
		splits = append(splits, s)
	}
	return splits, nil
}

func (s *Scores) add(exam examiner, predicted []float64, rows split) {
	s.HeldOut.add(exam.score(predicted, rows.heldOut))
	s.Fitted.add(exam.score(predicted, rows.fitted))
}

func (a *Accuracy) add(trial float64) {
	a.Trials = append(a.Trials, trial)
	if a.Mean = stat.Mean(a.Trials, nil); len(a.Trials) > 1 {
		a.Deviation = stat.StdDev(a.Trials, nil)
	}
}
