package transform

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/trust"
)

// Update returns a model for a new batch of the target, and leaves this one as it is. It fits this
// model's source and settings to the batch. A SemiSupervised model reads the batch's labels, and
// just refines, or for a regression does without, if it has none.
//
// If both the fitted target and the batch have Domains, it instead adds the new ones, whose numbers
// must follow on from the known ones. Each is shifted and scaled onto the fitted target, and nothing
// else changes: points of the known domains get the results that they got.
func (m *Model) Update(ctx context.Context, batch Sample) (*Model, error) {
	f, err := m.usable()
	if err != nil {
		return nil, err
	}
	updated := NewModel(m.config)
	if f.target().Domains != nil && batch.Domains != nil {
		f, err = m.addDomains(ctx, batch)
		updated.fitted.Store(f)
	} else {
		if m.config.SemiSupervised && (points.Set{Labels: batch.Labels, Values: batch.Values}).Answered() == nil {
			updated.config.SemiSupervised, updated.config.Refine = false, !m.config.Regression
		}
		batch.Lacking = f.target().Lacking
		err = updated.FitContext(ctx, f.sourceSample(m.config), batch)
	}
	if err != nil {
		return nil, err
	}
	return updated, nil
}

// sourceSample returns the source as it was given, with its gaps.
func (f *fitted) sourceSample(config Config) Sample {
	source, gaps := f.problem.SourceDomains.Undo(f.source()), f.found.sourceGaps
	source.Matrix = mat.DenseCopyOf(source.Observed())
	source.Matrix.Apply(func(_, k int, value float64) float64 {
		if source.Filled == nil && config.Impute && gaps.Counts[k] > 0 && value == gaps.Fills[k] {
			return math.NaN() // Earlier releases did not mark them.
		}
		return value
	}, source.Matrix)
	return sampleOf(source)
}

// addDomains returns the fit with the batch's new domains.
func (m *Model) addDomains(ctx context.Context, batch Sample) (*fitted, error) {
	f, p, err := m.read(batch, TargetSide, m.config.Impute)
	if err != nil {
		return nil, err
	}
	p.Name, p.Labels = "target", nil
	p, err = p.WithShares(p.Weights)
	if err != nil {
		return nil, err
	}
	f.found.targetGaps.Fill(&p)
	problem := f.problem
	p = p.Ranked()
	problem.TargetDomains, err = f.extend(ctx, p, m.config)
	if err != nil {
		return nil, err
	}
	found := f.found
	if f.mixed() {
		found.mixture.Trusts, err = f.extendTrusts(ctx, p, problem.TargetDomains)
	}
	if err != nil {
		return nil, err
	}
	return newFitted(problem, f.plan, found), nil
}

// extendTrusts returns the fit's trusts, and then those in the new domains among some points, which an alignment has.
func (f *fitted) extendTrusts(ctx context.Context, p points.Set, a domains.Alignment) ([]float64, error) {
	ordinary, err := f.baseline(ctx)
	if err != nil {
		return nil, err
	}
	trusts := slices.Clone(f.found.mixture.Trusts)
	if f.problem.TargetDomains.Domains == nil {
		trusts = slices.Repeat(trusts, f.target().Domains[0]+1)
	}
	for _, members := range domains.Split(p, len(a.Domains))[len(trusts):] {
		aligned, err := a.Apply(p.Subset(members))
		if err != nil {
			return nil, err
		}
		inferred, err := f.extendInferred(ctx, aligned, classify.Bounded(f.common().Apply(aligned.Matrix)))
		if err != nil {
			return nil, err
		}
		given := a.Undo(aligned)
		own, err := f.found.mixture.Weigh(ctx, trust.Evidence{
			Source: givenSource(f.problem), Target: given, Scaler: f.common(), Inferred: inferred, Ordinary: ordinary.Probabilities(given.Matrix),
		})
		if err != nil {
			return nil, err
		}
		trusts = append(trusts, own...)
	}
	return trusts, nil
}

// extend returns the target's alignment with the new domains among some points.
func (f *fitted) extend(ctx context.Context, p points.Set, config Config) (domains.Alignment, error) {
	const sampleSize = 2000
	a, target := f.problem.TargetDomains, f.target()
	if a.Domains == nil {
		a = domains.Single(target, f.problem.Pair.Coding, f.found.maps[DataSpace] == Quantile)
	}
	target.Labels = nil
	if f.found.probabilities != nil {
		target.Labels = classify.Likeliest(f.found.probabilities)
	}
	members, err := a.NewMembers(p)
	if err != nil {
		return a, err
	}
	for _, own := range members {
		added := p.Subset(own)
		if config.Regression { // Nor must its population.
			shift := func(to points.Set) space.Match { return regress.NewShift(f.source(), to, a.Coding).Match }
			a = a.With(shift(target).After(shift(added).Inverse()))
			continue
		}
		if target.Labels != nil { // Its class shares must not pass for a shift.
			inferred, err := infer.Draw(target, added, a.Coding, sampleSize, sampleSize)
			if err == nil {
				inferred, err = inferred.Infer(ctx, nil)
			}
			if err != nil {
				return a, err
			}
			added = inferred.Target
			added.Labels = classify.Likeliest(inferred.Result.Probabilities)
		}
		a = a.Extend(target, added)
	}
	return a, nil
}
