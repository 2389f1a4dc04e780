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

// runSteps is the whole flow: points, their features and space, classes, a cost and a plan.
func runSteps(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	if !config.SemiSupervised {
		target.Labels = nil
	}
	x, y, err := newPair(source, target, config)
	if err != nil {
		return nil, err
	}
	g, err := newGeometry(x, y, config.scale(), config)
	if err != nil {
		return nil, err
	}
	term, err := newClassTerm(ctx, g, config)
	if err != nil {
		return nil, err
	}
	p, found := problem{g, term}, findings{refined: config.refines()}
	if config.refines() {
		inferred, err := inferClasses(ctx, p, config)
		if err != nil {
			return nil, err
		}
		if p, err = refine(p, inferred.table); err != nil {
			return nil, err
		}
		found.probabilities, found.choices = inferred.Calibrate(inferred.table), inferred.Notes
	}
	plan, notes, err := solveAtBestPerplexity(ctx, p, config)
	if err != nil {
		return nil, err
	}
	found.choices = append(found.choices, notes...)
	if found.discount, err = p.discounted(ctx, plan); err != nil {
		return nil, err
	}
	return newFitted(p, plan, found), nil
}
