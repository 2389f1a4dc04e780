package infer

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// Transport prepares optimal transport between two domains with count classes.
type Transport func(source, target Domain, count int) (Planner, error)

// Planner finds a plan that draws each class to where it is likely, if probabilities is
// not nil. It returns each target point's shares of mass from each class.
type Planner func(ctx context.Context, probabilities *mat.Dense) (*mat.Dense, error)

// transported assumes that the class shares have stayed, whatever else has moved. It
// first undoes a shift and a scaling of each feature, and compares points as votes do.
func transported(ctx context.Context, l *labeler, p Problem) (reading, error) {
	return l.followPlans(ctx, p, l.undoShift(p.Target, l.expected(p)), l.place)
}

// transportedAsIs is like transported, but it trusts neither a scaling nor the shape of
// the source's classes, and only centers the target.
func transportedAsIs(ctx context.Context, l *labeler, p Problem) (reading, error) {
	mean := space.Mean(l.source.Points, l.source.reweighted(l.expected(p)))
	return l.followPlans(ctx, p, p.Target.centeredOn(mean), l.of)
}

// followPlans takes for votes the classes that a plan brings to each point, and lets each
// round's labels guide the next plan. Plans are solved between samples of the points as see
// returns them. Other points get the votes of the nearest sampled one.
func (l *labeler) followPlans(ctx context.Context, p Problem, moved Domain, see func(*mat.Dense) *mat.Dense) (r reading, err error) {
	shares := l.expected(p)
	weights, seen := l.source.reweighted(shares), see(moved.Points)
	sampled, like := rows.Sample(len(p.Target.Shares), sampleSize), rows.All(len(p.Target.Shares))
	source := Domain{see(l.source.Points), weights, l.source.Classes}.Subset(rows.Positive(weights)).sample()
	target := Domain{Points: seen, Shares: p.Target.Shares}.Subset(sampled)
	plan, err := p.Transport(source, target, p.Count)
	if err != nil {
		return r, err
	}
	if len(sampled) < len(like) {
		if like, err = classify.Nearest(ctx, target.Points, rows.All(len(sampled)), seen, 1); err != nil {
			return r, err
		}
	}
	var probabilities, guide *mat.Dense
	for range rounds {
		arrived, err := plan(ctx, guide)
		if err != nil {
			return r, err
		}
		votes := rows.Take(classify.Weigh(arrived, powers(shares, -1)), like)
		probabilities = l.smooth(l.blend(votes, moved, cmp.Or(probabilities, votes)), 1)
		guide = rows.Take(probabilities, sampled)
	}
	return l.read(ctx, p, moved, probabilities)
}
