package transform

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/novelty"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/predict"
)

// Predictions has an entry for each of some target points.
type Predictions struct {
	// Values holds the predictions of a Regression, which has none of the rest.
	Values []float64
	// Probabilities has a column for each class of the source.
	Probabilities *mat.Dense
	// Novelty is about 1 for a usual point, and higher the less it is like every class of the source.
	Novelty []float64
	// Unknown marks the points that seem to be of none of them, whose Probabilities mean little.
	Unknown []bool
}

// Predict classifies points of the target's domain, each by itself. A fitted point gets its
// TargetProbabilities. For any other, the nearest fitted points vote, and so does a linear model
// of their classes. It does not read labels or weights.
//
// Under Regression it predicts by a linear model of the mapped source, and a forest of that one's errors.
func (m *Model) Predict(ctx context.Context, sample Sample) (Predictions, error) {
	f, p, err := m.open(Sample{Points: sample.Points, Domains: sample.Domains}, TargetSide)
	if err != nil {
		return Predictions{}, err
	}
	if m.config.Regression {
		values, err := f.regressed(ctx, p)
		return Predictions{Values: values}, err
	}
	probabilities, scaled, err := f.classify(ctx, p, m.config)
	if err != nil {
		return Predictions{}, err
	}
	scores, err := f.novelty(ctx, scaled)
	predictions := Predictions{Probabilities: probabilities, Novelty: make([]float64, len(scores)), Unknown: make([]bool, len(scores))}
	for j, s := range scores {
		predictions.Novelty[j], predictions.Unknown[j] = s.Novelty, s.Foreign || s.Stray
	}
	return predictions, err
}

// classify returns the probabilities of aligned target points, and the points on the common scale.
func (f *fitted) classify(ctx context.Context, p points.Set, config Config) (probabilities, scaled *mat.Dense, _ error) {
	classifier, err := f.classifier.Get(ctx, func() (*predict.Classifier, error) {
		probabilities, err := f.probabilities(ctx, config)
		if err != nil {
			return nil, err
		}
		return predict.New(f.target(), f.common(), probabilities), nil
	})
	if err != nil {
		return nil, nil, err
	}
	scaled = f.common().Apply(p.Matrix)
	for k, value := range scaled.RawMatrix().Data {
		scaled.RawMatrix().Data[k] = min(max(value, -1e30), 1e30) // Farther off, distances would overflow.
	}
	probabilities, err = classifier.Probabilities(ctx, p.Matrix, scaled)
	return probabilities, scaled, err
}

// novelty scores target points that are on the common scale.
func (f *fitted) novelty(ctx context.Context, scaled *mat.Dense) ([]novelty.Score, error) {
	detector, err := f.detector.Get(ctx, func() (*novelty.Detector, error) {
		if f.found.detector != nil {
			return f.found.detector, nil
		}
		return novelty.New(ctx, f.source(), f.target(), f.common())
	})
	if err != nil {
		return nil, err
	}
	return detector.Scores(ctx, scaled)
}
