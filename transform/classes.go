package transform

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/belief"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/regress"
)

// TargetProbabilities classifies the fitted target points. Entry (j, c) is the share
// of point j's mass that comes from source points of class c or, after refinement, the
// probability of that class. Only that is calibrated. The source needs to have had labels.
//
// A saved model lacks the points that its fit left out of a sample, so after Load those need [Model.Predict].
func (m *Model) TargetProbabilities(ctx context.Context) (*mat.Dense, error) {
	f := m.fitted.Load()
	if f == nil {
		return nil, ErrNotFitted
	}
	if m.config.Regression {
		return nil, fmt.Errorf("%w: a regression has no classes", otari.ErrSettings)
	}
	probabilities, err := f.classes.Fitted(ctx)
	if err != nil {
		return nil, err
	}
	if !f.sampled(TargetSide) {
		return mat.DenseCopyOf(probabilities), nil
	}
	if f.wholeTarget.Matrix == nil {
		return nil, fmt.Errorf("%w: the model holds only a sample of its target, so use Predict", otari.ErrSettings)
	}
	whole, err := f.alignment(TargetSide).Apply(f.wholeTarget)
	if err != nil {
		return nil, err
	}
	all, err := f.classes.Classify(ctx, whole)
	if err != nil {
		return nil, err
	}
	for k, j := range f.found.Censuses[TargetSide].Rows {
		all.SetRow(j, probabilities.RawRowView(k))
	}
	classify.Pin(all, whole.Labels)
	return all, nil
}

// Suggest returns the count target points most worth labeling for a SemiSupervised fit, best
// first, or all that are left if those are fewer. They stand for many points whose class is in
// doubt. It takes account of any labels that the target has, and does not suggest those points or
// ones without weight. Of the settings it reads Categorical, Impute, ClassShares and Regression, under
// which the points are spread evenly over the predictions.
func Suggest(ctx context.Context, source, target Sample, config Config, count int) ([]int, error) {
	if count < 1 {
		return nil, &otari.RangeError{Setting: "rows", Value: float64(count), Min: 1, Max: math.Inf(1)}
	}
	config = Config{
		Categorical: config.Categorical, Impute: config.Impute, ClassShares: config.ClassShares,
		Regression: config.Regression, Refine: !config.Regression,
	}
	if count > suggestionSample/2 { // Labeled points can fill half of a sample.
		config.Sample = AllRows
	}
	in, err := prepare(ctx, source, target, config)
	if err != nil {
		return nil, err
	}
	chosen, err := suggest(ctx, in, config, count)
	for k, j := range chosen {
		chosen[k] = in.found.Censuses[TargetSide].Row(j)
	}
	return chosen, in.locate(err)
}

// suggestionSample is the number of a side's points that suggestions go by, unless more are wanted.
const suggestionSample = 5000

func suggest(ctx context.Context, in input, config Config, count int) ([]int, error) {
	p, err := in.pose(ctx, config)
	if err == nil {
		p, err = joinDomains(ctx, p, config)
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
	needed := min(count, y.Len()) + len(y.Labeled())
	sample, err := infer.Draw(p.Pair.Source.Raw, y, p.Pair.Coding, suggestionSample, max(suggestionSample, needed))
	if err == nil {
		sample, err = sample.Infer(ctx, config.ClassShares)
	}
	if err != nil {
		return nil, err
	}
	inferred := belief.Sample{Target: sample.Target, Result: sample.Result, Common: sample.Scaler()}
	b, err := belief.Form(ctx, p, inferred, config.ClassShares != nil)
	if err != nil {
		return nil, err
	}
	return sample.Suggest(ctx, b.Probabilities, count)
}
