package infer

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/space"
)

// aligned returns the account that each feature was shifted and scaled. Other class
// shares would pass for such a shift, so it estimates both in turn. The estimated shares
// are pulled toward the source's by the given part. Known ones replace them.
func aligned(pull float64) func(context.Context, *labeler, Problem) (reading, error) {
	return func(ctx context.Context, l *labeler, p Problem) (r reading, err error) {
		shares := l.expected(p)
		for range rounds {
			target := l.undoShift(p.Target, shares)
			unsmoothed, err := l.label(ctx, target, r.probabilities)
			if err != nil {
				return r, err
			}
			r = reading{l.smooth(unsmoothed, 1), target.Points}
			if p.Shares == nil {
				shares = estimateShares(r.probabilities, target.Shares, shares)
				floats.Scale(1-pull, shares)
				floats.AddScaled(shares, pull, l.shares)
			}
			if pull > 0 {
				balance(r.probabilities, target.Shares, shares)
			}
		}
		return r, nil
	}
}

// expected returns the target's class shares if they are known, or else the source's.
func (l *labeler) expected(p Problem) []float64 {
	if p.Shares != nil {
		return p.Shares
	}
	return l.shares
}

// undoShift gives the target the means and deviations that the source would have with
// the given class shares.
func (l *labeler) undoShift(target Domain, shares []float64) Domain {
	match := space.NewMatch(target.Points, target.Shares, l.source.Points, l.source.reweighted(shares), space.Floor)
	target.Points = match.Apply(target.Points)
	return target
}
