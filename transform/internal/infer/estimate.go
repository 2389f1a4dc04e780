package infer

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// estimate is the target as an account sees it.
type estimate struct {
	probabilities *mat.Dense // as if all classes were equally common
	distance      float64    // from the source; see classifier.distance
}

// estimateOf returns the estimate of an account that has moved the task's target. Shrinking it
// onto one class must not pass for a good fit, so distances count at its usual size.
func (c *classifier) estimateOf(ctx context.Context, t task, moved side, probabilities *mat.Dense) (estimate, error) {
	distance, err := c.distance(ctx, moved, probabilities)
	return estimate{probabilities, distance * math.Exp(logSize(c.undoShift(t.target, c.expected(t)))-logSize(moved))}, err
}

// misfit returns what a distance has beyond that of a perfect account, give or take chance.
func misfit(distance float64) float64 { return max(distance-perfectDistance, leastMisfit) }

// distance returns how far a target's points lie from the source's points of their
// classes, in units of those classes' own gaps. It is about 1 if the shift is undone.
func (c *classifier) distance(ctx context.Context, target side, probabilities *mat.Dense) (float64, error) {
	sample := side{target.points, target.shares, classify.Likeliest(probabilities)}.sample()
	reach, err := classify.Reach(ctx, c.placed, c.source.classes, c.place(sample.points), sample.classes)
	least := 0.01*c.size + 1e-9 // Repeated points have no gaps.
	return (kernel.Inner(reach, sample.shares) + least) / (kernel.Inner(rows.Pick(c.gaps, sample.classes), sample.shares) + least), err
}

// logSize returns the mean logarithm of the features' deviations.
func logSize(s side) (mean float64) {
	_, deviations := space.Moments(s.points, s.shares)
	for _, deviation := range deviations {
		mean += math.Log(deviation+1e-9) / float64(len(deviations))
	}
	return mean
}
