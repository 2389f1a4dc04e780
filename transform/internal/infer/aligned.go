package infer

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// aligned assumes that each feature was shifted and scaled, and that the class shares can
// be anything. Far from the source's they can be out of reach, so if the target seems
// to have such shares it also starts from those, and takes that end if it fits better
// and lies within the source.
func aligned(ctx context.Context, l *labeler, p Problem) (reading, error) {
	const far = 0.4 // part of the rows that would have to change class
	usual, err := l.alternate(ctx, p, l.expected(p), 0)
	if err != nil || p.Shares != nil {
		return usual, err
	}
	seeming := space.Mean(classify.Sharpen(l.unshifted), p.Target.Shares)
	if floats.Distance(seeming, l.shares, 1)/2 < far {
		return usual, nil
	}
	other, err := l.alternate(ctx, p, mix(seeming, space.Equal(p.Count), 0.5), 0)
	if other.distance < min(usual.distance, 1+near) {
		return other, err
	}
	return usual, err
}

// alignedNearShares is like aligned, but keeps the class shares halfway to the source's.
func alignedNearShares(ctx context.Context, l *labeler, p Problem) (reading, error) {
	return l.alternate(ctx, p, l.expected(p), 0.5)
}

// alternate estimates the shift and the class shares in turn, since either can pass for the
// other. Estimates are pulled toward the source's shares by a part. Known shares stay.
func (l *labeler) alternate(ctx context.Context, p Problem, shares []float64, pull float64) (reading, error) {
	var (
		target        Domain
		probabilities *mat.Dense
	)
	for range rounds {
		target = l.undoShift(p.Target, shares)
		unsmoothed, err := l.label(ctx, target, probabilities)
		if err != nil {
			return reading{}, err
		}
		if probabilities = l.smooth(unsmoothed, 1); p.Shares == nil {
			shares = mix(estimateShares(probabilities, target.Shares, shares), l.shares, pull)
		}
		if pull > 0 {
			balance(probabilities, target.Shares, shares)
		}
	}
	return l.read(ctx, p, target, probabilities)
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
