package transform

import (
	"cmp"
	"context"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/infer"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
)

// fitted is a solved problem. It does not change once it is in a Model.
type fitted struct {
	problem transport.Problem
	plan    *otari.Plan
	found   findings
	elapsed time.Duration
	history []otari.Progress

	// These are by Space.
	forward, inverse [2]rowmap.Map
	diagnostics      [2]parallel.Memo[Diagnostics]
	estimates        [2]parallel.Memo[assess.Estimate]

	inferred parallel.Memo[infer.Sample] // for the verdict
}

// findings are what a fit learned beside its problem and its plan.
type findings struct {
	scale                  Scale
	sourceGaps, targetGaps geometry.Gaps
	// probabilities holds the target's inferred classes. Without it they come from the plan.
	probabilities *mat.Dense
	discount      float64      // what the class term takes off the plan's cost
	choices       []string     // what was chosen, and why
	maps          [2]Map       // in force, by Space
	linear        space.Linear // if that is the map
}

// newFitted is where both a fit and Load end.
func newFitted(p transport.Problem, plan *otari.Plan, found findings) *fitted {
	f := &fitted{problem: p, plan: plan, found: found}
	for _, s := range []Space{DataSpace, ModelSpace} {
		model := s == ModelSpace
		forward, inverse := rowmap.Barycentric(p, plan, model)
		switch found.maps[s] {
		case Linear:
			forward, inverse = rowmap.Linear(p.Pair, found.linear, model, forward, inverse)
		case Quantile:
			forward = rowmap.Quantile(p, plan, found.probabilities, model, forward)
			if found.probabilities != nil && !model {
				inverse = rowmap.Correction(p, found.probabilities, inverse)
			}
		}
		f.forward[s], f.inverse[s] = forward, inverse
	}
	return f
}

// source and target return the fitted points, filled and aligned.
func (f *fitted) source() points.Set { return f.problem.Pair.Source.Raw }
func (f *fitted) target() points.Set { return f.problem.Pair.Target.Raw }

// units returns those of the mapped source.
func (f *fitted) units(s Space) geometry.Units { return f.problem.Pair.Target.Units(s == ModelSpace) }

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

// runSteps is the whole flow: points, their geometry, classes, a cost, a plan and a map.
func runSteps(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	if !config.SemiSupervised {
		target.Labels = nil
	}
	p, found, err := pose(ctx, source, target, config)
	if err != nil {
		return nil, err
	}
	if config.refines() {
		p, found.probabilities, found.choices, err = refine(ctx, p, config)
	} else {
		p, err = joinDomains(ctx, p, nil, nil, config)
	}
	if err != nil {
		return nil, err
	}
	plan, notes, err := solveAtBestPerplexity(ctx, p, config)
	if err != nil {
		return nil, err
	}
	found.choices = append(found.choices, notes...)
	found.discount, err = p.Discounted(ctx, plan)
	if err != nil {
		return nil, err
	}
	if found.maps[DataSpace] == Linear {
		linear, note := rowmap.FitLinear(p.Pair, plan)
		found.linear, found.choices = linear, append(found.choices, note)
	}
	return newFitted(p, plan, found), nil
}

// pose checks the settings and the samples, and returns the problem between them as they are.
func pose(ctx context.Context, source, target Sample, config Config) (p transport.Problem, found findings, err error) {
	if err := config.check(); err != nil {
		return p, found, err
	}
	x, y, err := checkPair(source, target, config)
	if err != nil {
		return p, found, err
	}
	x, sourceErr := x.WithShares(x.Weights)
	y, targetErr := y.WithShares(y.Weights)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return p, found, err
	}
	coding, sourceGaps, targetGaps := geometry.Code(x, y, config.Categorical, config.Impute)
	found = findings{scale: config.scale(), sourceGaps: sourceGaps, targetGaps: targetGaps, maps: [2]Map{config.mapIn(DataSpace), config.mapIn(ModelSpace)}}
	p, err = newProblem(ctx, x, y, coding, config)
	if err != nil || !config.refines() {
		return p, found, err
	}
	err = p.Classes.CheckRefinable(x, y)
	if err == nil && config.SemiSupervised && y.Labeled() == nil {
		err = y.Fault(-1, -1, labels.ErrNone)
	}
	return p, found, err
}

// newProblem scales two sides, and gives the source its classes if the settings use any.
func newProblem(ctx context.Context, source, target points.Set, coding space.Coding, config Config) (p transport.Problem, err error) {
	p.Pair, err = geometry.NewPair(source, target, coding, config.geometry(config.scale()))
	if err != nil || !config.usesClasses() {
		return p, err
	}
	p.Classes, err = labels.Complete(ctx, source.With(p.Pair.Source.Scaled.Points), target.Len())
	if err == nil {
		p.Classes, err = p.Classes.WithShares(config.ClassShares)
	}
	return p, err
}

// refine infers the target's classes, and returns the problem that follows them, with their probabilities.
func refine(ctx context.Context, p transport.Problem, config Config) (_ transport.Problem, probabilities *mat.Dense, notes []string, err error) {
	r, err := infer.Classes(phase.Opaque(ctx, "inferring classes"), p.Pair, p.Classes)
	if err != nil {
		return p, nil, nil, err
	}
	p, err = joinDomains(ctx, p, classify.Likeliest(r.Probabilities), r.Fits, config)
	if err == nil {
		p, err = p.Refine(r.Probabilities)
	}
	return p, r.Calibrate(r.Probabilities), r.Notes, err
}

// joinDomains returns the problem with each side's domains aligned, and the source's weighted by their
// fits. The target's classes and the fits may be nil.
func joinDomains(ctx context.Context, p transport.Problem, targetClasses []int, fits []float64, config Config) (transport.Problem, error) {
	source, coding, classes := p.Pair.Source.Raw, p.Pair.Coding, p.Classes.Of
	if classes == nil && !labels.AreIDs(source.Labels) {
		for _, label := range source.Labels {
			classes = append(classes, max(label+1, 0)) // The unlabeled make one class.
		}
	}
	sourceDomains, source, sourceErr := domains.Align(source, coding, classes)
	targetDomains, target, targetErr := domains.Align(p.Pair.Target.Raw, coding, targetClasses)
	err := cmp.Or(sourceErr, targetErr)
	if err != nil || sourceDomains.Domains == nil && targetDomains.Domains == nil {
		return p, err
	}
	if config.mapIn(DataSpace) == Quantile {
		sourceDomains, source, sourceErr = sourceDomains.KeepingSigns(source)
		targetDomains, target, targetErr = targetDomains.KeepingSigns(target)
		err = cmp.Or(sourceErr, targetErr)
	}
	if err == nil && fits == nil {
		fits, err = domains.FitsByDistance(ctx, source, target, coding)
	}
	if err != nil {
		return p, err
	}
	sourceDomains = sourceDomains.WithFits(fits)
	source, err = source.WithShares(sourceDomains.Weights(source))
	if err != nil {
		return p, err
	}
	p, err = newProblem(ctx, source, target, coding, config)
	p.SourceDomains, p.TargetDomains = sourceDomains, targetDomains
	return p, err
}
