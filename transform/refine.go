package transform

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/infer"
	"github.com/go-otari/otari/otari"
)

// These were chosen on the digits and Office data; see docs/adaptation.md.
const (
	refineRounds = 6
	classWeight  = 6 // of the class term, in deviations of the cost
)

// newGuide returns what steers refinement, or nil without it, and the class term with
// any shares that the guide estimated.
func newGuide(ctx context.Context, g *geometry, term classTerm, config Config) (guide *infer.Guide, weighted classTerm, notes []string, err error) {
	if !config.refines() {
		return nil, term, nil, nil
	}
	if config.SemiSupervised {
		if err := g.target.raw.checkKnown(term.mass); err != nil {
			return nil, term, nil, err
		}
	}
	guide, err = infer.NewGuide(ctx, infer.Problem{
		Source: g.source.forInference(), Target: g.target.forInference(),
		Classes: term.classes, Count: term.count(), Apart: g.source.origin != nil,
	})
	if err != nil {
		return nil, term, nil, err
	}
	if guide.Shares == nil || config.ClassShares != nil {
		return guide, term, guide.Notes, nil
	}
	weighted, err = term.withShares(guide.Shares)
	return guide, weighted, append(guide.Notes, fmt.Sprintf("class shares estimated from those votes: %.2f", guide.Shares)), err
}

func (d *domain) forInference() infer.Domain {
	return infer.Domain{Points: d.scaled.matrix(), Shares: d.shares, Labels: d.raw.labels}
}

// checkKnown refuses target labels that the source's classes, of the given masses, cannot serve.
func (p *points) checkKnown(masses []float64) error {
	if len(p.labeled()) == 0 {
		return p.fault(-1, -1, fmt.Errorf("%w: no row has one", ErrLabels))
	}
	if j := slices.IndexFunc(p.labels, func(c int) bool { return c >= len(masses) || c >= 0 && masses[c] == 0 }); j >= 0 {
		return p.fault(j, -1, fmt.Errorf("%w: the source has no row of this class", ErrLabels))
	}
	return nil
}

// refine solves in rounds. It keeps a field, which holds the likely class shares at
// each target point, and discounts the cost from each class where its share is high.
func refine(ctx context.Context, p problem, guide *infer.Guide, final otari.Settings) (*fitted, error) {
	deviation, span := p.costSpread()
	field, start := guide.Start(), (*otari.Plan)(nil)
	for round := 1; ; round++ {
		settings, last := final, round == refineRounds
		if !last && settings.Tolerance >= 0 {
			settings.Tolerance = max(settings.Tolerance, 0.03) // These plans only guide the next.
		}
		p.term.discounts = discounts(field, p.target.raw, p.term.count(), deviation, span)
		f, err := p.solve(ctx, settings, start)
		if err != nil {
			return nil, err
		}
		shares, err := classShares(ctx, f.plan, p.term.classes, p.term.count())
		if err != nil {
			return nil, err
		}
		if last {
			for c, discounts := range p.term.discounts {
				for _, j := range p.target.rows {
					f.discounted += p.target.shares[j] * shares.At(j, c) * discounts[j]
				}
			}
			return f, nil
		}
		field, start = guide.Field(shares), f.plan
	}
}

// discounts returns the class term for a field, which may be nil. The costs have the
// given deviation and span.
func discounts(field *mat.Dense, target *points, classes int, deviation, span float64) [][]float64 {
	known := target.labels
	if field == nil && known == nil {
		return nil
	}
	discounts := make([][]float64, classes)
	for c := range discounts {
		discounts[c] = make([]float64, target.count)
		for j := range discounts[c] {
			if known != nil && known[j] >= 0 {
				if known[j] != c {
					discounts[c][j] = -20 * (span + classWeight*deviation) // More than any rearrangement saves.
				}
			} else if field != nil {
				discounts[c][j] = classWeight * deviation * math.Sqrt(field.At(j, c)+0.001)
			}
		}
	}
	return discounts
}
