package transform

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/labels"
)

// Verdict says whether to trust a fit, without the target's labels. It scores predictions against the
// classes that Refine infers for a sample of the target. Where that inference is wrong so is the verdict,
// and above all on a refined fit, which is built on it. So it cannot rule out harm: see [Model.Audit].
type Verdict struct {
	// Baseline compares the fit with ordinary learners. It is nil if the labels allow no verdict.
	Baseline *Baseline `json:"baseline,omitempty"`
	// Movement takes its place under Regression, where the scores are all 0.
	Movement *Movement `json:"movement,omitempty"`
	// Harmful and Helpful are true if the map is estimated to lose, or gain, over 2 points for 1-NN.
	Harmful bool `json:"harmful"`
	Helpful bool `json:"helpful"`
	// Summary has the rest in a few sentences, and ends with those of the Steps.
	Summary string `json:"summary"`

	// Accuracy is the estimated score of 1-NN trained on the mapped source, in percent: the
	// mean of its accuracy and its balanced accuracy. AccuracyWithout is that on the source as it is.
	Accuracy        float64 `json:"accuracy"`
	AccuracyWithout float64 `json:"accuracy_without_adaptation"`
	// Margin is by how many points their difference may be off. Sure is true if the difference
	// is more than that.
	Margin float64 `json:"margin"`
	Sure   bool    `json:"sure"`
	// Unknown is the share of the target, from 0 to 1, that forms groups like no class of the source.
	// Both accuracies count it as wrong. A new class that lies where a known one might is not seen.
	Unknown float64 `json:"unknown,omitempty"`
	// Rows counts the target's points that were judged. It is 0 if the labels allow no verdict.
	Rows int `json:"rows"`

	// Cause is what holds the map back, and Steps what to try. They may be empty.
	Cause string   `json:"cause,omitempty"`
	Steps []Advice `json:"steps,omitempty"`
	// Advice has the Steps that change the fit, in the terms of the command.
	//
	// Deprecated: Use Steps.
	Advice string `json:"advice,omitempty"`

	// SourceShares holds each class's share of the source, and TargetShares its estimated share of the target.
	SourceShares []float64 `json:"source_shares,omitempty"`
	TargetShares []float64 `json:"target_shares,omitempty"`
	// Doubtful lists the ten target points whose class is least sure, of those that were judged.
	Doubtful []Doubt `json:"doubtful,omitempty"`
}

func (v Verdict) String() string { return v.Summary }

// Baseline estimates what a fit gains over a linear model and a small forest that are trained on the
// source as it is. Scores are in percent, and are the mean of accuracy and balanced accuracy.
type Baseline struct {
	// Gain is Accuracy less the mean of Linear and Forest. It may be off by Margin.
	Gain   float64 `json:"gain"`
	Margin float64 `json:"margin"`
	// Worthwhile is true if the Gain is over 4 points.
	Worthwhile bool `json:"worthwhile"`
	// Accuracy is the score of Predict. Under Refine, learners that are retrained on the mapped source come close to it.
	Accuracy float64 `json:"accuracy"`
	Linear   float64 `json:"linear"`
	Forest   float64 `json:"forest"`
}

// Movement says how far adaptation moves a regressor's predictions for the target, in the label's units.
type Movement struct {
	Mean float64 `json:"mean"`
	RMS  float64 `json:"rms"` // the root mean square
	// SourceError is the RMSE of a linear model within the source, to compare them with.
	SourceError float64 `json:"source_error"`
}

// Doubt is a target point's likeliest class.
type Doubt struct {
	Row         int     `json:"row"` // zero-based
	Class       int     `json:"class"`
	Probability float64 `json:"probability"`
}

// Verdict judges the fit, in the model's Space. It calls the features and classes by the given
// names, or by their numbers where those are nil. If the source had no labels, the error
// wraps [ErrLabels].
func (m *Model) Verdict(ctx context.Context, features, classes []string) (Verdict, error) {
	f, err := m.usable()
	if err != nil {
		return Verdict{}, err
	}
	if m.config.Regression {
		return f.regressionVerdict(ctx, m.config)
	}
	if labels.AreIDs(f.source().Labels) {
		return Verdict{Summary: fmt.Sprintf("There is no verdict: %d classes in %d rows look like IDs or measurements. It takes up to %d, with 3 to 5 rows to a class.",
			slices.Max(f.source().Labels)+1, f.source().Len(), labels.MostClasses)}, nil
	}
	e, err := f.estimate(ctx, m.config)
	if err != nil {
		return Verdict{}, err
	}
	sample, err := f.sample(ctx, m.config)
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{
		Baseline: new(Baseline(e.Baseline)), Harmful: e.Harmful(), Helpful: e.Helpful(), Accuracy: e.With, AccuracyWithout: e.Without, Margin: e.Margin, Sure: e.Sure(), Unknown: e.Unknown,
		Rows: sample.rows, SourceShares: slices.Clone(e.SourceShares), TargetShares: slices.Clone(e.TargetShares),
	}
	cause, steps := e.Explain(features, classes)
	v.Cause, v.Advice, v.Summary = cause, assess.CommandAdvice(steps), e.Summary(cause)
	probabilities, numbers := f.found.probabilities, rows.All(f.target().Len())
	if probabilities == nil {
		probabilities, numbers = sample.known.Result.Calibrate(sample.known.Result.Probabilities), sample.known.Rows
	}
	for _, doubt := range assess.Doubtful(probabilities, numbers, 10) {
		v.Doubtful = append(v.Doubtful, Doubt(doubt))
	}
	return v.advise(steps), nil
}

func (v Verdict) advise(steps []assess.Step) Verdict {
	for _, step := range steps {
		v.Steps, v.Summary = append(v.Steps, adviceOf[step]), v.Summary+" "+adviceOf[step].Text
	}
	return v
}
