package transform

import (
	"context"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/regress"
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
		source := f.unaligned(SourceSide)
		source.Matrix, batch.Lacking = source.Observed(), f.target().Lacking
		err = updated.FitContext(ctx, sampleOf(source), batch)
	}
	if err != nil {
		return nil, err
	}
	return updated, nil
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
	f.found.Gaps[TargetSide].Fill(&p)
	problem := f.problem
	p = p.Ranked()
	problem.TargetDomains, err = f.extend(ctx, p, m.config)
	if err != nil {
		return nil, err
	}
	found := f.found
	if found.Beliefs.Mixed() {
		found.Beliefs.Mixture.Trusts, err = f.classes.ExtendTrusts(ctx, p, problem.TargetDomains)
	}
	if err != nil {
		return nil, err
	}
	return newFitted(problem, f.plan, found), nil
}

// extend returns the target's alignment with the new domains among some points.
func (f *fitted) extend(ctx context.Context, p points.Set, config Config) (domains.Alignment, error) {
	const sampleSize = 2000
	a, target := f.problem.TargetDomains, f.target()
	if a.Domains == nil {
		a = domains.Single(target, f.problem.Pair.Coding, f.mapIn(DataSpace) == Quantile)
	}
	target.Labels = nil
	if f.classes.Probabilities != nil {
		target.Labels = classify.Likeliest(f.classes.Probabilities)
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
