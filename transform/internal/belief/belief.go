// Package belief holds a fit's beliefs: the probabilities of the target's classes. [Refine] forms them from
// inference, the ordinary model and any labels. A [Predictor] carries them to new points, and judges them.
package belief

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/novelty"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/transport"
	"github.com/go-otari/otari/transform/internal/trust"
)

// Beliefs are the class probabilities of a target's points, and what they were mixed from. A plain fit has none.
type Beliefs struct {
	Probabilities, Inferred *mat.Dense
	Mixture                 trust.Mixture
	// These are what the target's labels have taught, if it has any.
	Stack      stack.Stack
	Validation assess.Validation
	// Notes say how they were formed.
	Notes []string

	// These, if not nil, are what a Predictor would otherwise train again.
	ordinary *baseline.Model
	learners *stack.Learners
	detector *novelty.Detector
}

// Form mixes a sample's inferred probabilities with the ordinary model's, and then learns from any labels. The
// sample is the problem's target, or a part of it. Given shares are the problem's, and are kept.
func Form(ctx context.Context, p transport.Problem, s Sample, givenShares bool) (Beliefs, error) {
	var (
		data, given = trainingData(p), p.TargetDomains.Undo(s.Target)
		model       baseline.Model
		reliability float64
		shares      []float64
	)
	err := parallel.Do(func() (err error) {
		model, err = data.Train(ctx, data.Source)
		return err
	}, func() (err error) {
		reliability, err = data.Reliability(ctx, data.Source)
		return err
	})
	if err != nil {
		return Beliefs{}, err
	}
	if givenShares {
		shares = p.Classes.Shares()
	}
	b, ordinary := Beliefs{Notes: s.Notes, ordinary: &model}, model.Probabilities(given.Matrix)
	b.Mixture = trust.New(model.Shares, reliability, ordinary, s.Target.Shares, shares)
	b.Inferred = b.Mixture.Temper(s.Probabilities)
	b.Mixture.Trusts, err = b.Mixture.Weigh(ctx, trust.Evidence{
		Source: data.Source, Target: given, Scaler: s.Common, Inferred: b.Inferred, Ordinary: ordinary,
		SourceDomains: domains.Split(data.Source, len(p.SourceDomains.Domains)),
		TargetDomains: domains.Split(given, len(p.TargetDomains.Domains)),
	})
	if err != nil {
		return b, err
	}
	b.Probabilities = b.Mixture.Mix(s.Target, b.Inferred, ordinary)
	if _, labeled := s.Target.Known(); labeled {
		err = b.learn(ctx, data, stack.Evidence{
			Start:  stack.Start{Points: s.Target, Mixture: b.Mixture, Inferred: b.Inferred, Ordinary: ordinary},
			Scaler: s.Common, Agreement: s.Agreement, SourceShares: model.Shares, Shares: shares,
		})
	}
	classify.Pin(b.Probabilities, s.Target.Labels)
	classify.Pin(b.Inferred, s.Target.Labels)
	return b, err
}

// Sample is some target points, what was inferred of them, and a scaler for both sides.
type Sample struct {
	Target points.Set
	infer.Result
	Common space.Scaler
}

// learn replaces the beliefs by those that a stack makes of them.
func (b *Beliefs) learn(ctx context.Context, data stack.Data, e stack.Evidence) error {
	r, err := stack.Fit(ctx, data, e)
	if err != nil {
		return err
	}
	b.Stack, b.learners, b.Inferred, b.Probabilities = r.Stack, &r.Learners, r.Inferred, r.Probabilities
	if r.Note != "" {
		b.Notes = append(b.Notes, r.Note)
	}
	if h := r.HeldOut; h.Classes != nil {
		judged := assess.Judged{Believed: h.Probabilities, Shares: h.Counts, Theirs: h.Pooled}
		b.Validation = assess.Validate(judged, h.Classes)
	}
	return nil
}

// Mixed reports whether the probabilities started from the ordinary model's.
func (b Beliefs) Mixed() bool { return b.Mixture.Trusts != nil }

// stacked reports whether they have learned from the target's labels.
func (b Beliefs) stacked() bool { return b.Stack.Labels > 0 }

// Moving returns the chance that one of the target's points is mapped back.
func (b Beliefs) Moving(p points.Set, j int) float64 {
	return max(trust.Moving(b.Mixture.Of(p, j)), b.Stack.Moving)
}

// trainingData returns the source as a user would train on it: with its domains neither aligned nor weighted.
func trainingData(p transport.Problem) stack.Data {
	source := p.SourceDomains.Undo(p.Pair.Source.Raw)
	source, _ = source.WithShares(source.Weights) // The fit has checked them.
	count := max(p.Classes.Count(), slices.Max(append([]int{-1}, source.Labels...))+1)
	task := baseline.Task{Coding: p.Pair.Coding, Classes: count}
	return stack.Data{Task: task, Source: source, Alignment: p.TargetDomains}
}
