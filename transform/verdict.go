package transform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/belief"
	"github.com/go-otari/otari/transform/internal/labels"
)

// Verdict says what a fit gains over an ordinary model. It scores predictions for a sample of the target against
// the class probabilities that refinement gives it. Where those are wrong so is the verdict, and above all on a refined
// fit, which is built on them. So it cannot rule out harm: see [Model.Audit]. After a SemiSupervised fit,
// cross-validation on the target's labels corrects it.
type Verdict struct {
	// Baseline holds the estimate. It is nil if the labels allow no verdict.
	Baseline *Baseline `json:"baseline,omitempty"`
	// Movement takes its place under Regression.
	Movement *Movement `json:"movement,omitempty"`
	// Harmful is true if the Baseline's Gain plus its Margin is below 0.
	Harmful bool `json:"harmful"`
	// Summary says that in a sentence or two.
	Summary string `json:"summary"`

	// Unknown is the share of the target, from 0 to 1, that forms groups like no class of the source.
	// All accuracies count it as wrong. A new class that lies where a known one might is not seen.
	Unknown float64 `json:"unknown,omitempty"`
	// Rows counts the target's points that were judged. It is 0 if the labels allow no verdict.
	Rows int `json:"rows"`
	// Labels counts those of the target, if they have corrected the estimate. It is then about the other points.
	Labels int `json:"labels,omitempty"`

	// Cause says how the tables differ, and Steps what to try. They may be empty.
	Cause string   `json:"cause,omitempty"`
	Steps []Advice `json:"steps,omitempty"`

	// SourceShares holds each class's share of the source, and TargetShares its estimated share of the target.
	SourceShares []float64 `json:"source_shares,omitempty"`
	TargetShares []float64 `json:"target_shares,omitempty"`
	// Doubtful lists the ten target points whose class is least sure, of those that were judged.
	Doubtful []Doubt `json:"doubtful,omitempty"`
}

func (v Verdict) String() string { return v.Summary }

// Baseline estimates what a fit gains over the ordinary model: the mean of a logistic regression and a forest,
// which are trained on the source as it is and on any labels that the fit had, without class weights.
// Its figures are in points of plain accuracy.
type Baseline struct {
	// Gain is Accuracy less Ordinary. It may be off by Margin.
	Gain   float64 `json:"gain"`
	Margin float64 `json:"margin"`
	// Worthwhile is true if the Gain is over 3 points.
	Worthwhile bool `json:"worthwhile"`
	// Accuracy is that of Predict. After refinement, learners that are retrained on the mapped source come close to it.
	Accuracy float64 `json:"accuracy"`
	// These are the accuracies of the ordinary model, and of each of its two learners.
	Ordinary float64 `json:"ordinary"`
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
		return f.regressionVerdict(ctx, m.config.SemiSupervised)
	}
	if labels.AreIDs(f.source().Labels) {
		const form = "There is no verdict: %d classes in %d rows look like IDs or measurements. " +
			"It takes up to %d, with 3 to 5 rows to a class."
		count := slices.Max(f.source().Labels) + 1
		return Verdict{Summary: fmt.Sprintf(form, count, f.source().Len(), labels.MostClasses)}, nil
	}
	e, err := f.estimate(ctx, m.config)
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{
		Baseline: new(Baseline(e.Baseline)), Harmful: e.Baseline.Harmful(), Unknown: e.Unknown, Rows: len(e.Rows),
		Summary: e.Verdict().String(), Cause: e.Cause().Text(features, classes),
		SourceShares: slices.Clone(e.SourceShares), TargetShares: slices.Clone(e.TargetShares),
	}
	if e.Labeled {
		v.Labels = len(f.target().Labeled())
	}
	probabilities, numbers := f.classes.Probabilities, rows.All(f.target().Len())
	if probabilities == nil {
		probabilities, numbers = e.Believed, e.Rows
	}
	for _, doubt := range assess.Doubtful(probabilities, numbers, 10) {
		doubt.Row = f.found.Censuses[TargetSide].Row(doubt.Row)
		v.Doubtful = append(v.Doubtful, Doubt(doubt))
	}
	return v.advise(e.Steps()...), nil
}

// estimate returns the figures of a verdict, in the settings' space.
func (f *fitted) estimate(ctx context.Context, config Config) (belief.Estimate, error) {
	e, err := f.classes.Estimate(ctx, config.ClassShares)
	e.Trust, e.Moved = f.trust(config.Space)
	e.Refined = f.refined()
	return e, err
}

func (v Verdict) advise(steps ...AdviceKind) Verdict {
	for _, step := range steps {
		v.Steps = append(v.Steps, Advice{step, step.String()})
	}
	return v
}

// regressionVerdict compares a regressor's predictions for a sample of the target, with adaptation and without.
func (f *fitted) regressionVerdict(ctx context.Context, labeled bool) (Verdict, error) {
	sample := f.target().Subset(f.target().Sample(1000))
	with, errWith := f.values.Adapted(ctx, sample)
	without, rmse, err := f.values.Unadapted(ctx, sample)
	if err := cmp.Or(errWith, err); errors.Is(err, ErrLabels) {
		return Verdict{Summary: "There is no verdict on a regression whose source has no labels."}, nil
	} else if err != nil {
		return Verdict{}, err
	}
	mean, variance := stat.PopMeanVariance(floats.SubTo(with, with, without), sample.Shares)
	moved := wording.Movement{
		Mean: mean, RMS: math.Hypot(mean, math.Sqrt(max(variance, 0))), SourceError: rmse,
		Within: f.found.Outcome != nil && f.found.Outcome.Within, Labeled: labeled,
	}
	v := Verdict{Rows: sample.Len(), Movement: &Movement{mean, moved.RMS, rmse}, Summary: moved.String()}
	if labeled {
		return v.advise(AdviseAudit), nil
	}
	if moved.Within {
		v.Cause = "the target lies within the source"
	}
	return v.advise(AdviseLabels, AdviseAudit), nil
}
