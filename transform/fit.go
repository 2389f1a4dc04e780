package transform

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/assess"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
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

// runSteps is the whole flow: points, their geometry, classes, a cost, a plan and a map.
func runSteps(ctx context.Context, source, target Sample, config Config) (*fitted, error) {
	if !config.SemiSupervised {
		target.Labels, target.Values = nil, nil
	}
	insists := config.refines()
	config = config.inForce(source.Labels != nil)
	if config.refines() && !insists && len(source.Labels) > 0 && labels.AreIDs(source.Labels) {
		return nil, points.Set{Name: "source"}.Fault(-1, -1, ErrNotClasses)
	}
	p, found, err := pose(ctx, source, target, config)
	if err != nil {
		return nil, err
	}
	switch {
	case config.refines():
		p, err = refine(ctx, p, &found, config)
	case config.Regression:
		p, err = joinSites(ctx, p, config)
	default:
		p, err = joinDomains(ctx, p, guide{}, config)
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
	if found.maps[DataSpace] == Linear && config.Regression {
		err = fitRegression(ctx, p.Pair, plan, &found)
	} else if found.maps[DataSpace] == Linear {
		linear, note := rowmap.FitLinear(p.Pair, plan)
		found.linear, found.choices = linear, append(found.choices, note)
	}
	if err != nil {
		return nil, err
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
	coding, sourceGaps, targetGaps := geometry.Code(&x, &y, config.Categorical, config.Impute)
	x, y = x.Ranked(), y.Ranked()
	found = findings{scale: config.scale(), sourceGaps: sourceGaps, targetGaps: targetGaps, maps: [2]Map{config.mapIn(DataSpace), config.mapIn(ModelSpace)}}
	p, err = newProblem(ctx, x, y, coding, config)
	if err == nil && config.refines() {
		err = p.Classes.CheckRefinable(x, y)
	}
	if err == nil && config.SemiSupervised && y.Labeled() == nil && y.Valued() == nil {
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
	if err == nil && config.ClassShares == nil {
		p.Classes, err = p.Classes.Including(target)
	} else if err == nil {
		p.Classes, err = p.Classes.WithShares(config.ClassShares)
	}
	return p, err
}

// guide is what inference has to say about joining domains. The zero value says nothing.
type guide struct {
	classes, unknown []int     // of the target's points
	fits             []float64 // of the source's domains
}

// joinDomains returns the problem with each side's domains aligned, and the source's weighted by their fits.
func joinDomains(ctx context.Context, p transport.Problem, g guide, config Config) (transport.Problem, error) {
	source, coding, classes, fits := p.Pair.Source.Raw, p.Pair.Coding, p.Classes.Of, g.fits
	if classes == nil {
		classes = labels.Groups(source.Labels)
	}
	sourceDomains, source, sourceErr := domains.Align(source, coding, classes)
	targetDomains, target, targetErr := domains.Align(p.Pair.Target.Raw.Without(g.unknown), coding, g.classes)
	target.Shares = p.Pair.Target.Raw.Shares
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

// solveAtBestPerplexity solves at the perplexity that the settings ask for, or that suits
// the classes. Its notes say what it chose.
func solveAtBestPerplexity(ctx context.Context, p transport.Problem, config Config) (plan *otari.Plan, notes []string, err error) {
	settings := config.Solver
	if config.AutoPerplexity {
		return assess.SearchPerplexity(ctx, p, settings)
	}
	if settings.Perplexity == 0 && config.refines() && settings.Regularizer != otari.None {
		settings.Perplexity = p.ClassPerplexity(settings.Constraint)
		notes = []string{fmt.Sprintf("perplexity %.4g: so that a row's neighbors fit into the smallest class", settings.Perplexity)}
	}
	plan, err = p.Solve(ctx, settings, nil)
	return plan, notes, err
}
