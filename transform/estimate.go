package transform

import (
	"cmp"
	"context"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/infer"
)

// judged is the part of the target on which a fit is judged.
type judged struct {
	known    infer.Sample // with its inferred classes
	unknown  float64      // the share of the rest
	rows     int
	learners classify.Learners
}

func (f *fitted) sample(ctx context.Context, config Config) (judged, error) {
	return f.inferred.Get(ctx, func() (j judged, err error) {
		sample, err := f.drawn()
		if err != nil {
			return j, err
		}
		var unknown []int
		classified := func(unknown []int) (err error) {
			if f.found.probabilities != nil {
				j.known = sample.Without(unknown).Given(f.found.probabilities)
			} else {
				j.known, err = sample.Without(unknown).Infer(ctx, config.ClassShares)
			}
			return err
		}
		// Few targets have unknown groups, so inference need not wait for them.
		err = parallel.Do(func() error { return classified(nil) }, func() error {
			scores, err := f.novelty(ctx, f.common().Apply(sample.Target.Matrix))
			unknown = foreign(scores, sample.Target)
			return err
		}, func() (err error) {
			j.learners, err = f.learners(ctx)
			return err
		})
		if err == nil && unknown != nil {
			err = classified(unknown)
		}
		j.unknown, j.rows = rows.Sum(rows.Pick(sample.Target.Shares, unknown)), len(sample.Rows)
		return j, err
	})
}

// baseline compares the fit's classes with those of the learners.
func (f *fitted) baseline(ctx context.Context, j judged) (b assess.Baseline, err error) {
	ours := j.known.Result.Probabilities
	if f.found.probabilities == nil {
		ours, err = f.arrivals(ctx, j.known.Rows)
	}
	if err != nil {
		return b, err
	}
	return assess.CompareLearners(classify.Likeliest(ours), j.learners.Each(f.asGiven(j.known.Target)), j.known, j.unknown), nil
}

// estimate adds to the baseline how 1-NN on the mapped source compares with 1-NN on the tables as they were given.
func (f *fitted) estimate(ctx context.Context, config Config) (assess.Estimate, error) {
	return f.estimates[config.Space].Get(ctx, func() (e assess.Estimate, _ error) {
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
		e.Baseline, err = f.baseline(ctx, judged)
		return e, err
	})
}
