package assess

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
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
	Refined      bool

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
}

// Compare returns the accuracies that the believed probabilities expect of the predictions.
func Compare(j Judged) Estimate {
	shares, unknown := append([]float64{}, j.Shares...), 0.0
	for _, k := range j.Unknown {
		shares[k], unknown = 0, unknown+shares[k]
	}
	expected := func(predicted []int) (accuracy float64) {
		for k, class := range predicted {
			accuracy += 100 * shares[k] * j.Believed.At(k, class)
		}
		return accuracy
	}
	theirs := classify.Likeliest(classify.Mix(mat.DenseCopyOf(j.Theirs[0]), j.Theirs[1], 0.5))
	b := Baseline{
		Accuracy: expected(j.Ours), Ordinary: expected(theirs),
		Linear: expected(classify.Likeliest(j.Theirs[0])), Forest: expected(classify.Likeliest(j.Theirs[1])),
	}
	likeliest := classify.Likeliest(j.Believed)
	differing := func(predicted []int) float64 {
		return 100 * max(1-unknown-classify.Accuracy(predicted, likeliest, shares), 0)
	}
	b.Accuracy = max(b.Accuracy-flattery*differing(theirs), 0)
	b.Gain, b.Margin = b.Accuracy-b.Ordinary, leastMargin+doubt*(differing(theirs)+differing(j.Ours)/2)
	b.Worthwhile = b.Gain > worthwhile
	return Estimate{Baseline: b, Unknown: unknown, TargetShares: space.Mean(j.Believed, j.Shares), best: expected(likeliest)}
}
