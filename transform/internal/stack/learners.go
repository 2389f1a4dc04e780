package stack

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/points"
)

// Data is what learners are trained on, beside the target's labeled points.
type Data struct {
	baseline.Task
	// Source is as a user would train on it, and the Alignment is that of the target's domains.
	Source    points.Set
	Alignment domains.Alignment
}

// Learners are the members that are trained. They are safe for concurrent use.
type Learners struct {
	pooled, own baseline.Model
	alignment   domains.Alignment
}

// Train learns from the source, and from those of the aligned target's points that have a label.
func (s Stack) Train(ctx context.Context, d Data, target points.Set) (Learners, error) {
	labeled, _ := target.Known()
	return s.train(ctx, d, labeled, baseline.TrainingSize)
}

// train takes labeled points, and reads up to about so many of the source.
func (s Stack) train(ctx context.Context, d Data, labeled points.Set, sources int) (Learners, error) {
	const poolPart = 0.25 // the labels' weight, where the source has 1
	l := Learners{alignment: d.Alignment}
	weights := rows.Pick(s.Weights, labeled.Labels)
	floats.Mul(weights, labeled.Shares)
	labeled, err := labeled.WithShares(weights)
	if err != nil {
		return l, err
	}
	source, _, err := d.Draw(d.Source, sources)
	if err != nil {
		return l, err
	}
	// A label never counts for less than a point of the source.
	weight := rows.Sum(weights) * max(poolPart*s.ripeness(), s.Labels/d.Source.Merged().EffectiveLen())
	err = parallel.Do(func() error {
		pool, err := join(source, d.Alignment.Undo(labeled), weight)
		if err == nil {
			l.pooled, err = d.Train(ctx, pool)
		}
		return err
	}, func() (err error) {
		l.own, err = d.TrainOnFew(ctx, labeled)
		return err
	})
	return l, err
}

// join returns the points of two sets, of which the second has the given weight where the first has 1.
func join(a, b points.Set, weight float64) (points.Set, error) {
	pool := points.Set{Name: a.Name, Matrix: &mat.Dense{}, Labels: slices.Concat(a.Labels, b.Labels)}
	pool.Matrix.Stack(a.Matrix, b.Matrix)
	return pool.WithShares(slices.Concat(a.Shares, floats.ScaleTo(make([]float64, b.Len()), weight, b.Shares)))
}

// Pooled returns the probabilities that the pooled model's logistic regression and its forest give to aligned
// target points. That is the ordinary model, for a user who has the labels.
func (l Learners) Pooled(p points.Set) [2]*mat.Dense {
	return l.pooled.Each(l.alignment.Undo(p).Matrix)
}
