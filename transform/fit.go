package transform

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/belief"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/regress"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
)

// fit runs the steps, and records their time and iterations.
func fit(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	start, progress := time.Now(), config.Solver.Progress
	var history []otari.Progress
	config.Solver.Progress = func(at otari.Progress) {
		history = append(history, at)
		if progress != nil {
			progress(at)
		}
	}
	f, err := runSteps(ctx, source, target, config)
	if err == nil {
		f.elapsed, f.history = time.Since(start), slices.Clone(history)
	}
	return f, err
}

// runSteps is the whole flow: points, a sample of them, their geometry, classes, a cost, a plan and a map.
func runSteps(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	if !config.SemiSupervised {
		target.Labels, target.Values = nil, nil
	}
	insists := config.refines()
	config = config.inForce(source.Labels != nil)
	if config.refines() && !insists && len(source.Labels) > 0 && labels.AreIDs(source.Labels) {
		return nil, points.Set{Name: "source"}.Fault(-1, -1, ErrNotClasses)
	}
	in, err := prepare(ctx, source, target, config)
	if err != nil {
		return nil, err
	}
	f, err := solve(ctx, in, config)
	if err != nil {
		return nil, in.locate(err)
	}
	f.wholeTarget = in.wholeTarget
	return f, nil
}

// solve takes the steps that see only the samples.
func solve(ctx context.Context, in input, config Config) (*fitted, error) {
	found := in.found
	p, err := in.pose(ctx, config)
	if err != nil {
		return nil, err
	}
	if config.refines() {
		p, found.Beliefs, err = belief.Refine(ctx, p, config.problem(), config.relaxes(TargetSide))
	} else {
		p, err = joinDomains(ctx, p, config)
	}
	if err != nil {
		return nil, err
	}
	p.Gather = config.refines() || config.Regression
	plan, onPlan, err := solveAtBestPerplexity(ctx, p, config)
	if err != nil {
		return nil, err
	}
	found.Discount, err = p.Discounted(ctx, plan)
	if err != nil {
		return nil, err
	}
	var onMap []string
	if config.mapIn(DataSpace) == Linear && config.Regression {
		found.Linear, found.Outcome, onMap, err = regress.Fit(ctx, p.Pair, plan)
	} else if config.mapIn(DataSpace) == Linear {
		linear, note := rowmap.FitLinear(p.Pair, plan)
		found.Linear, onMap = linear, []string{note}
	}
	if err != nil {
		return nil, err
	}
	found.Choices = slices.Concat(found.Beliefs.Notes, onPlan, onMap)
	return newFitted(p, plan, found), nil
}

// joinDomains aligns each side's domains without the target's classes. In a regression all the source's keep
// their weights, since one that is far from the target has other labels to teach.
func joinDomains(ctx context.Context, p transport.Problem, config Config) (transport.Problem, error) {
	if !config.Regression {
		return config.problem().JoinDomains(ctx, p, transport.Guide{})
	}
	sides, alignments, err := regress.Align(p.Pair.Source.Raw, p.Pair.Target.Raw, p.Pair.Coding)
	if err != nil || alignments[SourceSide].Domains == nil && alignments[TargetSide].Domains == nil {
		return p, err
	}
	p, err = config.problem().Pose(ctx, sides[SourceSide], sides[TargetSide], p.Pair.Coding)
	p.SourceDomains, p.TargetDomains = alignments[SourceSide], alignments[TargetSide]
	return p, err
}

// solveAtBestPerplexity solves at the perplexity that the settings ask for, or that suits
// the classes. Its notes say what it chose.
func solveAtBestPerplexity(ctx context.Context, p transport.Problem, config Config) (*otari.Plan, []string, error) {
	settings := config.Solver
	if config.AutoPerplexity {
		return assess.SearchPerplexity(ctx, p, settings)
	}
	var notes []string
	if settings.Perplexity == 0 && config.refines() && settings.Regularizer != otari.None {
		const note = "perplexity %.4g: so that a row's neighbors fit into the smallest class"
		settings.Perplexity = p.ClassPerplexity(settings.Constraint)
		notes = []string{fmt.Sprintf(note, settings.Perplexity)}
	}
	plan, err := p.Solve(ctx, settings, nil)
	return plan, notes, err
}
