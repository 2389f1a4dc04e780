package assess

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/regress"
)

// Scorer learns from the source and scores on the target: by k-NN and accuracy, or by ridge
// regression and RMSE.
type Scorer struct {
	// Source and Target hold their labels or values, with NaN where unknown.
	Source, Target []float64
	Neighbors      int // 0 for regression
}

// NewScorer scores by the sides' values, or by their labels where those are nil. Zero neighbors mean 1.
func NewScorer(source, target points.Set, regression bool, neighbors int) (s Scorer, _ error) {
	var sourceErr, targetErr error
	s.Source, sourceErr = answers(source)
	s.Target, targetErr = answers(target)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return s, err
	}
	switch voters := len(Known(s.Source)); {
	case regression && neighbors != 0:
		return s, fmt.Errorf("%w: regression is scored by ridge regression, which has no neighbors", otari.ErrSettings)
	case regression:
		return s, nil
	case neighbors < 0 || neighbors > voters:
		return s, &otari.RangeError{Setting: "neighbors", Value: float64(neighbors), Min: 1, Max: float64(voters)}
	case !slices.ContainsFunc(target.Labeled(), func(j int) bool { return slices.Contains(source.Labels, target.Labels[j]) }):
		return s, target.Fault(-1, -1, fmt.Errorf("%w: no row has one of the source's classes", labels.ErrUnusable))
	}
	s.Neighbors = max(neighbors, 1)
	return s, nil
}

func answers(p points.Set) ([]float64, error) {
	values := p.Values
	if values == nil && p.Labels != nil {
		values = Numbers(p.Labels)
	}
	if Known(values) == nil {
		return nil, p.Fault(-1, -1, labels.ErrNone)
	}
	return values, nil
}

// Numbers returns classes as answers.
func Numbers(classes []int) []float64 {
	values := make([]float64, len(classes))
	for i, class := range classes {
		values[i] = float64(class)
		if class < 0 {
			values[i] = math.NaN()
		}
	}
	return values
}

// Known returns the rows that have an answer.
func Known(answers []float64) []int {
	return rows.Where(answers, func(answer float64) bool { return !math.IsNaN(answer) })
}

// Predict learns from the source's points whose answer is known, and predicts for the queries.
func (s Scorer) Predict(ctx context.Context, source, queries *mat.Dense) ([]float64, error) {
	known := Known(s.Source)
	train, answers := rows.Take(source, known), rows.Pick(s.Source, known)
	if s.Neighbors == 0 {
		ridge, err := regress.NewRidge(train, answers, space.Equal(len(known)))
		if err != nil {
			return nil, err
		}
		return ridge.Predict(queries), nil
	}
	classes := make([]int, len(answers))
	for k, answer := range answers {
		classes[k] = int(answer)
	}
	predicted, err := classify.Nearest(ctx, train, classes, queries, s.Neighbors)
	return Numbers(predicted), err
}

// Learn trains the linear model and the forest on the source's points whose answer is known. It returns
// the function by which they predict.
func (s Scorer) Learn(ctx context.Context, source *mat.Dense) (func(queries *mat.Dense) [2][]float64, error) {
	if s.Neighbors == 0 {
		const enough = 4000
		known := rows.SampleOf(Known(s.Source), enough)
		train, answers, shares := rows.Take(source, known), rows.Pick(s.Source, known), space.Equal(len(known))
		linear, errLinear := regress.NewLinear(train, answers, shares)
		forest, err := regress.NewForest(ctx, train, answers, shares)
		return func(queries *mat.Dense) [2][]float64 {
			return [2][]float64{linear.Predict(queries), forest.Predict(queries)}
		}, cmp.Or(errLinear, err)
	}
	train := points.Set{Matrix: source, Shares: space.Equal(len(s.Source)), Labels: slices.Repeat([]int{-1}, len(s.Source))}
	for _, i := range Known(s.Source) {
		train.Labels[i] = int(s.Source[i])
	}
	model, err := baseline.Task{Classes: slices.Max(train.Labels) + 1}.Train(ctx, train)
	return func(queries *mat.Dense) [2][]float64 {
		each := model.Each(queries)
		return [2][]float64{Numbers(classify.Likeliest(each[0])), Numbers(classify.Likeliest(each[1]))}
	}, err
}

// Score returns the accuracy in percent, or the RMSE, on those of some target rows whose answer is known.
func (s Scorer) Score(predicted []float64, among []int) float64 {
	var right, squares float64
	scored := rows.Pick(among, Known(rows.Pick(s.Target, among)))
	for _, j := range scored {
		off := predicted[j] - s.Target[j]
		squares += off * off
		if off == 0 {
			right++
		}
	}
	if s.Neighbors == 0 {
		return math.Sqrt(squares / float64(len(scored)))
	}
	return 100 * right / float64(len(scored))
}
