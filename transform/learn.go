package transform

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/transport"
)

// learn replaces the beliefs by those that a stack makes of them.
func (b *beliefs) learn(ctx context.Context, data stack.Data, e stack.Evidence) error {
	r, err := stack.Fit(ctx, data, e)
	if err != nil {
		return err
	}
	b.stack, b.learners, b.inferred, b.probabilities = r.Stack, &r.Learners, r.Inferred, r.Probabilities
	b.note = r.Note
	if h := r.HeldOut; h.Classes != nil {
		b.validation = assess.Validate(assess.Judged{Believed: h.Probabilities, Shares: h.Counts, Theirs: h.Pooled}, h.Classes)
	}
	return nil
}

// trainingData returns what the problem's learners are trained on.
func trainingData(p transport.Problem) stack.Data {
	source := givenSource(p)
	task := baseline.Task{Coding: p.Pair.Coding, Classes: max(p.Classes.Count(), slices.Max(append([]int{-1}, source.Labels...))+1)}
	return stack.Data{Task: task, Source: source, Alignment: p.TargetDomains}
}

// stacked reports whether the fit has learned from the target's labels.
func (f *fitted) stacked() bool { return f.found.stack.Labels > 0 }

// learners returns the trained members of its stack.
func (f *fitted) learners(ctx context.Context) (stack.Learners, error) {
	if f.found.learners != nil {
		return *f.found.learners, nil
	}
	return f.taught.Get(ctx, func() (stack.Learners, error) {
		return f.found.stack.Train(ctx, trainingData(f.problem), f.target())
	})
}

// rival returns what a user without this library would make of aligned target points: the probabilities of the
// ordinary model's two learners, given any labels that the fit had.
func (f *fitted) rival(ctx context.Context, p points.Set) (tables [2]*mat.Dense, _ error) {
	if f.stacked() {
		learners, err := f.learners(ctx)
		if err != nil {
			return tables, err
		}
		return learners.Pooled(p), nil
	}
	ordinary, err := f.baseline(ctx)
	if err != nil {
		return tables, err
	}
	return ordinary.Each(f.problem.TargetDomains.Undo(p).Matrix), nil
}
