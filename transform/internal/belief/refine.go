package belief

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/novelty"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Refine infers the target's classes, and returns the problem that follows them. With drop, points that are
// like no class of the source get no mass.
func Refine(ctx context.Context, p transport.Problem,
	s transport.Settings, drop bool) (transport.Problem, Beliefs, error) {
	var (
		inferring = phase.Opaque(ctx, "inferring classes")
		detector  *novelty.Detector
		unknown   []int
		r         infer.Result
	)
	// Few targets have unknown groups, so inference need not wait for them.
	err := parallel.Do(func() (err error) {
		detector, unknown, err = findForeign(inferring, p, s)
		return err
	}, func() (err error) {
		r, err = infer.Classes(inferring, p.Pair, p.Classes)
		return err
	})
	if err != nil {
		return p, Beliefs{}, err
	}
	added := slices.ContainsFunc(p.Pair.Target.Raw.Labels, p.Classes.Added)
	if unknown != nil {
		without, err := inferWithout(inferring, p, unknown)
		switch {
		case err != nil:
			return p, Beliefs{}, err
		case !added && lacksAClass(p, without.Probabilities, unknown):
			unknown = nil // Those points may be just that class, which has moved farther than the others.
		default:
			const note = "%d target rows are like no class of the source, and did not steer the alignment"
			r = without
			r.Notes = append(r.Notes, fmt.Sprintf(note, len(unknown)))
		}
	}
	guide := transport.Guide{Classes: classify.Likeliest(r.Probabilities), Unknown: unknown, Fits: r.Fits}
	p, err = s.JoinDomains(ctx, p, guide)
	if err != nil {
		return p, Beliefs{}, err
	}
	b, err := Form(inferring, p, Sample{p.Pair.Target.Raw, r, p.Pair.CommonScaler()}, s.ClassShares != nil)
	if err != nil {
		return p, b, err
	}
	p, err = p.Refine(b.Probabilities, unknown, drop)
	if !added && p.Pair.Settings.Common && p.SourceDomains.Domains == nil && p.TargetDomains.Domains == nil {
		b.detector = detector
	}
	return p, b, err
}

// inferWithout infers the target's classes as if some of its points had no weight.
func inferWithout(ctx context.Context, p transport.Problem, unknown []int) (_ infer.Result, err error) {
	p.Pair.Target, err = geometry.NewSide(p.Pair.Target.Raw.Without(unknown), p.Pair.Target.Scaling)
	if err != nil {
		return infer.Result{}, err
	}
	return infer.Classes(ctx, p.Pair, p.Classes)
}

// lacksAClass reports whether a class of the source is absent from the target's other points.
func lacksAClass(p transport.Problem, probabilities *mat.Dense, unknown []int) bool {
	known := p.Pair.Target.Raw.Without(unknown)
	likeliest := classify.Masses(classify.Likeliest(probabilities), known.Shares, p.Classes.Count())
	return labels.Absent(p.Classes.Mass, likeliest, known) != nil
}

// findForeign returns a detector, and the rows of the target's groups that are like no class of the
// source. Stray points are too few to steer anything.
func findForeign(ctx context.Context, p transport.Problem, s transport.Settings) (*novelty.Detector, []int, error) {
	p, err := s.JoinDomains(ctx, p, transport.Guide{})
	if err != nil {
		return nil, nil, err
	}
	source, scaled := p.Pair.InCommon()
	target := p.Pair.Target.Raw.With(scaled)
	target.Labels = slices.Clone(target.Labels)
	for _, j := range rows.Where(target.Labels, p.Classes.Added) {
		target.Labels[j] = -1 // Named or not, such a group must not steer the alignment.
	}
	detector, err := novelty.New(ctx, p.Pair.Source.Raw.With(source), target, space.Scaler{})
	if err != nil || !detector.AnyForeign() {
		return detector, nil, err
	}
	scores, err := detector.Scores(ctx, scaled)
	return detector, foreign(scores, target), err
}

// foreign lists the points whose group is, other than those of known class or without a share.
func foreign(scores []novelty.Score, p points.Set) []int {
	return rows.Where(rows.All(len(scores)), func(j int) bool {
		return scores[j].Foreign && p.Shares[j] > 0 && (p.Labels == nil || p.Labels[j] < 0)
	})
}
