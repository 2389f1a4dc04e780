// Package baseline holds the ordinary model: what a user would train on the source without this library.
// A labeled source goes in, and a [Model] comes out, which gives any points their class probabilities.
//
// It is the mean of a logistic regression and a forest, without class weights. A refined fit starts from
// it, and the verdict, the audit and an evaluation compare with it. Saved models train it again, so a change
// to its results needs a new version of their format.
package baseline

import (
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// These bound time and memory.
const (
	TrainingSize = 20_000 // points that the learners see
	heldOutSize  = 600    // points on which their reliability is measured
	trees        = 40
)

// Task says how points are coded, and how many classes they can have.
type Task struct {
	Coding  space.Coding
	Classes int
}

// Model is safe for concurrent use.
type Model struct {
	// Shares holds each class's share of the source.
	Shares []float64

	oneHot space.Scaler
	linear classify.Logistic
	forest classify.Forest
}

// Train learns from those of the source's points that have a label.
func (t Task) Train(ctx context.Context, source points.Set) (Model, error) {
	return t.train(ctx, source, trees, 3, 1)
}

// TrainOnFew is Train for a handful of points. Its trees go down to single points, and there are more of them.
func (t Task) TrainOnFew(ctx context.Context, few points.Set) (Model, error) {
	const mostTrees, work = 60, 60_000
	return t.train(ctx, few, min(max(work/few.Len(), trees), mostTrees), 1, 2)
}

// train takes the fewest points of a leaf, and the features that a split tries, in roots of their number.
func (t Task) train(ctx context.Context, source points.Set, trees, leaf int, roots float64) (Model, error) {
	sample, shares, err := t.Draw(source, TrainingSize)
	if err != nil {
		return Model{}, err
	}
	m := Model{Shares: shares, oneHot: space.Scaler{Coding: t.Coding}}
	coded := m.oneHot.Apply(sample.Matrix)
	tries := int(math.Ceil(roots * math.Sqrt(float64(coded.RawMatrix().Cols))))
	growth := classify.Growth{Trees: trees, Leaf: leaf, Tries: tries, AmongPoints: true}
	err = parallel.Do(func() (err error) {
		m.linear, err = classify.NewLogistic(ctx, coded, sample.Labels, sample.Shares, t.Classes)
		return err
	}, func() (err error) {
		m.forest, err = growth.Grow(ctx, coded, sample.Labels, sample.Shares, t.Classes)
		return err
	})
	return m, err
}

// Draw returns about so many labeled points, and each class's share of all. It keeps a few points of
// every class, and weights them so that the classes keep those shares.
func (t Task) Draw(source points.Set, size int) (sample points.Set, shares []float64, err error) {
	labeled, known := source.Known()
	if !known {
		return sample, nil, source.Fault(-1, -1, labels.ErrNone)
	}
	sample, shares = labels.Draw(labeled, size), classify.Masses(labeled.Labels, labeled.Shares, t.Classes)
	classes, err := labels.New(sample.Labels, sample.Shares, t.Classes).WithShares(shares)
	sample.Shares = classes.Reweigh(sample.Shares, sample.Labels)
	return sample, shares, err
}

// Each returns the linear model's probabilities for some points, and the forest's.
func (m Model) Each(raw *mat.Dense) [2]*mat.Dense {
	coded := m.oneHot.Apply(raw)
	return [2]*mat.Dense{m.linear.Probabilities(coded), m.forest.Votes(coded)}
}

// Probabilities returns the mean of Each.
func (m Model) Probabilities(raw *mat.Dense) *mat.Dense {
	each := m.Each(raw)
	return classify.Mix(each[0], each[1], 0.5)
}

// Right counts the learners that give each point its class.
func (m Model) Right(raw *mat.Dense, classes []int) []int {
	counts := make([]int, len(classes))
	for _, table := range m.Each(raw) {
		for i, class := range classify.Likeliest(table) {
			if class == classes[i] {
				counts[i]++
			}
		}
	}
	return counts
}

// Reliability says how much of a model's departure from the class shares can be believed, from 0 to 1. It is
// near 0 if the features say nothing of the labels. Each half of a sample predicts the other, with near twins
// kept together, and the true classes are regressed on those probabilities.
func (t Task) Reliability(ctx context.Context, source points.Set) (float64, error) {
	const allowance = 1.5 // for learners that have seen only a part of the source
	sample, prior, err := t.Draw(source, heldOutSize)
	if err != nil {
		return 0, err
	}
	coded := space.Scaler{Coding: t.Coding}.Apply(sample.Matrix)
	_, firsts, err := classify.FindUnrelated(ctx, space.Standard(coded, sample.Shares).Apply(coded), sample.Labels, 1)
	halves := classify.Folds(sample.Labels, firsts, 2)
	if err != nil || len(halves) < 2 {
		return 1, err
	}
	variance, products := 0.0, map[int]float64{} // The products are summed by group of twins.
	for k, held := range halves {
		m, err := t.Train(ctx, sample.Subset(halves[1-k]))
		if err != nil {
			return 0, err
		}
		predicted := m.Probabilities(rows.Take(sample.Matrix, held))
		for at, i := range held {
			for class, probability := range predicted.RawRowView(at) {
				departure, truth := probability-m.Shares[class], -prior[class]
				if class == sample.Labels[i] {
					truth++
				}
				products[firsts[i]] += sample.Shares[i] * departure * truth
				variance += sample.Shares[i] * departure * departure
			}
		}
	}
	var covariance, squares float64
	for _, first := range slices.Sorted(maps.Keys(products)) {
		covariance, squares = covariance+products[first], squares+products[first]*products[first]
	}
	// The covariance counts as far as it exceeds its standard error, to which both halves add alike. But a
	// few points cannot show much, so the slope has a prior of 1 ± 1.
	shown, noise := max(covariance-math.Sqrt(2*squares), 0), 0.5/float64(len(products))
	return min((allowance*shown+noise)/(variance+noise), 1), nil
}
