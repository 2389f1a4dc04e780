package infer

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/neighbors"
)

// classifier classifies points that lie where the source's do, by a linear discriminant and
// by votes of the nearest source points. All that it trusts is measured on the source.
type classifier struct {
	view   view
	source side
	shares []float64 // of the source's classes
	even   []float64 // the points' shares if those were equal

	summary                classify.Summary
	shrinkage, temperature float64
	linearPart             float64 // of the answer; the votes have the rest

	shape  classify.Discriminant
	placed *mat.Dense // the source's points, as neighbors are found
	index  *neighbors.Index
	// gaps holds each class's mean distance from one of those to the next, and size is
	// that to their mean.
	gaps []float64
	size float64
	// agreement is how well they share classes, from 0 for chance to 1.
	agreement float64

	// target holds its points as neighbors are found, and graph links them.
	target *mat.Dense
	graph  classify.Graph
	// unshifted holds the unsmoothed probabilities of the target where it lies.
	unshifted *mat.Dense
}

func newClassifier(ctx context.Context, v view, t task) (*classifier, error) {
	source, seen := t.source, v.of(t.source.points)
	c := &classifier{view: v, source: source, shares: classify.Masses(source.classes, source.shares, t.count), even: source.reweighted(space.Equal(t.count))}
	c.summary = classify.Summarize(seen, source.shares, classify.Indicators(source.classes, t.count))
	c.shape = c.summary.Discriminant(roundness)
	c.placed = c.place(source.points)
	c.index = neighbors.NewIndex(c.placed)
	found, firsts, err := classify.FindUnrelated(ctx, c.placed, source.classes, voters)
	if err != nil {
		return nil, err
	}
	c.agreement, c.gaps = found.Agreement(source.classes, graphNeighbors), make([]float64, t.count)
	for i, others := range found {
		c.gaps[source.classes[i]] += c.even[i] * float64(t.count) * floats.Distance(c.placed.RawRowView(i), c.placed.RawRowView(others[0]), 2)
	}
	_, deviation := space.Moments(c.placed, source.shares)
	c.size = floats.Norm(deviation, 2)

	linear := calibrate(side{seen, source.shares, source.classes}, classify.Folds(source.classes, firsts, folds), c.even, t.count)
	byVotes := classify.Accuracy(classify.Likeliest(found.Votes(source.classes, c.even, t.count)), source.classes, c.even)
	c.shrinkage, c.temperature = linear.shrinkage, linear.temperature
	c.linearPart = 1 / (1 + math.Exp(learnerSteepness*(byVotes-linear.accuracy)))

	links := min(graphNeighbors, max(len(t.target.shares)/(2*t.count), 1))
	c.target = c.place(t.target.centeredOn(v.origin).points)
	if c.graph, err = classify.NewGraph(ctx, c.target, links); err != nil {
		return nil, err
	}
	found, err = c.search(ctx, t.target)
	if err != nil {
		return nil, err
	}
	c.unshifted = c.label(found, t.target, nil)
	return c, nil
}

// place returns points as neighbors are found.
func (c *classifier) place(points *mat.Dense) *mat.Dense {
	return c.view.angular.Apply(c.shape.Whiten(c.view.of(points)))
}

// search returns the voters of the target, whose points are given where an account has put them.
func (c *classifier) search(ctx context.Context, target side) (classify.Neighbors, error) {
	return c.index.Nearest(ctx, c.place(target.points), voters)
}

// label returns class probabilities for such a target and its voters. The last round's probabilities may be nil.
func (c *classifier) label(found classify.Neighbors, target side, last *mat.Dense) *mat.Dense {
	return c.blend(found.Votes(c.source.classes, c.even, len(c.shares)), target, last)
}

// blend adds the discriminant's opinion to some votes, which it changes. The target joins
// its training points with the last round's classes, as far as classes lie apart.
func (c *classifier) blend(votes *mat.Dense, target side, last *mat.Dense) *mat.Dense {
	seen, summary := c.view.of(target.points), c.summary
	if last != nil {
		summary = summary.Plus(targetWeight*c.agreement, classify.Summarize(seen, target.shares, classify.Sharpen(last)))
	}
	scores, spread := summary.Discriminant(c.shrinkage).Scores(seen), 0.0
	for j, share := range target.shares {
		spread += share * stat.PopStdDev(scores.RawRowView(j), nil)
	}
	linear := classify.Softmax(scores, max(c.temperature, spread/widest))
	return classify.Mix(votes, linear, c.linearPart)
}

// smooth spreads probabilities over the target's graph, by a part from 0 to 1 of what
// the agreement of the source's neighbors justifies.
func (c *classifier) smooth(probabilities *mat.Dense, part float64) *mat.Dense {
	return c.graph.Smooth(probabilities, part*min(c.agreement, mostSmoothing))
}

func (c *classifier) note() string {
	return fmt.Sprintf("classes by a linear discriminant (%.0f%%) and neighbors' votes, smoothed as the source's neighbors agree (%.2f)", 100*c.linearPart, c.agreement)
}
