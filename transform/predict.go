package transform

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// Predictions has an entry for each of some target points.
type Predictions struct {
	// Values holds the predictions of a Regression, which has none of the rest.
	Values []float64
	// Probabilities has a column for each class of the source, and of any labels that the target had.
	Probabilities *mat.Dense
	// Balanced holds the class whose probability is highest for its share of the fitted target. It finds more
	// of a rare class than the likeliest one does, and is wrong more often.
	Balanced []int
	// Novelty is about 1 for a usual point, and higher the less it is like every class of the source.
	Novelty []float64
	// Unknown marks the points that seem to be of none of them, whose Probabilities mean little.
	Unknown []bool
}

// Predict classifies points of the target's domain, each by itself. A fitted point gets its
// TargetProbabilities. For any other, the nearest fitted points vote, and so does a linear model
// of their classes. After refinement that is mixed with the ordinary model, by the fit's trust,
// and with models of any labels that the target had. A point that is all gaps gets the target's
// class shares, and is Unknown. It does not read the sample's labels or weights.
//
// Under Regression it predicts by a linear model of the mapped source, and a forest of that one's errors. A label
// that the fit never saw negative is not predicted so, and likewise for one that it never saw positive.
func (m *Model) Predict(ctx context.Context, sample Sample) (Predictions, error) {
	f, p, err := m.open(Sample{Points: sample.Points, Domains: sample.Domains}, TargetSide)
	if err != nil {
		return Predictions{}, err
	}
	if m.config.Regression {
		values, err := f.values.Predict(ctx, p)
		return Predictions{Values: values}, err
	}
	probabilities, err := f.classes.Classify(ctx, p)
	if err != nil {
		return Predictions{}, err
	}
	scores, err := f.classes.Novelty(ctx, p)
	if err != nil {
		return Predictions{}, err
	}
	if blank := p.Blank(f.problem.Pair.Coding); blank != nil {
		fitted, err := f.classes.Fitted(ctx)
		if err != nil {
			return Predictions{}, err
		}
		shares := space.Mean(fitted, f.target().Shares)
		for _, j := range blank {
			probabilities.SetRow(j, shares)
			scores[j].Stray = true
		}
	}
	predictions := Predictions{Probabilities: probabilities}
	for j, class := range classify.Likeliest(probabilities) {
		s := scores[j]
		predictions.Novelty = append(predictions.Novelty, s.Novelty)
		predictions.Unknown = append(predictions.Unknown, s.Stray || s.Foreign && !f.problem.Classes.Added(class))
	}
	predictions.Balanced, err = f.classes.Balanced(ctx, probabilities)
	return predictions, err
}
