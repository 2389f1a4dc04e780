package transform

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/novelty"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/predict"
	"github.com/go-otari/otari/transform/internal/stack"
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
// and with models of any labels that the target had. It does not read the sample's labels or weights.
//
// Under Regression it predicts by a linear model of the mapped source, and a forest of that one's errors.
func (m *Model) Predict(ctx context.Context, sample Sample) (Predictions, error) {
	f, p, err := m.open(Sample{Points: sample.Points, Domains: sample.Domains}, TargetSide)
	if err != nil {
		return Predictions{}, err
	}
	if m.config.Regression {
		values, err := f.predictValues(ctx, p)
		return Predictions{Values: values}, err
	}
	probabilities, scaled, err := f.classify(ctx, p)
	if err != nil {
		return Predictions{}, err
	}
	scores, err := f.novelty(ctx, scaled)
	predictions := Predictions{Probabilities: probabilities, Novelty: make([]float64, len(scores)), Unknown: make([]bool, len(scores))}
	if err != nil {
		return Predictions{}, err
	}
	for j, class := range classify.Likeliest(probabilities) {
		s := scores[j]
		predictions.Novelty[j], predictions.Unknown[j] = s.Novelty, s.Stray || s.Foreign && !f.problem.Classes.Added(class)
	}
	predictions.Balanced, err = f.balanced(ctx, probabilities)
	return predictions, err
}

// classify returns the probabilities of aligned target points, and the points on the common scale.
func (f *fitted) classify(ctx context.Context, p points.Set) (probabilities, scaled *mat.Dense, _ error) {
	fitted, err := f.recalled.Get(ctx, func() (*mat.Dense, error) {
		fitted, err := f.probabilities(ctx)
		if err != nil || !f.stacked() {
			return fitted, err
		}
		return f.averageCopies(fitted), nil
	})
	if err != nil {
		return nil, nil, err
	}
	p.Labels, scaled = nil, classify.Bounded(f.common().Apply(p.Matrix))
	probabilities, err = f.extendInferred(ctx, p, scaled)
	if err != nil {
		return nil, nil, err
	}
	if f.mixed() {
		probabilities, err = f.mix(ctx, p, probabilities)
	}
	if err != nil {
		return nil, nil, err
	}
	f.recall(probabilities, p, fitted)
	return probabilities, scaled, nil
}

// mix returns the probabilities of aligned target points, given those that inference would have given them.
func (f *fitted) mix(ctx context.Context, p points.Set, inferred *mat.Dense) (*mat.Dense, error) {
	model, err := f.baseline(ctx)
	if err != nil {
		return nil, err
	}
	ordinary := model.Probabilities(f.problem.TargetDomains.Undo(p).Matrix)
	if !f.stacked() {
		return f.found.mixture.Mix(p, inferred, ordinary), nil
	}
	learners, err := f.learners(ctx)
	if err != nil {
		return nil, err
	}
	return f.found.stack.Mix(learners, stack.Start{Points: p, Mixture: f.found.mixture, Inferred: inferred, Ordinary: ordinary}), nil
}

// extendInferred returns the probabilities that inference would have given to new points. It has no example of a
// class that the fitted target lacked. Those it takes from the ordinary model, once the target's shift is undone.
func (f *fitted) extendInferred(ctx context.Context, p points.Set, scaled *mat.Dense) (*mat.Dense, error) {
	classifier, err := f.classifier.Get(ctx, func() (*predict.Classifier, error) {
		probabilities, err := f.probabilities(ctx)
		if err != nil {
			return nil, err
		}
		return predict.New(f.target(), f.common(), cmp.Or(f.found.inferred, probabilities), f.mixed()), nil
	})
	if err != nil {
		return nil, err
	}
	table, err := classifier.Probabilities(ctx, scaled)
	if err != nil || f.awaited() == nil {
		return table, err
	}
	ordinary, err := f.baseline(ctx)
	if err != nil {
		return nil, err
	}
	return predict.Admit(table, ordinary.Probabilities(f.outline().Apply(p.Matrix)), f.awaited()), nil
}

// awaited lists the classes that the fitted target lacks, and that new points may yet have. One that was
// given a share of 0 is not among them.
func (f *fitted) awaited() []int {
	if !f.mixed() || f.found.mixture.Factors != nil {
		return nil
	}
	return f.absent()
}

// unplanned lists the classes that the plan does not join: the awaited ones, and those that only the target's labels name.
func (f *fitted) unplanned() []int {
	if !f.mixed() {
		return nil
	}
	named := func(class int) bool {
		return f.problem.Classes.Added(class) && slices.Contains(f.target().Labels, class)
	}
	return slices.Concat(f.awaited(), rows.Where(rows.All(f.problem.Classes.Count()), named))
}

// ofUnplanned lists the aligned target points whose likeliest class is one of those.
func (f *fitted) ofUnplanned(ctx context.Context, p points.Set) ([]int, error) {
	probabilities, _, err := f.classify(ctx, p)
	if err != nil {
		return nil, err
	}
	classes := f.unplanned()
	return rows.Where(classify.Likeliest(probabilities), func(class int) bool { return slices.Contains(classes, class) }), nil
}

// balanced picks classes by their probabilities over their shares. One that the target lacks has its share of the source.
func (f *fitted) balanced(ctx context.Context, probabilities *mat.Dense) ([]int, error) {
	factors, err := f.rarities.Get(ctx, func() ([]float64, error) {
		fitted, err := f.probabilities(ctx)
		if err != nil {
			return nil, err
		}
		factors := space.Mean(fitted, f.target().Shares)
		for _, class := range f.absent() {
			factors[class] = f.problem.Classes.Mass[class]
		}
		for _, class := range rows.Positive(factors) {
			factors[class] = 1 / max(factors[class], 1e-100)
		}
		return factors, nil
	})
	if err != nil {
		return nil, err
	}
	return classify.Likeliest(classify.Weigh(mat.DenseCopyOf(probabilities), factors)), nil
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
