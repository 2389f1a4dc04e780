package assess

import (
	"math"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// What the probabilities expect counts as much as labels with these exposures. They were chosen on the reference tasks.
const priorVariance, priorDisputes = 3, 10

// Validation is what cross-validation on the target's labels has found. The zero value has found nothing.
type Validation struct {
	// Labels is their number, and Scores holds sums over them: the fit's, the ordinary model's and its two learners'.
	Labels float64
	Scores [contestants]Score
}

// Score is a sum over some points, for one contestant.
type Score struct {
	// Right counts its right classes, and Expected those that the probabilities expect.
	Right, Expected float64
	// Exposure is the room for those two to differ. For the fit it is the variance of being right, and for a rival
	// the number of disputes: points on which it is not with the likeliest class.
	Exposure float64
}

// Validate scores the probabilities of held-out points against their classes. Their Shares count labels.
func Validate(j Judged, classes []int) Validation {
	j.Ours = classify.Likeliest(j.Believed)
	v := Validation{Labels: rows.Sum(j.Shares), Scores: j.expect()}
	for who, predicted := range j.predictions() {
		v.Scores[who].Right = classify.Accuracy(predicted, classes, j.Shares)
	}
	return v
}

// correct returns the contestants' accuracies, and by how much the gain may be off. It takes what is expected of
// the points without a label, and the share of the others.
//
// Labeled points may have been picked for being doubtful, so their own accuracy says little. What carries over is
// how far they surprised the probabilities, for their exposure: a ratio estimator.
func (v Validation) correct(expected [contestants]Score, labeled float64) (accuracies [contestants]float64, margin float64) {
	surprise := func(who int) float64 { return v.Scores[who].Right - v.Scores[who].Expected }
	own := expected[ours].Exposure * surprise(ours) / (v.Scores[ours].Exposure + priorVariance)
	for who, score := range expected {
		accuracies[who] = score.Expected + own
		if who != ours {
			accuracies[who] += score.Exposure * (surprise(who) - surprise(ours)) / (v.Scores[who].Exposure + priorDisputes)
		}
	}
	disputes := v.Scores[ordinary].Exposure
	margin = doubt * expected[ordinary].Exposure * math.Sqrt(priorDisputes/(disputes+priorDisputes))
	if v.Labels > 0 {
		// Once most of the target has labels, they are a fair sample of it.
		part := labeled * labeled
		for who, score := range v.Scores {
			accuracies[who] += part * (score.Right/v.Labels - accuracies[who])
		}
		margin += part * (math.Sqrt(disputes)/v.Labels - margin)
	}
	for who, accuracy := range accuracies {
		accuracies[who] = min(max(accuracy, 0), 1)
	}
	return accuracies, margin
}
