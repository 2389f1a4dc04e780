package transform

import (
	"context"
	"slices"
	"time"

	"github.com/go-otari/otari/otari"
)

// fit runs the steps, and records their time and iterations.
func fit(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	start, progress := time.Now(), config.Solver.Progress
	var history []otari.Progress
	config.Solver.Progress = func(at otari.Progress) {
		if history = append(history, at); progress != nil {
			progress(at)
		}
	}
	f, err := runSteps(ctx, source, target, config)
	if err == nil {
		f.elapsed, f.history = time.Since(start), slices.Clone(history)
	}
	return f, err
}

// runSteps is the whole flow: points, their space, classes, a cost and a plan.
func runSteps(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	if !config.SemiSupervised {
		target.Labels = nil
	}
	x, y, err := newPair(source, target)
	if err != nil {
		return nil, err
	}
	scale, scaleNotes, err := chooseScale(ctx, x, config)
	if err != nil {
		return nil, err
	}
	g, err := newGeometry(x, y, scale, config)
	if err != nil {
		return nil, err
	}
	term, err := newClassTerm(ctx, g, config)
	if err != nil {
		return nil, err
	}
	guide, term, guideNotes, err := newGuide(ctx, g, term, config)
	if err != nil {
		return nil, err
	}
	p := problem{g, term}
	f, perplexityNotes, err := choosePerplexity(ctx, p, config, func(settings otari.Settings) (*fitted, error) {
		if guide == nil {
			return p.solve(ctx, settings, nil)
		}
		return refine(ctx, p, guide, settings)
	})
	if err != nil {
		return nil, err
	}
	f.refined, f.choices = config.refines(), slices.Concat(scaleNotes, guideNotes, perplexityNotes)
	return f, nil
}
