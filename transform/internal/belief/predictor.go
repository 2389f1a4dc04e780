package belief

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/novelty"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/predict"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/stack"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Predictor answers questions about the classes of a solved problem. The points that it takes are the target's,
// filled and aligned. It trains each model when that is first needed, and is safe for concurrent use.
type Predictor struct {
	Beliefs
	// Absent lists the classes that the target lacks, and Outline matches its means and spreads to the source's.
	Absent  func() []int
	Outline func() space.Match

	problem        transport.Problem
	plan           *otari.Plan
	source, target points.Set
	recall         points.Recall
	drawn          func() (infer.Sample, error)

	trained            parallel.Memo[baseline.Model]
	taught             parallel.Memo[stack.Learners]
	detected           parallel.Memo[*novelty.Detector]
	classifier         parallel.Memo[*predict.Classifier]
	estimated          parallel.Memo[Estimate]
	rarities           parallel.Memo[[]float64]
	recalled, arrivals parallel.Memo[*mat.Dense]
}

// NewPredictor returns that of a plan. Without beliefs, the classes come from the plan.
func NewPredictor(p transport.Problem, plan *otari.Plan, b Beliefs) *Predictor {
	source, target := p.Pair.Source.Raw, p.Pair.Target.Raw
	c := &Predictor{Beliefs: b, problem: p, plan: plan, source: source, target: target}
	c.recall = points.NewRecall(source, target)
	c.drawn = sync.OnceValues(func() (infer.Sample, error) {
		const size, least, cells = 1000, 400, 400_000 // A wide source tells as much in fewer rows.
		return infer.Draw(source, target, p.Pair.Coding, min(max(cells/source.Dim(), least), size), size)
	})
	c.Absent = sync.OnceValue(func() []int {
		if b.Probabilities == nil {
			return p.Classes.Absent
		}
		return labels.Unlikely(p.Classes.Absent, p.Classes.Mass, space.Mean(b.Probabilities, target.Shares))
	})
	c.Outline = sync.OnceValue(func() space.Match { return rowmap.Outline(p).Inverse() })
	return c
}

// Fitted returns the probabilities of the fitted target, which must not be changed.
func (c *Predictor) Fitted(ctx context.Context) (*mat.Dense, error) {
	if c.Probabilities != nil {
		return c.Probabilities, nil
	}
	return c.planned(ctx)
}

// TargetShares returns the classes' shares of a refined fit's target, with 0 for those that it lacks.
func (c *Predictor) TargetShares() []float64 {
	shares := space.Mean(c.Probabilities, c.target.Shares)
	for _, class := range c.Absent() {
		shares[class] = 0
	}
	floats.Scale(1/rows.Sum(shares), shares)
	return shares
}

// Examined is the most target points whose Arrivals are worth finding.
const Examined = 3000

// Arrivals returns the shares in which the plan brings the classes to some rows of the fitted target.
func (c *Predictor) Arrivals(ctx context.Context, chosen []int) (*mat.Dense, error) {
	if c.target.Len() > Examined {
		return c.problem.ProbabilitiesAt(ctx, c.plan, chosen)
	}
	all, err := c.planned(ctx)
	if err != nil {
		return nil, err
	}
	return rows.Take(all, chosen), nil
}

// planned returns those shares for all of the target's points.
func (c *Predictor) planned(ctx context.Context) (*mat.Dense, error) {
	return c.arrivals.Get(ctx, func() (*mat.Dense, error) { return transport.Probabilities(ctx, c.plan, c.source) })
}

// common returns a scaler for both sides: the fit's own if it has one, or else that of a sample.
func (c *Predictor) common() space.Scaler {
	if !c.problem.Pair.Settings.Common {
		if sample, err := c.drawn(); err == nil {
			return sample.Scaler()
		}
	}
	return c.problem.Pair.CommonScaler()
}

// given returns the cells of some points as they were before their domains were aligned.
func (c *Predictor) given(p points.Set) *mat.Dense { return c.problem.TargetDomains.Undo(p).Matrix }

// baseline returns the ordinary model.
func (c *Predictor) baseline(ctx context.Context) (baseline.Model, error) {
	if c.ordinary != nil {
		return *c.ordinary, nil
	}
	return c.trained.Get(ctx, func() (baseline.Model, error) {
		data := trainingData(c.problem)
		return data.Train(ctx, data.Source)
	})
}

// members returns the trained members of the stack.
func (c *Predictor) members(ctx context.Context) (stack.Learners, error) {
	if c.learners != nil {
		return *c.learners, nil
	}
	return c.taught.Get(ctx, func() (stack.Learners, error) {
		return c.Stack.Train(ctx, trainingData(c.problem), c.target)
	})
}

// Rival returns what a user without this library would make of some points: the probabilities of the
// ordinary model's two learners, given any labels that the fit had.
func (c *Predictor) Rival(ctx context.Context, p points.Set) (tables [2]*mat.Dense, _ error) {
	if c.stacked() {
		learners, err := c.members(ctx)
		if err != nil {
			return tables, err
		}
		return learners.Pooled(p), nil
	}
	ordinary, err := c.baseline(ctx)
	if err != nil {
		return tables, err
	}
	return ordinary.Each(c.given(p)), nil
}

// Referee counts how many more of the ordinary model's learners give each point its class once it is corrected.
func (c *Predictor) Referee(ctx context.Context, p points.Set, corrected *mat.Dense) ([]int, error) {
	probabilities, err := c.Classify(ctx, p)
	if err != nil {
		return nil, err
	}
	ordinary, err := c.baseline(ctx)
	if err != nil {
		return nil, err
	}
	classes := classify.Likeliest(probabilities)
	gains, before := ordinary.Right(corrected, classes), ordinary.Right(c.given(p), classes)
	for i := range gains {
		gains[i] -= before[i]
	}
	return gains, nil
}

// Novelty scores how unlike every class of the source some points are.
func (c *Predictor) Novelty(ctx context.Context, p points.Set) ([]novelty.Score, error) {
	detector, err := c.detected.Get(ctx, func() (*novelty.Detector, error) {
		if c.detector != nil {
			return c.detector, nil
		}
		return novelty.New(ctx, c.source, c.target, c.common())
	})
	if err != nil {
		return nil, err
	}
	return detector.Scores(ctx, classify.Bounded(c.common().Apply(p.Matrix)))
}
