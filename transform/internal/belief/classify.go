package belief

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/predict"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/trust"
)

// Classify returns the probabilities of some points' classes. Points of the fitted target keep theirs.
func (c *Predictor) Classify(ctx context.Context, p points.Set) (*mat.Dense, error) {
	fitted, err := c.recalled.Get(ctx, func() (*mat.Dense, error) {
		fitted, err := c.Fitted(ctx)
		if err != nil || !c.stacked() {
			return fitted, err
		}
		return c.recall.Average(fitted), nil
	})
	if err != nil {
		return nil, err
	}
	p.Labels = nil
	probabilities, err := c.extend(ctx, p)
	if err == nil && c.Mixed() {
		probabilities, err = c.mix(ctx, p, probabilities)
	}
	if err == nil {
		c.recall.Restore(probabilities, p, fitted)
	}
	return probabilities, err
}

// mix returns the probabilities of some points, given those that inference would have given them.
func (c *Predictor) mix(ctx context.Context, p points.Set, inferred *mat.Dense) (*mat.Dense, error) {
	model, err := c.baseline(ctx)
	if err != nil {
		return nil, err
	}
	ordinary := model.Probabilities(c.given(p))
	if !c.stacked() {
		return c.Mixture.Mix(p, inferred, ordinary), nil
	}
	learners, err := c.members(ctx)
	if err != nil {
		return nil, err
	}
	start := stack.Start{Points: p, Mixture: c.Mixture, Inferred: inferred, Ordinary: ordinary}
	return c.Stack.Mix(learners, start), nil
}

// extend returns the probabilities that inference would have given to new points. It has no example of a class
// that the fitted target lacked. Those it takes from the ordinary model, once the target's shift is undone.
func (c *Predictor) extend(ctx context.Context, p points.Set) (*mat.Dense, error) {
	classifier, err := c.classifier.Get(ctx, func() (*predict.Classifier, error) {
		probabilities, err := c.Fitted(ctx)
		if err != nil {
			return nil, err
		}
		return predict.New(c.target, c.common(), cmp.Or(c.Inferred, probabilities), c.Mixed()), nil
	})
	if err != nil {
		return nil, err
	}
	table, err := classifier.Probabilities(ctx, classify.Bounded(c.common().Apply(p.Matrix)))
	if err != nil || c.awaited() == nil {
		return table, err
	}
	ordinary, err := c.baseline(ctx)
	if err != nil {
		return nil, err
	}
	return predict.Admit(table, ordinary.Probabilities(c.Outline().Apply(p.Matrix)), c.awaited()), nil
}

// awaited lists the classes that the fitted target lacks, and that new points may yet have. One that was
// given a share of 0 is not among them.
func (c *Predictor) awaited() []int {
	if !c.Mixed() || c.Mixture.Factors != nil {
		return nil
	}
	return c.Absent()
}

// Unplanned lists the classes that the plan does not join: the awaited ones, and those that only the target's
// labels name.
func (c *Predictor) Unplanned() []int {
	if !c.Mixed() {
		return nil
	}
	named := func(class int) bool { return c.problem.Classes.Added(class) && slices.Contains(c.target.Labels, class) }
	return slices.Concat(c.awaited(), rows.Where(rows.All(c.problem.Classes.Count()), named))
}

// OfUnplanned lists the points whose likeliest class is one of those.
func (c *Predictor) OfUnplanned(ctx context.Context, p points.Set) ([]int, error) {
	probabilities, err := c.Classify(ctx, p)
	if err != nil {
		return nil, err
	}
	classes := c.Unplanned()
	unplanned := func(class int) bool { return slices.Contains(classes, class) }
	return rows.Where(classify.Likeliest(probabilities), unplanned), nil
}

// Balanced picks classes by their probabilities over their shares. One that the target lacks has the source's.
func (c *Predictor) Balanced(ctx context.Context, probabilities *mat.Dense) ([]int, error) {
	factors, err := c.rarities.Get(ctx, func() ([]float64, error) {
		fitted, err := c.Fitted(ctx)
		if err != nil {
			return nil, err
		}
		factors := space.Mean(fitted, c.target.Shares)
		for _, class := range c.Absent() {
			factors[class] = c.problem.Classes.Mass[class]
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

// ExtendTrusts returns the trusts, and then those in the new domains among some points that are yet to be aligned.
func (c *Predictor) ExtendTrusts(ctx context.Context, p points.Set, a domains.Alignment) ([]float64, error) {
	ordinary, err := c.baseline(ctx)
	if err != nil {
		return nil, err
	}
	trusts := slices.Clone(c.Mixture.Trusts)
	if c.problem.TargetDomains.Domains == nil {
		trusts = slices.Repeat(trusts, c.target.Domains[0]+1)
	}
	for _, members := range domains.Split(p, len(a.Domains))[len(trusts):] {
		aligned, err := a.Apply(p.Subset(members))
		if err != nil {
			return nil, err
		}
		e := trust.Evidence{Source: trainingData(c.problem).Source, Target: a.Undo(aligned), Scaler: c.common()}
		e.Ordinary = ordinary.Probabilities(e.Target.Matrix)
		e.Inferred, err = c.extend(ctx, aligned)
		if err != nil {
			return nil, err
		}
		own, err := c.Mixture.Weigh(ctx, e)
		if err != nil {
			return nil, err
		}
		trusts = append(trusts, own...)
	}
	return trusts, nil
}
