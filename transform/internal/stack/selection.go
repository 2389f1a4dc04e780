package stack

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
)

// Selection undoes the bias of labels whose points were picked for their class, such as all known frauds, or
// ten of each kind. Learners would take the labels' class shares for the target's.
type Selection struct {
	// Weights has one for the labels of each class.
	Weights []float64
	// Skipped holds the chance that a class has no label only because it was passed over.
	Skipped []float64
}

// newSelection takes distinct points, their probabilities without labels, and the class shares of the source.
func newSelection(target points.Set, probabilities *mat.Dense, sourceShares []float64) Selection {
	const chanceScore, sureScore = 1.5, 3
	labeled, count := target.Subset(target.Labeled()), len(sourceShares)
	given := classify.Masses(labeled.Labels, labeled.Shares, count)
	expected := space.Mean(probabilities, target.Shares)

	// If the labels' shares are the target's, labeled points look no more like the classes in excess than others do.
	excess, looks := floats.SubTo(make([]float64, count), given, expected), make([]float64, target.Len())
	for j := range looks {
		looks[j] = kernel.Inner(probabilities.RawRowView(j), excess)
	}
	mean, deviation := stat.PopMeanStdDev(looks, target.Shares)
	lead := stat.Mean(rows.Pick(looks, target.Labeled()), labeled.Shares) - mean
	score := lead * math.Sqrt(labeled.EffectiveLen()) / (deviation + 1e-9)
	picked := min(max((score-chanceScore)/(sureScore-chanceScore), 0), 1)
	// Features that say little cannot show that. Labels of one class are suspect, unless they are most of the target.
	unlabeled := 1 - rows.Sum(rows.Pick(target.Shares, target.Labeled()))
	picked = max(picked, (1-classify.Contrast(labeled.Labels))*min(max(2*unlabeled, 0), 1))

	s := Selection{Weights: make([]float64, count), Skipped: make([]float64, count)}
	for class, share := range given {
		switch {
		case share == 0:
			s.Skipped[class] = picked
		case sourceShares[class] == 0: // Nothing else is known of its share.
			s.Weights[class] = 1
		default:
			s.Weights[class] = max(1-picked+picked*expected[class]/share, 1e-6)
		}
	}
	return s
}

// restore gives the skipped classes of a learner's table the probabilities that they have in another.
func (s Selection) restore(table, known *mat.Dense) {
	kept, restored := make([]float64, len(s.Skipped)), make([]float64, len(s.Skipped))
	for class, skipped := range s.Skipped {
		kept[class] = 1 - skipped
	}
	classify.Weigh(classify.Lift(table), kept)
	for j := range table.RawMatrix().Rows {
		floats.MulTo(restored, s.Skipped, known.RawRowView(j))
		floats.Scale(max(1-rows.Sum(restored), 0), table.RawRowView(j))
		floats.Add(table.RawRowView(j), restored)
	}
}
