package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/classify"
)

// near is how far beyond the source's own gaps a target may lie and still be within it.
const near = 0.3

// average returns the mean probabilities of the accounts' readings, weighted by their
// evidence. The first is that of no shift.
func average(l *labeler, p Problem, accounts []account, readings []reading) (mean *mat.Dense, weights []float64, note string) {
	best := slices.MinFunc(readings[1:], func(a, b reading) int { return cmp.Compare(a.distance, b.distance) })
	logs := mat.NewDense(1, len(readings), nil)
	for k, r := range readings {
		prior := accounts[k].prior
		if k == 0 {
			shares := classify.Masses(classify.Likeliest(r.probabilities), p.Target.Shares, p.Count)
			prior = l.trustDirect(prior, r.distance, best.distance, shares)
		}
		// An account is as good as it brings the target near the source. That says little
		// where classes overlap.
		logs.Set(0, k, math.Log(prior)-2*l.agreement*math.Log(misfit(r.distance))+evidence(r.probabilities, p.Target.Classes))
	}
	mean = mat.NewDense(len(p.Target.Shares), p.Count, nil)
	var parts []string
	weights = classify.Softmax(logs, 1).RawRowView(0)
	for k, weight := range weights {
		floats.AddScaled(mean.RawMatrix().Data, weight, readings[k].probabilities.RawMatrix().Data)
		parts = append(parts, fmt.Sprintf("%s %.0f%%", accounts[k].name, 100*weight))
	}
	return mean, weights, "accounts of the shift: " + strings.Join(parts, ", ")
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
