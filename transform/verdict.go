package transform

import (
	"cmp"
	"context"
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
)

// Verdict says whether to trust a map, without the target's labels. It infers the classes of a
// sample of the target, as Refine does, and scores 1-NN against them. Where that inference is
// wrong so is the verdict, and above all on a refined map, which is built on it.
type Verdict struct {
	// Harmful and Helpful are true if the map is estimated to lose, or gain, over 2 points.
	Harmful bool `json:"harmful"`
	Helpful bool `json:"helpful"`
	// Summary has the rest in a sentence or two.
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

	// Cause is what holds the map back, and Advice what to try. They may be empty.
	Cause  string `json:"cause,omitempty"`
	Advice string `json:"advice,omitempty"`

	// SourceShares holds each class's share of the source, and TargetShares its estimated share of the target.
	SourceShares []float64 `json:"source_shares,omitempty"`
	TargetShares []float64 `json:"target_shares,omitempty"`
	// Doubtful lists the ten target points whose class is least sure, of those that were judged.
	Doubtful []Doubt `json:"doubtful,omitempty"`
}

func (v Verdict) String() string { return v.Summary }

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
		return Verdict{Summary: "There is no verdict on a regression, which has no classes to infer. Measure it by otari evaluate on some labeled target rows."}, nil
	}
	if labels.AreIDs(f.source().Labels) {
		return Verdict{Summary: "There is no verdict: the labels look like IDs or measurements, not classes. To predict a number, use --regression."}, nil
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
		Harmful: e.Harmful(), Helpful: e.Helpful(), Accuracy: e.With, AccuracyWithout: e.Without, Margin: e.Margin, Sure: e.Sure(), Unknown: e.Unknown,
		Rows: sample.rows, SourceShares: slices.Clone(e.SourceShares), TargetShares: slices.Clone(e.TargetShares),
	}
	v.Cause, v.Advice = e.Explain(features, classes)
	v.Summary = e.Summary(v.Cause, v.Advice)
	probabilities, numbers := f.found.probabilities, rows.All(f.target().Len())
	if probabilities == nil {
		probabilities, numbers = sample.known.Result.Calibrate(sample.known.Result.Probabilities), sample.known.Rows
	}
	for _, doubt := range assess.Doubtful(probabilities, numbers, 10) {
		v.Doubtful = append(v.Doubtful, Doubt(doubt))
	}
	return v, nil
}

// judged is the part of the target on which a fit is judged.
type judged struct {
	known   infer.Sample // with its inferred classes
	unknown float64      // the share of the rest
	rows    int
}

func (f *fitted) sample(ctx context.Context, config Config) (judged, error) {
	return f.inferred.Get(func() (j judged, err error) {
		sample, err := f.drawn()
		if err != nil {
			return j, err
		}
		scores, err := f.novelty(ctx, f.common().Apply(sample.Target.Matrix))
		if err != nil {
			return j, err
		}
		unknown := foreign(scores, sample.Target)
		j.unknown, j.rows = rows.Sum(rows.Pick(sample.Target.Shares, unknown)), len(sample.Rows)
		j.known, err = sample.Without(unknown).Infer(ctx, config.ClassShares)
		return j, err
	})
}

// estimate compares 1-NN on the mapped source with 1-NN on the tables as they were given.
func (f *fitted) estimate(ctx context.Context, config Config) (assess.Estimate, error) {
	return f.estimates[config.Space].Get(func() (e assess.Estimate, _ error) {
		judged, err := f.sample(ctx, config)
		if err != nil {
			return e, err
		}
		images, err := f.forward[config.Space].Fitted(ctx)
		if err != nil {
			return e, err
		}
		p, sample, units := f.problem, judged.known, f.units(config.Space)
		with, errWith := assess.Predict(ctx, f.source().With(images), sample.Target.Matrix, units)
		without, errWithout := assess.Predict(ctx, p.SourceDomains.Undo(f.source()), p.TargetDomains.Undo(sample.Target).Matrix, f.units(DataSpace))
		if err := cmp.Or(errWith, errWithout); err != nil {
			return e, err
		}
		e = assess.Compare(with, without, sample, units, config.refines()).WithUnknown(judged.unknown)
		if f.found.probabilities != nil {
			e.Absent = p.Classes.Absent // Refinement has seen the whole target.
		}
		return e, nil
	})
}
