package assess

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

const enough = 4000 // points that the learners see

// Train returns the learners that a user would have trained on the labeled points, in their units.
func Train(ctx context.Context, source points.Set, units geometry.Units) (classify.Learners, error) {
	labeled, known := source.Known()
	if !known {
		return classify.Learners{}, source.Fault(-1, -1, labels.ErrNone)
	}
	sample := labels.Draw(labeled, enough)
	return classify.NewLearners(ctx, units.OneHot(sample.Matrix), sample.Labels, sample.Shares, slices.Max(source.Labels)+1)
}

// These were chosen on the reference tasks. The estimate can only be wrong about rows on which the
// predictions differ, so the last two are parts of the share of those.
const (
	worthwhile = 4    // points; of the gains that are estimated above it, nine in ten are real
	flattery   = 0.05 // which comes off the gain, since the inferred classes lean toward ours
	doubt      = 0.35 // which adds to the margin
)

// Baseline compares the classes of a fit with those of the learners. It has the fields of package
// transform's, which describes them.
type Baseline struct {
	Gain, Margin             float64
	Worthwhile               bool
	Accuracy, Linear, Forest float64
}

// CompareLearners scores predictions for a sample against its inferred probabilities. The target has
// an unknown share more, on which no prediction can be right.
func CompareLearners(ours []int, theirs [2][]int, sample infer.Sample, unknown float64) Baseline {
	shares := sample.Target.Shares
	truth := weighted(sample.Result.Calibrate(sample.Result.Probabilities), shares)
	score := func(predicted []int) float64 { return (1 - unknown) * classify.Score(predicted, truth) }
	agree := (classify.Accuracy(theirs[0], ours, shares) + classify.Accuracy(theirs[1], ours, shares)) / 2
	differ := 100 * (1 - unknown) * max(1-agree, 0)
	b := Baseline{Margin: leastChange + doubt*differ, Accuracy: max(score(ours)-flattery*differ, 0), Linear: score(theirs[0]), Forest: score(theirs[1])}
	b.Gain = b.Accuracy - (b.Linear+b.Forest)/2
	b.Worthwhile = b.Gain > worthwhile
	return b
}

// Sure reports whether the gain, or the loss, is beyond its margin.
func (b Baseline) Sure() bool { return math.Abs(b.Gain) > b.Margin }

// Harmful reports whether the fit seems to lose as much as a worthwhile one gains.
func (b Baseline) Harmful() bool { return b.Gain < -worthwhile }
