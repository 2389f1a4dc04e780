package transform

import (
	"context"
	"slices"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/regress"
)

// UpdateOption changes what Update does.
type UpdateOption int

// WithLabels has Update read the batch's labels, although the model is not SemiSupervised. The new one then is.
const WithLabels UpdateOption = 1

// Update returns a model for a new batch of the target, and leaves this one as it is. It fits this model's source and
// settings to the batch, which lacks what the fitted target did unless it has a Lacking of its own.
//
// A SemiSupervised model reads the batch's labels, and keeps those that it has: their points are shifted and scaled as
// the target has been since, and follow the batch's own in the new target.
//
// If both the fitted target and the batch have Domains, and the batch brings no labels, it instead adds the new
// domains, whose numbers must follow on from the known ones. Each is shifted and scaled onto the fitted target, and
// nothing else changes: points of the known domains get the results that they got.
func (m *Model) Update(ctx context.Context, batch Sample, options ...UpdateOption) (*Model, error) {
	f, err := m.usable()
	if err != nil {
		return nil, err
	}
	if !m.config.SemiSupervised && !slices.Contains(options, WithLabels) {
		batch.Labels, batch.Values = nil, nil
	}
	updated := NewModel(m.config)
	if f.target().Domains != nil && batch.Domains != nil && !batch.Answered() {
		f, err = m.addDomains(ctx, batch)
		updated.fitted.Store(f)
	} else {
		err = updated.refit(ctx, f, batch)
	}
	if err != nil {
		return nil, err
	}
	return updated, nil
}

// refit fits another fit's source to a batch.
func (m *Model) refit(ctx context.Context, f *fitted, batch Sample) (err error) {
	if batch.Lacking == nil {
		batch.Lacking = f.target().Lacking
	}
	if f.target().Answered() != nil {
		batch, err = f.carryLabels(ctx, batch, m.config)
	}
	if err != nil {
		return err
	}
	m.config.SemiSupervised = batch.Answered()
	source := f.unaligned(SourceSide)
	source.Matrix = source.Observed()
	next, err := fit(ctx, sampleOf(source), batch, m.config)
	if err != nil {
		return err
	}
	if f.sampled(SourceSide) {
		next.found.Censuses[SourceSide] = f.found.Censuses[SourceSide]
		next.found.Gaps[SourceSide] = f.found.Gaps[SourceSide]
	}
	m.fitted.Store(next)
	return nil
}

// carryLabels returns a batch with the fitted target's labeled points.
func (f *fitted) carryLabels(ctx context.Context, batch Sample, config Config) (Sample, error) {
	p, err := batch.check("target", config)
	if err == nil {
		p, err = p.WithShares(p.Weights)
	}
	if err == nil {
		err = checkDim(p, f.target().Dim())
	}
	if err != nil {
		return batch, err
	}
	given := p.Clone()
	geometry.Gaps{Fills: space.Mean(f.unaligned(TargetSide).Matrix, f.target().Shares)}.Fill(&p)
	given, carried := labels.Transfer(given, f.unaligned(TargetSide))
	if carried == nil {
		return sampleOf(given), nil
	}
	// They join the batch's largest domain.
	like := p.Subset(p.Weighted())
	if p.Domains != nil {
		members := domains.Split(p, slices.Max(p.Domains)+1)
		like = p.Subset(slices.MaxFunc(members, func(a, b []int) int { return len(a) - len(b) }))
	}
	like.Labels = nil
	a, err := f.addDomain(ctx, domains.Alignment{Coding: f.problem.Pair.Coding}, like.Ranked(), config)
	if err != nil {
		return batch, err
	}
	moved := a.Like(f.target().Subset(carried), 0)
	moved.Matrix = moved.Observed()
	if !config.Impute {
		space.Fill(moved.Matrix, space.Mean(like.Matrix, like.Shares))
	}
	return sampleOf(labels.Append(given, moved, like.Domains)), nil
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
	next := newFitted(problem, f.plan, found)
	next.wholeTarget = f.wholeTarget
	return next, nil
}

// extend returns the target's alignment with the new domains among some points.
func (f *fitted) extend(ctx context.Context, p points.Set, config Config) (domains.Alignment, error) {
	a := f.problem.TargetDomains
	if a.Domains == nil {
		a = domains.Single(f.target(), f.problem.Pair.Coding, f.mapIn(DataSpace) == Quantile)
	}
	members, err := a.NewMembers(p)
	for k := 0; err == nil && k < len(members); k++ {
		a, err = f.addDomain(ctx, a, p.Subset(members[k]), config)
	}
	return a, err
}

// addDomain returns an alignment with one more domain, which takes some points onto the fitted target.
func (f *fitted) addDomain(ctx context.Context, a domains.Alignment,
	added points.Set, config Config) (domains.Alignment, error) {
	const sampleSize = 2000
	target := f.target()
	if config.Regression { // Its population must not pass for a shift.
		shift := func(to points.Set) space.Match { return regress.NewShift(f.source(), to, a.Coding).Match }
		return a.With(shift(target).After(shift(added).Inverse())), nil
	}
	if target.Labels = nil; f.classes.Probabilities == nil {
		return a.Extend(target, added), nil
	}
	// Nor must its class shares.
	target.Labels = classify.Likeliest(f.classes.Probabilities)
	inferred, err := infer.Draw(target, added, a.Coding, sampleSize, sampleSize)
	if err == nil {
		inferred, err = inferred.Infer(ctx, nil)
	}
	if err != nil {
		return a, err
	}
	added = inferred.Target
	added.Labels = classify.Likeliest(inferred.Result.Probabilities)
	return a.Extend(target, added), nil
}
