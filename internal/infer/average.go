package infer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/classify"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/space"
)

// near is how far beyond the source's own gaps a target may lie and still be within it.
const near = 0.3

// average returns the mean probabilities of the accounts' readings, weighted by their
// evidence. The first is that of no shift.
func average(ctx context.Context, l *labeler, p Problem, accounts []account, readings []reading) (mean *mat.Dense, note string, err error) {
	distances, usual := make([]float64, len(readings)), logSize(l.undoShift(p.Target, l.expected(p)).Points, p.Target.Shares)
	for k, r := range readings {
		if distances[k], err = l.distance(ctx, r, p.Target.Shares); err != nil {
			return nil, "", err
		}
		if k > 0 { // Shrinking the target onto one class must not pass for a good fit.
			distances[k] /= math.Exp(logSize(r.points, p.Target.Shares) - usual)
		}
	}
	logs := mat.NewDense(1, len(readings), nil)
	for k, r := range readings {
		prior := accounts[k].prior
		if k == 0 {
			shares := classify.Masses(classify.Likeliest(r.probabilities), p.Target.Shares, p.Count)
			prior = l.trustDirect(prior, distances[0], slices.Min(distances[1:]), shares)
		}
		// An account is as good as it brings the target near the source. That says little
		// where classes overlap.
		logs.Set(0, k, math.Log(prior)-2*l.agreement*math.Log(misfit(distances[k]))+evidence(r.probabilities, p.Target.Classes))
	}
	mean = mat.NewDense(len(p.Target.Shares), p.Count, nil)
	var parts []string
	for k, weight := range classify.Softmax(logs, 1).RawRowView(0) {
		floats.AddScaled(mean.RawMatrix().Data, weight, readings[k].probabilities.RawMatrix().Data)
		parts = append(parts, fmt.Sprintf("%s %.0f%%", accounts[k].name, 100*weight))
	}
	return mean, "accounts of the shift: " + strings.Join(parts, ", "), nil
}

// trustDirect returns the prior of the account of no shift, in the light of the others, which
// can mistake other class shares for a shift. It takes that account's distance and class
// shares, and the best distance among the others.
func (l *labeler) trustDirect(prior, distance, best float64, shares []float64) float64 {
	// They are free to move the target, so they should fit better, not worse.
	// If they fit several times better there is a shift, however the classes overlap.
	ratio := misfit(best) / misfit(distance)
	prior *= math.Pow(max(ratio, 1)*min(3*ratio, 1), 4)
	// They can move a target of few classes onto any class, and fit as well. But one that
	// already lies within the source needs no moving.
	within, differ := math.Pow(near/max(distance-1, 0.1), 4), min(floats.Distance(shares, l.shares, 1), 1)
	return prior + 2*l.agreement*within*differ*differ
}

// misfit returns what a distance has beyond that of a perfect account, give or take chance.
func misfit(distance float64) float64 { return max(distance-0.9, 0.05) }

// distance returns how far a reading's points lie from the source's points of their
// classes, in units of the source's own gaps. It is about 1 if the shift is undone.
func (l *labeler) distance(ctx context.Context, r reading, shares []float64) (float64, error) {
	sample := Domain{r.points, shares, classify.Likeliest(r.probabilities)}.sample()
	reach, err := classify.Reach(ctx, l.placed, l.source.Classes, l.place(sample.Points), sample.Classes)
	least := 0.01*l.size + 1e-9 // Repeated points have no gaps.
	return (kernel.Inner(reach, sample.Shares) + least) / (l.gap + least), err
}

// logSize returns the mean logarithm of the features' deviations.
func logSize(points *mat.Dense, shares []float64) (mean float64) {
	_, deviations := space.Moments(points, shares)
	for _, deviation := range deviations {
		mean += math.Log(deviation+1e-9) / float64(len(deviations))
	}
	return mean
}
