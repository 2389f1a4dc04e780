package assess

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/classify"
)

// These were chosen on the reference tasks.
const (
	worthwhile  = 3 // points; nearly all gains that are estimated above it are real
	leastMargin = 2 // points
	// Each percent of the rows adds this to the margin, if the believed class is not the ordinary model's: the
	// estimate is then as doubtful as the inference. It adds half as much if that class is not the fit's own.
	doubt = 0.3
	// The first kind also takes this off the gain, since the probabilities lean toward their own classes.
	flattery = 0.05
)

// Baseline is the one rule of a verdict. It has the fields of package transform's, which describes them.
type Baseline struct {
	Gain, Margin                       float64
	Worthwhile                         bool
	Accuracy, Ordinary, Linear, Forest float64
}

// Harmful reports whether the whole range of the estimate is a loss.
func (b Baseline) Harmful() bool { return b.Gain+b.Margin < 0 }

// sure reports whether that range is all a gain, or all a loss.
func (b Baseline) sure() bool { return math.Abs(b.Gain) > b.Margin }

// Estimate holds the figures of a verdict. Accuracies are in percent.
type Estimate struct {
	Baseline Baseline
	// These hold each class's share of a side, and list the classes that the target lacks.
	SourceShares, TargetShares []float64
	Absent                     []int
	// Shifted lists the features whose means differ most.
	Shifted []int
	// Unknown is the share of the target that is like no class of the source.
	Unknown float64
	// Trust is that of the probabilities, and Moved the part of the source's points that the map moves.
	Trust, Moved float64
	// Labeled says that the fit, and so the ordinary model, had labels of the target.
	Refined, Labeled bool

	best float64 // the accuracy of the likeliest classes
}

// Judged is a part of the target, with what is believed and predicted of its classes.
type Judged struct {
	// Believed holds the probabilities that stand in for the true classes, and Shares the points' own.
	Believed *mat.Dense
	Shares   []float64
	// Unknown lists the points on which no prediction can be right.
	Unknown []int
	// Ours holds the fit's classes, and Theirs the probabilities of the baseline's linear model and forest.
	Ours   []int
	Theirs [2]*mat.Dense
	// Labeled is the share of the target whose labels the fit has learned from. Those points have no Shares here,
	// and speak through the Validation.
	Labeled    float64
	Validation Validation
}

// The predictions that are judged.
const (
	ours = iota
	ordinary
	linear
	forest
	contestants // their number
)

// predictions returns each contestant's classes.
func (j Judged) predictions() [contestants][]int {
	mean := classify.Mix(mat.DenseCopyOf(j.Theirs[0]), j.Theirs[1], 0.5)
	return [...][]int{ours: j.Ours, ordinary: classify.Likeliest(mean), linear: classify.Likeliest(j.Theirs[0]), forest: classify.Likeliest(j.Theirs[1])}
}

// Compare returns the accuracies that the believed probabilities expect of the predictions, corrected by any labels.
func Compare(j Judged) Estimate {
	shares, unknown := make([]float64, len(j.Ours)), 0.0
	copy(shares, j.Shares)
	for _, k := range j.Unknown {
		shares[k], unknown = 0, unknown+shares[k]
	}
	j.Shares = shares
	scores, likeliest := j.expect(), classify.Likeliest(j.Believed)
	accuracies, margin := j.Validation.correct(scores, j.Labeled)
	margin += doubt / 2 * max(rows.Sum(shares)-classify.Accuracy(j.Ours, likeliest, shares), 0)
	b := Baseline{
		Accuracy: 100 * accuracies[ours], Ordinary: 100 * accuracies[ordinary],
		Linear: 100 * accuracies[linear], Forest: 100 * accuracies[forest],
		Margin: leastMargin + 100*margin,
	}
	b.Gain = b.Accuracy - b.Ordinary
	b.Worthwhile = b.Gain > worthwhile
	e := Estimate{Baseline: b, Unknown: unknown, Labeled: j.Labeled > 0}
	for k, class := range likeliest {
		e.best += 100 * shares[k] * j.Believed.At(k, class)
	}
	return e
}

// expect returns what the believed probabilities expect of each contestant.
func (j Judged) expect() (scores [contestants]Score) {
	const leastVariance = 0.02 // since a probability of 1 can be wrong too
	likeliest := classify.Likeliest(j.Believed)
	for who, predicted := range j.predictions() {
		for k, class := range predicted {
			chance := j.Believed.At(k, class)
			scores[who].Expected += j.Shares[k] * chance
			if who == ours {
				scores[who].Exposure += j.Shares[k] * (chance*(1-chance) + leastVariance)
			} else if class != likeliest[k] {
				scores[who].Exposure += j.Shares[k]
			}
		}
	}
	scores[ours].Expected = max(scores[ours].Expected-flattery*scores[ordinary].Exposure, 0)
	return scores
}
