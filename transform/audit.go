package transform

import (
	"context"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/audit"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

// Audit is the measured gain of [Model.Predict] over a baseline, on one batch.
type Audit struct {
	// Measure is "accuracy", for a Gain in points, or "rmse", for a Gain by which the RMSE falls.
	Measure string  `json:"measure"`
	Gain    float64 `json:"gain"`
	// Low and High bound a 90% interval. Without labels they are the least and the most that is possible.
	Low     float64 `json:"low"`
	High    float64 `json:"high"`
	Summary string  `json:"summary"`

	// Rows counts the points that are audited, Differing those on which the predictions differ, and
	// Labeled the labels that told them apart.
	Rows      int `json:"rows"`
	Differing int `json:"differing"`
	Labeled   int `json:"labeled"`
	// Excluded counts the points that are not audited because the fit had their labels.
	Excluded int `json:"excluded"`
	// Next lists the points whose labels would narrow the interval, from 0. Label them in this order.
	Next []int `json:"-"`
}

func (a Audit) String() string { return a.Summary }

// Audit compares Predict with a baseline on any batch of the target's domain. Call it without labels,
// label some of the points that are Next, and call it again with those as the batch's Labels or Values. Another
// round narrows the interval. Labels that were chosen in another way must be a random sample.
//
// The baseline holds the class or value that your own model gives each point. If it is nil, that of a
// linear model and a forest takes its place, which are trained on the source as it is and on any labels that the fit
// had.
func (m *Model) Audit(ctx context.Context, batch Sample, baseline []float64) (Audit, error) {
	f, p, err := m.open(batch, TargetSide)
	if err != nil {
		return Audit{}, err
	}
	b, err := audit.New(p, f.target(), baseline, m.config.Regression)
	if err == nil {
		err = f.answer(ctx, &b, p, m.config)
	}
	if err != nil {
		return Audit{}, err
	}
	r := b.Measure()
	a := wording.Audit{
		Regression: b.Regression, Gain: r.Gain, Low: r.Low, High: r.High, Labeled: r.Labeled, Left: r.Left,
		Rows: len(rows.Positive(b.Shares)), Differing: len(b.Differing()), Excluded: b.Excluded,
	}
	return Audit{
		Measure: m.config.measure(), Gain: a.Gain, Low: a.Low, High: a.High, Summary: a.String(),
		Rows: a.Rows, Differing: a.Differing, Labeled: a.Labeled, Excluded: a.Excluded, Next: b.Next(),
	}, nil
}

// answer gives a batch our predictions and, if it has none, the baseline's.
func (f *fitted) answer(ctx context.Context, b *audit.Batch, p points.Set, config Config) (err error) {
	if config.Regression {
		b.Ours, err = f.values.Adapted(ctx, p)
		if err == nil && b.Theirs == nil {
			b.Theirs, _, err = f.values.Unadapted(ctx, p)
		}
		return err
	}
	probabilities, err := f.classes.Classify(ctx, p)
	if err != nil {
		return err
	}
	b.Ours = assess.Numbers(classify.Likeliest(probabilities))
	for i, class := range b.Ours {
		b.Confidence = append(b.Confidence, probabilities.At(i, int(class)))
	}
	if b.Theirs != nil {
		return nil
	}
	theirs, err := f.classes.Rival(ctx, p)
	if err == nil {
		b.Theirs = assess.Numbers(classify.Likeliest(classify.Mix(theirs[0], theirs[1], 0.5)))
	}
	return err
}
