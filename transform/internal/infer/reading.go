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

// reading is the target as an account sees it.
type reading struct {
	probabilities *mat.Dense // as if all classes were equally common
	distance      float64    // from the source; see labeler.distance
}

// read returns the reading of an account that has moved the problem's target. Shrinking it
// onto one class must not pass for a good fit, so distances count at its usual size.
func (l *labeler) read(ctx context.Context, p Problem, moved Domain, probabilities *mat.Dense) (reading, error) {
	distance, err := l.distance(ctx, moved, probabilities)
	return reading{probabilities, distance * math.Exp(logSize(l.undoShift(p.Target, l.expected(p)))-logSize(moved))}, err
}

// misfit returns what a distance has beyond that of a perfect account, give or take chance.
func misfit(distance float64) float64 { return max(distance-0.9, 0.05) }

// distance returns how far a target's points lie from the source's points of their
// classes, in units of those classes' own gaps. It is about 1 if the shift is undone.
func (l *labeler) distance(ctx context.Context, target Domain, probabilities *mat.Dense) (float64, error) {
	sample := Domain{target.Points, target.Shares, classify.Likeliest(probabilities)}.sample()
	reach, err := classify.Reach(ctx, l.placed, l.source.Classes, l.place(sample.Points), sample.Classes)
	least := 0.01*l.size + 1e-9 // Repeated points have no gaps.
	return (kernel.Inner(reach, sample.Shares) + least) / (kernel.Inner(rows.Pick(l.gaps, sample.Classes), sample.Shares) + least), err
}

// logSize returns the mean logarithm of the features' deviations.
func logSize(d Domain) (mean float64) {
	_, deviations := space.Moments(d.Points, d.Shares)
	for _, deviation := range deviations {
		mean += math.Log(deviation+1e-9) / float64(len(deviations))
	}
	return mean
}
