package transform

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// estimate is a verdict's figures, and the part of the target that they come from.
type estimate struct {
	assess.Estimate
	rows     []int
	believed *mat.Dense // their probabilities
}

// estimate compares the fit's classes with the ordinary model's, on a sample of the target.
func (f *fitted) estimate(ctx context.Context, config Config) (estimate, error) {
	e, err := f.estimated.Get(ctx, func() (e estimate, err error) {
		sample, err := f.drawn()
		if err != nil {
			return e, err
		}
		var judged assess.Judged
		var unknown []int
		err = parallel.Do(func() (err error) {
			judged, err = f.judge(ctx, sample, config)
			return err
		}, func() error {
			scores, err := f.novelty(ctx, f.common().Apply(sample.Target.Matrix))
			unknown = foreign(scores, sample.Target)
			return err
		})
		if err != nil {
			return e, err
		}
		// A group that the labels have named is unknown no longer.
		judged.Unknown = slices.DeleteFunc(unknown, func(j int) bool { return f.problem.Classes.Added(judged.Ours[j]) })
		e = estimate{assess.Compare(judged), sample.Rows, judged.Believed}
		e.TargetShares = space.Mean(e.believed, sample.Target.Shares)
		labeled, _ := givenSource(f.problem).Known()
		e.SourceShares = classify.Masses(labeled.Labels, labeled.Shares, len(e.TargetShares))
		e.Shifted = f.shifted(labeled, f.problem.TargetDomains.Undo(sample.Target))
		if f.found.probabilities != nil { // Refinement has seen the whole target.
			e.TargetShares, e.Absent = f.targetShares(), f.absent()
		} else {
			likeliest := classify.Masses(classify.Likeliest(e.believed), sample.Target.Shares, len(e.TargetShares))
			e.Absent = labels.Unlikely(labels.Absent(e.SourceShares, likeliest, sample.Target), e.SourceShares, e.TargetShares)
		}
		return e, nil
	})
	e.Trust, e.Moved = f.trust(config.Space)
	e.Refined = f.refined()
	return e, err
}

// judge returns what is believed and predicted of a sample's classes. A plain fit has yet to infer them.
func (f *fitted) judge(ctx context.Context, sample infer.Sample, config Config) (j assess.Judged, err error) {
	j = assess.Judged{Shares: sample.Target.Shares}
	if f.found.probabilities != nil {
		j.Believed = rows.Take(f.found.probabilities, sample.Rows)
		j.Ours = classify.Likeliest(j.Believed)
		if f.found.validation.Labels > 0 {
			target := f.target()
			j.Shares, j.Validation = sample.Target.Without(sample.Target.Labeled()).Shares, f.found.validation
			j.Labeled = rows.Sum(rows.Pick(target.Shares, target.Labeled()))
		}
		j.Theirs, err = f.rival(ctx, sample.Target)
		return j, err
	}
	sample, err = sample.Infer(ctx, config.ClassShares)
	if err != nil {
		return j, err
	}
	b, err := believe(ctx, f.problem, f.common(), sample.Target, sample.Result, config)
	if err != nil {
		return j, err
	}
	arrivals, err := f.arrivals(ctx, sample.Rows)
	if err != nil {
		return j, err
	}
	j.Believed, j.Ours = b.probabilities, classify.Likeliest(arrivals)
	j.Theirs = b.ordinary.Each(f.problem.TargetDomains.Undo(sample.Target).Matrix)
	return j, nil
}

// shifted returns the features in which points of the two sides differ most.
func (f *fitted) shifted(source, target points.Set) []int {
	const enough = 300
	scaled := func(p points.Set) space.Cloud {
		p = p.Draw(enough)
		return space.Cloud{Points: f.common().Apply(p.Matrix), Shares: p.Shares}
	}
	return assess.Shifted(scaled(source), scaled(target), f.units(ModelSpace).Features(source.Dim()))
}
