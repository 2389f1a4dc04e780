package audit

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/internal/rows"
)

// level is how often the intervals of all rounds are to hold the true gain.
const level = 0.9

// Result is a gain in points of accuracy or, for a regression, a fall of the RMSE.
type Result struct {
	Gain, Low, High float64
	// Labeled counts the labels that it rests on, and Left the rows whose labels would add to them.
	Labeled, Left int
}

// Measure returns the gain of our predictions over theirs, on the whole batch.
func (b Batch) Measure() Result {
	population := b.population()
	labeled := rows.Pick(population, rows.Where(population, b.known))
	var r Result
	switch {
	case len(population) == 0:
	case b.Regression:
		r = b.rmse(population, labeled)
	default:
		r = b.accuracy(population, labeled)
	}
	r.Labeled, r.Left = len(labeled), len(population)-len(labeled)
	return r
}

// accuracy adds the wins less the losses among the labeled rows to those that are predicted for the rest.
func (b Batch) accuracy(population, labeled []int) Result {
	var wins, losses, seen, squares, rest, restSquares float64
	for _, i := range population {
		share := b.Shares[i]
		if !b.known(i) {
			rest, restSquares = rest+share, restSquares+share*share
			continue
		}
		seen, squares = seen+share, squares+share*share
		switch b.Truth[i] {
		case b.Ours[i]:
			wins += share
		case b.Theirs[i]:
			losses += share
		}
	}
	if labeled == nil {
		return Result{Low: -100 * rest, High: 100 * rest}
	}
	// Half a win and half a loss more keep the interval open when all labels side with one model.
	size := seen * seen / squares
	won, lost := (size*wins/seen+0.5)/(size+1), (size*losses/seen+0.5)/(size+1)
	mean := won - lost
	margin := quantile(size) * math.Sqrt((won+lost-mean*mean)*(rest*rest/(size+1)+restSquares))
	net, guess := wins-losses, rest*(wins-losses)/seen
	return Result{
		Gain: 100 * (net + guess),
		Low:  100 * (net + min(max(rest*mean-margin, -rest), guess)),
		High: 100 * (net + max(min(rest*mean+margin, rest), guess)),
	}
}

// rmse has an interval that holds both the jackknife's and the extrapolated one.
// The two RMSEs cannot be farther apart than the predictions are.
func (b Batch) rmse(population, labeled []int) Result {
	var bound, ours, theirs, seen float64
	for _, i := range population {
		bound = math.Hypot(bound, math.Sqrt(b.Shares[i])*(b.Ours[i]-b.Theirs[i]))
	}
	loss := func(predicted []float64, i int) float64 {
		off := predicted[i] - b.Truth[i]
		return b.Shares[i] * off * off
	}
	for _, i := range labeled {
		ours, theirs, seen = ours+loss(b.Ours, i), theirs+loss(b.Theirs, i), seen+b.Shares[i]
	}
	gain := func(ours, theirs, seen float64) float64 {
		return math.Sqrt(max(theirs, 0)/max(seen, 1e-300)) - math.Sqrt(max(ours, 0)/max(seen, 1e-300))
	}
	r, size := Result{Gain: min(max(gain(ours, theirs, seen), -bound), bound), Low: -bound, High: bound}, float64(len(labeled))
	if len(labeled) == len(population) {
		r.Low, r.High = r.Gain, r.Gain
	} else if len(labeled) > 2 {
		var without []float64
		for _, i := range labeled {
			without = append(without, gain(ours-loss(b.Ours, i), theirs-loss(b.Theirs, i), seen-b.Shares[i]))
		}
		margin := quantile(size-1) * math.Sqrt((size-1)*stat.PopVariance(without, nil)*max(1-seen, 0))
		low, high := b.extrapolated(population, labeled)
		r.Low, r.High = max(min(r.Gain-margin, low), -bound), min(max(r.Gain+margin, high), bound)
	}
	return r
}

// quantile returns the half width of an interval in standard errors, given about the number of labels. A user may look
// after each round and stop at the first clear result, so the level has to hold for all rounds together. The chance of
// some miss grows with the logarithm of the labels, so each doubling of them gets a smaller part of it. By simulation,
// this holds for rounds of ten labels or more.
func quantile(freedom float64) float64 {
	const first, part = 10, 0.3 // labels, and the part of the misses that they may have
	doublings := math.Log2(max(freedom/first, 1))
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(1 - (1-level)*part/(1+doublings)/2)
}
