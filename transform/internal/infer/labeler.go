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
)

const (
	rounds         = 5 // in which an account learns from its own labels
	voters         = 10
	graphNeighbors = 6
	mostSmoothing  = 0.95
	// roundness is the shrinkage of the class shape by which neighbors are found. The
	// source's exact shape does not carry over to a target.
	roundness = 0.6
	// targetWeight is that of the target in the discriminant, where the source has 1,
	// if the classes lie apart.
	targetWeight = 4
)

// labeler classifies points that lie where the source's do, by a linear discriminant and
// by votes of the nearest source points. All that it trusts is measured on the source.
type labeler struct {
	view
	source Domain
	shares []float64 // of the source's classes
	even   []float64 // the points' shares if those were equal

	summary                classify.Summary
	shrinkage, temperature float64
	linearPart             float64 // of the answer; the votes have the rest

	shape  classify.Discriminant
	placed *mat.Dense // the source's points, as neighbors are found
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

func newLabeler(ctx context.Context, v view, p Problem) (*labeler, error) {
	source, seen := p.Source, v.of(p.Source.Points)
	l := &labeler{view: v, source: source, shares: classify.Masses(source.Classes, source.Shares, p.Count), even: source.reweighted(space.Equal(p.Count))}
	l.summary = classify.Summarize(seen, source.Shares, classify.Indicators(source.Classes, p.Count))
	l.shape = l.summary.Discriminant(roundness)
	l.placed = l.place(source.Points)
	found, err := classify.FindOthers(ctx, l.placed, voters)
	if err != nil {
		return nil, err
	}
	l.agreement, l.gaps = found.Agreement(source.Classes, graphNeighbors), make([]float64, p.Count)
	for i, others := range found {
		l.gaps[source.Classes[i]] += l.even[i] * float64(p.Count) * floats.Distance(l.placed.RawRowView(i), l.placed.RawRowView(others[0]), 2)
	}
	_, deviation := space.Moments(l.placed, source.Shares)
	l.size = floats.Norm(deviation, 2)

	linear := calibrate(Domain{seen, source.Shares, source.Classes}, l.even, p.Count)
	byVotes := classify.Accuracy(classify.Likeliest(found.Votes(source.Classes, l.even, p.Count)), source.Classes, l.even)
	l.shrinkage, l.temperature = linear.shrinkage, linear.temperature
	l.linearPart = 1 / (1 + math.Exp(10*(byVotes-linear.accuracy)))

	links := min(graphNeighbors, max(len(p.Target.Shares)/(2*p.Count), 1))
	l.target = l.place(p.Target.centeredOn(v.origin).Points)
	if l.graph, err = classify.NewGraph(ctx, l.target, links); err != nil {
		return nil, err
	}
	l.unshifted, err = l.label(ctx, p.Target, nil)
	return l, err
}

// place returns points as neighbors are found.
func (l *labeler) place(points *mat.Dense) *mat.Dense {
	return space.Scaler{Normalize: l.angular}.Apply(l.shape.Whiten(l.of(points)))
}

// label returns class probabilities for the target, whose points are given where an
// account has put them. The last round's probabilities may be nil.
func (l *labeler) label(ctx context.Context, target Domain, last *mat.Dense) (*mat.Dense, error) {
	found, err := classify.Find(ctx, l.placed, l.place(target.Points), voters)
	if err != nil {
		return nil, err
	}
	return l.blend(found.Votes(l.source.Classes, l.even, len(l.shares)), target, last), nil
}

// blend adds the discriminant's opinion to some votes, which it changes. The target joins
// its training points with the last round's classes, as far as classes lie apart.
func (l *labeler) blend(votes *mat.Dense, target Domain, last *mat.Dense) *mat.Dense {
	const widest = 3 // deviation of a point's log-likelihoods, for a shift makes the source's calibration too sure
	seen, summary := l.of(target.Points), l.summary
	if last != nil {
		summary = summary.Plus(targetWeight*l.agreement, classify.Summarize(seen, target.Shares, classify.Sharpen(last)))
	}
	scores, spread := summary.Discriminant(l.shrinkage).Scores(seen), 0.0
	for j, share := range target.Shares {
		spread += share * stat.PopStdDev(scores.RawRowView(j), nil)
	}
	linear := classify.Softmax(scores, max(l.temperature, spread/widest))
	votes.Scale(1-l.linearPart, votes)
	floats.AddScaled(votes.RawMatrix().Data, l.linearPart, linear.RawMatrix().Data)
	return votes
}

// smooth spreads probabilities over the target's graph, by a part from 0 to 1 of what
// the agreement of the source's neighbors justifies.
func (l *labeler) smooth(probabilities *mat.Dense, part float64) *mat.Dense {
	return l.graph.Smooth(probabilities, part*min(l.agreement, mostSmoothing))
}

func (l *labeler) note() string {
	return fmt.Sprintf("classes by a linear discriminant (%.0f%%) and neighbors' votes, smoothed as the source's neighbors agree (%.2f)", 100*l.linearPart, l.agreement)
}
