package transform

import (
	"context"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/phase"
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

// runSteps is the whole flow: points, their features and space, classes, a cost, a plan and a map.
func runSteps(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	if !config.SemiSupervised {
		target.Labels = nil
	}
	p, err := newProblem(ctx, source, target, config)
	if err != nil {
		return nil, err
	}
	var (
		found         = findings{refined: config.refines()}
		probabilities *mat.Dense
		fits          []float64
	)
	if config.refines() {
		inferred, err := inferBySite(phase.Opaque(ctx, "inferring classes"), p)
		if err != nil {
			return nil, err
		}
		probabilities, fits = inferred.table, inferred.fits
		found.probabilities, found.choices = inferred.Calibrate(probabilities), inferred.Notes
	}
	if p, err = joinSites(ctx, p, probabilities, fits, config); err != nil {
		return nil, err
	}
	if config.refines() {
		if p, err = refine(p, probabilities); err != nil {
			return nil, err
		}
	}
	plan, notes, err := solveAtBestPerplexity(ctx, p, config)
	if err != nil {
		return nil, err
	}
	found.choices = append(found.choices, notes...)
	if found.discount, err = p.discounted(ctx, plan); err != nil {
		return nil, err
	}
	if config.linear() {
		linear, note := newLinear(p.geometry, plan)
		found.linear, found.choices = linear, append(found.choices, note)
	}
	return newFitted(p, plan, found), nil
}

// newProblem checks the settings and the samples, and gives the points their space and classes.
func newProblem(ctx context.Context, source, target Sample, config Config) (p problem, err error) {
	if err := config.check(); err != nil {
		return p, err
	}
	x, y, err := newPair(source, target, config)
	if err != nil {
		return p, err
	}
	if p.geometry, err = newGeometry(x, y, config.scale(), config); err != nil {
		return p, err
	}
	if p.term, err = newClassTerm(ctx, p.geometry, config); err != nil || !config.refines() {
		return p, err
	}
	return p, checkRefinable(x, y, p.term, config)
}
