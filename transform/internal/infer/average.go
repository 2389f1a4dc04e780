package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// average returns the mean probabilities of the accounts' estimates, weighted by their
// evidence. The first is that of no shift.
func average(c *classifier, t task, accounts []account, estimates []estimate) (mean *mat.Dense, note string) {
	best := slices.MinFunc(estimates[1:], func(a, b estimate) int { return cmp.Compare(a.distance, b.distance) })
	logs := mat.NewDense(1, len(estimates), nil)
	for k, e := range estimates {
		prior := accounts[k].prior
		if k == 0 {
			shares := classify.Masses(classify.Likeliest(e.probabilities), t.target.shares, t.count)
			prior = c.trustDirect(prior, e.distance, best.distance, shares)
		}
		// An account is as good as it brings the target near the source. That says little
		// where classes overlap.
		logs.Set(0, k, math.Log(prior)-distanceWeight*c.agreement*math.Log(misfit(e.distance))+evidence(e.probabilities, t.target.classes))
	}
	mean = mat.NewDense(len(t.target.shares), t.count, nil)
	var parts []string
	for k, weight := range classify.Softmax(logs, 1).RawRowView(0) {
		floats.AddScaled(mean.RawMatrix().Data, weight, estimates[k].probabilities.RawMatrix().Data)
		parts = append(parts, fmt.Sprintf("%s %.0f%%", accounts[k].name, 100*weight))
	}
	return mean, "accounts of the shift: " + strings.Join(parts, ", ")
}

// evidence returns how well probabilities foresaw the known classes, as a tempered log-likelihood. Labels of one
// class would only favor the account that sees it everywhere.
func evidence(probabilities *mat.Dense, known []int) (sum float64) {
	labeled := rows.Labeled(known)
	for _, j := range labeled {
		sum += math.Log(probabilities.At(j, known[j]) + surprise)
	}
	return labelWeight * classify.Contrast(rows.Pick(known, labeled)) * sum
}

// trustDirect returns the prior of the account of no shift, in the light of the others, which
// can mistake other class shares for a shift. It takes that account's distance and class
// shares, and the best distance among the others.
func (c *classifier) trustDirect(prior, distance, best float64, shares []float64) float64 {
	// They are free to move the target, so they should fit better, not worse.
	// If they fit several times better there is a shift, however the classes overlap.
	ratio := misfit(best) / misfit(distance)
	prior *= math.Pow(max(ratio, 1)*min(clearShift*ratio, 1), steepness)
	// They can move a target of few classes onto any class, and fit as well. But one that
	// already lies within the source needs no moving.
	within, differ := math.Pow(near/max(distance-1, 0.1), steepness), min(floats.Distance(shares, c.shares, 1), 1)
	return prior + withinPrior*c.agreement*within*differ*differ
}
