package infer

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// direct assumes that nothing has shifted. Smoothing mends what a shift has broken,
// and only blurs a target that lies within the source, so that gets less.
func direct(ctx context.Context, c *classifier, t task) (estimate, error) {
	distance, err := c.distance(ctx, t.target, c.unshifted)
	if err != nil {
		return estimate{}, err
	}
	within := min(max(1-(distance-1)/near, 0), 1)
	e := estimate{probabilities: c.smooth(c.unshifted, 1-within*c.agreement)}
	e.distance, err = c.distance(ctx, t.target, e.probabilities)
	return e, err
}

// aligned assumes that each feature was shifted and scaled, and that the class shares can
// be anything. Far from the source's they can be out of reach, so if the target seems
// to have such shares it also starts from those, and takes that end if it fits better
// and lies within the source.
func aligned(ctx context.Context, c *classifier, t task) (estimate, error) {
	usual, err := c.alternate(ctx, t, c.expected(t), 0)
	if err != nil || t.shares != nil {
		return usual, err
	}
	seeming := space.Mean(classify.Sharpen(c.unshifted), t.target.shares)
	if floats.Distance(seeming, c.shares, 1)/2 < farShares {
		return usual, nil
	}
	other, err := c.alternate(ctx, t, mix(seeming, space.Equal(t.count), 0.5), 0)
	if other.distance < min(usual.distance, 1+near) {
		return other, err
	}
	return usual, err
}

// alignedNearShares is like aligned, but keeps the class shares halfway to the source's.
func alignedNearShares(ctx context.Context, c *classifier, t task) (estimate, error) {
	return c.alternate(ctx, t, c.expected(t), sharePull)
}

// alternate estimates the shift and the class shares in turn, since either can pass for the
// other. Estimates are pulled toward the source's shares by a part. Known shares stay.
func (c *classifier) alternate(ctx context.Context, t task, shares []float64, pull float64) (estimate, error) {
	var (
		target        side
		probabilities *mat.Dense
		found         classify.Neighbors
		searched      []float64 // the shares under which those were found
		err           error
	)
	for range rounds {
		target = c.undoShift(t.target, shares)
		if searched == nil || floats.Distance(shares, searched, 1)/2 > settledShares {
			if found, err = c.search(ctx, target); err != nil {
				return estimate{}, err
			}
			searched = shares
		}
		probabilities = c.smooth(c.label(found, target, probabilities), 1)
		if t.shares == nil {
			shares = mix(estimateShares(probabilities, target.shares, shares), c.shares, pull)
		}
		if pull > 0 {
			balance(probabilities, target.shares, shares)
		}
	}
	return c.estimateOf(ctx, t, target, probabilities)
}

// expected returns the target's class shares if they are known, or else the source's.
func (c *classifier) expected(t task) []float64 {
	if t.shares != nil {
		return t.shares
	}
	return c.shares
}

// undoShift gives the target the means and deviations that the source would have with
// the given class shares.
func (c *classifier) undoShift(target side, shares []float64) side {
	match := space.NewMatch(target.points, target.shares, c.source.points, c.source.reweighted(shares), space.Floor)
	target.points = match.Apply(target.points)
	return target
}
