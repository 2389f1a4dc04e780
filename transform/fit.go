package transform

import (
	"context"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
)

// fit is the result of fitting. It does not change once it is in a Model.
type fit struct {
	*geometry
	config Config // with the scaling and perplexity that were chosen
	term   classTerm
	plan   *otari.Plan
	// discounted is what the class term takes off the plan's cost.
	discounted float64
	choices    []string // what was chosen, and why
	elapsed    time.Duration
	history    []otari.Progress

	forward, inverse *direction
}

func newFit(ctx context.Context, source, target Sample, config Config) (*fit, error) {
	start := time.Now()
	if err := config.check(); err != nil {
		return nil, err
	}
	if config.SemiSupervised {
		config.Refine = true
	} else {
		target.Labels = nil
	}
	x, y, err := newPair(source, target)
	if err != nil {
		return nil, err
	}
	var (
		f       *fit
		history []otari.Progress
	)
	progress := config.Solver.Progress
	config.Solver.Progress = func(at otari.Progress) {
		if history = append(history, at); progress != nil {
			progress(at)
		}
	}
	if config.usesClasses() {
		f, err = fitWithClasses(ctx, x, y, config)
	} else {
		f = &fit{config: config}
		if f.geometry, err = newGeometry(x, y, config); err == nil {
			err = f.solve(ctx, config.Solver)
		}
	}
	if err != nil {
		return nil, err
	}
	f.elapsed, f.history = time.Since(start), slices.Clone(history)
	return f, nil
}

// cost returns the costs between the fitted points.
func (f *fit) cost() otari.Cost {
	return f.term.apply(f.between(f.source.scaled, f.target.scaled), f.term.classes, nil)
}

// solve sets the plan for the present class term, starting from the last one.
func (f *fit) solve(ctx context.Context, settings otari.Settings) error {
	x, y := f.source.raw, f.target.raw
	weights := f.term.reweigh(x.weights, f.term.classes)
	plan, err := otari.Solve(ctx, otari.Problem{
		Cost: f.cost(), SourceWeights: weights, TargetWeights: y.weights,
		SourcePerplexities: x.perplexities, TargetPerplexities: y.perplexities,
		Offset: f.offset(weights), Start: f.plan,
	}, settings)
	if err == nil {
		f.setPlan(plan)
	}
	return err
}

func (f *fit) setPlan(plan *otari.Plan) {
	f.plan = plan
	f.forward = &direction{from: f.source, to: f.target, plan: plan, newPoints: f.newSourcePoints}
	f.inverse = &direction{from: f.target, to: f.source, plan: plan.Transpose(), newPoints: f.newTargetPoints}
}

// newSourcePoints gives a point without a known class that of the nearest fitted one.
func (f *fit) newSourcePoints(ctx context.Context, raw, scaled *points) (otari.NewPoints, error) {
	p := otari.NewPoints{Cost: f.between(&cloud{points: scaled}, f.target.scaled), Weights: raw.weights, Perplexities: raw.perplexities}
	if f.term.classes == nil {
		return p, nil
	}
	classes := slices.Repeat([]int{-1}, raw.count)
	for i, label := range raw.labels {
		if label >= 0 && label < f.term.count() && f.term.mass[label] > 0 {
			classes[i] = label
		}
	}
	if slices.Contains(classes, -1) {
		nearest, err := f.source.nearest(ctx, scaled)
		if err != nil {
			return p, err
		}
		for i, class := range classes {
			if class < 0 {
				classes[i] = f.term.classes[nearest[i]]
			}
		}
	}
	if p.Weights == nil && f.source.raw.weights != nil && f.term.factors != nil {
		p.Weights = make([]float64, raw.count) // Zero stands for the mean.
	}
	p.Cost, p.Weights = f.term.apply(p.Cost, classes, nil), f.term.reweigh(p.Weights, classes)
	return p, nil
}

// newTargetPoints gives each point the class term of the nearest fitted one.
func (f *fit) newTargetPoints(ctx context.Context, raw, scaled *points) (p otari.NewPoints, err error) {
	var like []int
	if f.term.discounts != nil {
		like, err = f.target.nearest(ctx, scaled)
	}
	cost := f.term.apply(f.between(f.source.scaled, &cloud{points: scaled}), f.term.classes, like)
	return otari.NewPoints{Cost: cost.Transpose(), Weights: raw.weights, Perplexities: raw.perplexities}, err
}

// classShares returns, for each column of a plan, the share of its mass that comes
// from rows of each class. Rows of negative class count for none.
func classShares(ctx context.Context, plan *otari.Plan, classes []int, count int) (*mat.Dense, error) {
	mapper, err := plan.Transpose().NewMapper(indicators(classes, count))
	if err != nil {
		return nil, err
	}
	return mapper.Map(ctx)
}

// indicators returns a row for each point, with 1 in the column of its class.
func indicators(classes []int, count int) *mat.Dense {
	m := mat.NewDense(len(classes), count, nil)
	for i, class := range classes {
		if class >= 0 {
			m.Set(i, class, 1)
		}
	}
	return m
}
