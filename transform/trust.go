package transform

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/transport"
	"github.com/go-otari/otari/transform/internal/trust"
)

// beliefs are the class probabilities of a target's points, and what they were mixed from.
type beliefs struct {
	probabilities, inferred *mat.Dense
	mixture                 trust.Mixture
	// These are what the target's labels have taught, if it has any.
	stack      stack.Stack
	validation assess.Validation
	note       string // on the stack
	// These, if not nil, are the models that would be trained on the problem. They are not saved.
	ordinary *baseline.Model
	learners *stack.Learners
}

// believe mixes inferred probabilities with the ordinary model's, and then learns from any labels. The probabilities
// are those of the problem's target, or of a sample of it.
func believe(ctx context.Context, p transport.Problem, common space.Scaler, target points.Set, r infer.Result, config Config) (b beliefs, err error) {
	data, given := trainingData(p), p.TargetDomains.Undo(target)
	var reliability float64
	err = parallel.Do(func() error {
		model, err := data.Train(ctx, data.Source)
		b.ordinary = &model
		return err
	}, func() (err error) {
		reliability, err = data.Reliability(ctx, data.Source)
		return err
	})
	if err != nil {
		return b, err
	}
	var known []float64
	if config.ClassShares != nil {
		known = p.Classes.Shares()
	}
	ordinary := b.ordinary.Probabilities(given.Matrix)
	b.mixture = trust.New(b.ordinary.Shares, reliability, ordinary, target.Shares, known)
	b.inferred = b.mixture.Temper(r.Probabilities)
	b.mixture.Trusts, err = b.mixture.Weigh(ctx, trust.Evidence{
		Source: data.Source, Target: given, Scaler: common, Inferred: b.inferred, Ordinary: ordinary,
		SourceDomains: domains.Split(data.Source, len(p.SourceDomains.Domains)),
		TargetDomains: domains.Split(given, len(p.TargetDomains.Domains)),
	})
	if err != nil {
		return b, err
	}
	b.probabilities = b.mixture.Mix(target, b.inferred, ordinary)
	if _, labeled := target.Known(); labeled {
		err = b.learn(ctx, data, stack.Evidence{
			Start:  stack.Start{Points: target, Mixture: b.mixture, Inferred: b.inferred, Ordinary: ordinary},
			Scaler: common, Agreement: r.Agreement, SourceShares: b.ordinary.Shares, Shares: known,
		})
	}
	classify.Pin(b.probabilities, target.Labels)
	classify.Pin(b.inferred, target.Labels)
	return b, err
}

// givenSource returns the source as a user would train on it: with its domains neither aligned nor weighted.
func givenSource(p transport.Problem) points.Set {
	source := p.SourceDomains.Undo(p.Pair.Source.Raw)
	source, _ = source.WithShares(source.Weights) // The fit has checked them.
	return source
}

// baseline returns the ordinary model.
func (f *fitted) baseline(ctx context.Context) (baseline.Model, error) {
	if f.found.ordinary != nil {
		return *f.found.ordinary, nil
	}
	return f.trained.Get(ctx, func() (baseline.Model, error) {
		data := trainingData(f.problem)
		return data.Train(ctx, data.Source)
	})
}

// refereeCorrection counts how many more of the ordinary model's learners give each target point its class once it is corrected.
func (f *fitted) refereeCorrection(ctx context.Context, p points.Set, corrected *mat.Dense) ([]int, error) {
	probabilities, _, err := f.classify(ctx, p)
	if err != nil {
		return nil, err
	}
	ordinary, err := f.baseline(ctx)
	if err != nil {
		return nil, err
	}
	classes := classify.Likeliest(probabilities)
	gains, before := ordinary.Right(corrected, classes), ordinary.Right(f.problem.TargetDomains.Undo(p).Matrix, classes)
	for i := range gains {
		gains[i] -= before[i]
	}
	return gains, nil
}

// mixed reports whether the fit's probabilities started from the ordinary model's.
func (f *fitted) mixed() bool { return f.found.mixture.Trusts != nil }

// partial reports whether points move only as far as the trust goes. A linear map is one for all points.
func (f *fitted) partial(s Space) bool {
	return f.mixed() && s == DataSpace && f.found.maps[s] != Linear
}

// trust returns the mean trust, and the part of the source's points that move.
func (f *fitted) trust(s Space) (mean, moved float64) {
	mean, moved = f.found.mixture.Overall(f.target())
	if !f.partial(s) {
		moved = 1
	}
	return mean, max(moved, f.found.stack.Moving)
}

// moving returns the chance that one of the target's points is mapped back.
func (f *fitted) moving(p points.Set, j int) float64 {
	return max(trust.Moving(f.found.mixture.Of(p, j)), f.found.stack.Moving)
}
