package infer

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// transported assumes that the class shares have stayed, whatever else has moved. It
// first undoes a shift and a scaling of each feature, and compares points as votes do.
func transported(ctx context.Context, c *classifier, t task) (estimate, error) {
	return c.followPlans(ctx, t, c.undoShift(t.target, c.expected(t)), c.place)
}

// transportedAsIs is like transported, but it trusts neither a scaling nor the shape of
// the source's classes, and only centers the target.
func transportedAsIs(ctx context.Context, c *classifier, t task) (estimate, error) {
	mean := space.Mean(c.source.points, c.source.reweighted(c.expected(t)))
	return c.followPlans(ctx, t, t.target.centeredOn(mean), c.view.of)
}

// followPlans takes for votes the classes that a plan brings to each point, and lets each
// round's labels guide the next plan. Plans are solved between samples of the points as see
// returns them. Other points get the votes of the nearest sampled one.
func (c *classifier) followPlans(ctx context.Context, t task, moved side, see func(*mat.Dense) *mat.Dense) (e estimate, err error) {
	shares := c.expected(t)
	weights, seen := c.source.reweighted(shares), see(moved.points)
	sampled, like := rows.Sample(len(t.target.shares), t.planned), rows.All(len(t.target.shares))
	source := side{see(c.source.points), weights, c.source.classes}.subset(rows.SampleOf(rows.Positive(weights), t.planned))
	target := side{points: seen, shares: t.target.shares}.subset(sampled)
	planner, err := newPlanner(source, target, t.count)
	if err != nil {
		return e, err
	}
	if len(sampled) < len(like) {
		like, err = classify.Nearest(ctx, target.points, rows.All(len(sampled)), seen, 1)
		if err != nil {
			return e, err
		}
	}
	var probabilities, guide *mat.Dense
	for range rounds {
		arrived, err := planner.arrivals(ctx, guide)
		if err != nil {
			return e, err
		}
		votes := rows.Take(classify.Weigh(arrived, powers(shares, -1)), like)
		probabilities = c.smooth(c.blend(votes, moved, cmp.Or(probabilities, votes)), 1)
		guide = rows.Take(probabilities, sampled)
	}
	return c.estimateOf(ctx, t, moved, probabilities)
}

// planner solves the transport that guides inference. Its plans are never handed out,
// so they need not converge, and the user's settings do not apply.
type planner struct {
	problem   transport.Problem
	deviation float64     // of its costs
	last      *otari.Plan // from which the next starts
}

func newPlanner(source, target side, count int) (*planner, error) {
	if grid, ok := space.NewGrid(source.points, target.points); ok {
		source.points, target.points = grid.Round(source.points), grid.Round(target.points)
	}
	x, sourceErr := points.Set{Name: "source", Matrix: source.points, Weights: source.shares}.WithShares(source.shares)
	y, targetErr := points.Set{Name: "target", Matrix: target.points, Weights: target.shares}.WithShares(target.shares)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return nil, err
	}
	pair, err := geometry.NewPair(x, y, nil, geometry.Settings{})
	if err != nil {
		return nil, err
	}
	p := &planner{problem: transport.Problem{Pair: pair, Classes: labels.New(source.classes, x.Shares, count)}}
	p.deviation = p.problem.CostSpread()
	return p, nil
}

// arrivals returns each target point's shares of mass from each class, under a plan that draws
// each class to where it is likely, if probabilities is not nil.
func (p *planner) arrivals(ctx context.Context, probabilities *mat.Dense) (_ *mat.Dense, err error) {
	if probabilities != nil {
		p.problem.Discounts = transport.Discounts(probabilities, planClassWeight*p.deviation)
	}
	perplexity := max(min(planPerplexity, p.problem.Room(otari.Source)/2), 1)
	p.last, err = p.problem.Solve(ctx, otari.Settings{Perplexity: perplexity, Tolerance: planTolerance, MaxIterations: planIterations}, p.last)
	if p.last == nil {
		return nil, err
	}
	return transport.Arrivals(ctx, p.last, p.problem.Classes.Of, p.problem.Classes.Count())
}
