package trust

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// Between the halves of one table a score stays under 3, and between real pairs it is over 10.
const chanceScore, sureScore = 3, 6

// These were chosen on the reference tasks of docs/figures.md.
const (
	halfway    = 0.12 // the disagreement, in total variation, at which the trust is ½
	steepness  = 3    // the power by which its odds grow
	sizeWeight = 0.2  // of the gap's size beside the disagreement, for far from the source a model is only guessing
)

// These bound time.
const sampleSize, domainSampleSize = 600, 100

// Evidence is what two tables say about a shift between them.
type Evidence struct {
	// Source and Target are as they were given, and the Scaler puts both on one scale.
	Source, Target points.Set
	Scaler         space.Scaler
	// These list the points of each domain of a side, and are nil if it has only one.
	SourceDomains, TargetDomains [][]int
	// Inferred and Ordinary have a row for each point of the target.
	Inferred, Ordinary *mat.Dense
}

// Weigh returns the trust in each domain of the target.
func (m Mixture) Weigh(ctx context.Context, e Evidence) ([]float64, error) {
	sides, err := e.samples(ctx, sampleSize, e.Source, e.Target)
	if err != nil {
		return nil, err
	}
	whole, err := measure(ctx, sides[0], sides[1])
	if err != nil {
		return nil, err
	}
	start := m.start(e.Ordinary)
	trust := func(among []int, g gap) float64 {
		var disagreement float64
		for _, j := range among {
			disagreement += e.Target.Shares[j] * floats.Distance(e.Inferred.RawRowView(j), start.RawRowView(j), 1) / 2
		}
		disagreement /= rows.Sum(rows.Pick(e.Target.Shares, among))
		odds := math.Pow(math.Hypot(disagreement, sizeWeight*g.size)/halfway, steepness)
		return ramp(max(whole.score, g.score), chanceScore, sureScore) * (1 - 1/(1+odds))
	}
	trusts := slices.Repeat([]float64{trust(e.Target.Weighted(), whole)}, max(len(e.TargetDomains), 1))
	gaps, err := e.domainGaps(ctx)
	for k, g := range gaps {
		trusts[k] = trust(e.TargetDomains[k], g)
	}
	return trusts, err
}

// domainGaps measures how far each domain of the target that has points lies from the source. The whole target
// would hide a small one. A domain scores no more than it does against the likest of the source's own, which it may be.
func (e Evidence) domainGaps(ctx context.Context) (map[int]gap, error) {
	if e.TargetDomains == nil {
		return nil, nil
	}
	parts := []points.Set{e.Source}
	for _, members := range e.SourceDomains {
		if members != nil {
			parts = append(parts, e.Source.Subset(members))
		}
	}
	sources, err := e.samples(ctx, domainSampleSize, parts...)
	if err != nil {
		return nil, err
	}
	var means [][]float64
	for _, source := range sources {
		means = append(means, space.Mean(source.Points, source.Shares))
	}
	gaps, apart := map[int]gap{}, make([]float64, len(means))
	for _, k := range rows.Where(e.TargetDomains, func(members []int) bool { return members != nil }) {
		own, err := independent(ctx, e.Target.Subset(e.TargetDomains[k]), e.Scaler, domainSampleSize)
		if err != nil {
			return nil, err
		}
		center := space.Mean(own.Points, own.Shares)
		for at, mean := range means {
			apart[at] = floats.Distance(mean, center, 2)
		}
		g, errWhole := measure(ctx, sources[0], own)
		likest, err := measure(ctx, sources[floats.MinIdx(apart)], own)
		if err := cmp.Or(errWhole, err); err != nil {
			return nil, err
		}
		// Among many domains, one will score high by chance.
		g.score = min(g.score, likest.score) - math.Sqrt2*math.Log(float64(len(e.TargetDomains)))
		gaps[k] = g
	}
	return gaps, nil
}

// samples returns the independent points of some sets.
func (e Evidence) samples(ctx context.Context, limit int, sets ...points.Set) ([]space.Cloud, error) {
	clouds := make([]space.Cloud, len(sets))
	for k, set := range sets {
		var err error
		if clouds[k], err = independent(ctx, set, e.Scaler, limit); err != nil {
			return nil, err
		}
	}
	return clouds, nil
}
