package transport

import (
	"cmp"
	"context"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/domains"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Settings say how two sides become a Problem.
type Settings struct {
	Geometry geometry.Settings
	// Classes gives the source its classes, and ClassShares, if not nil, their shares of the target.
	Classes     bool
	ClassShares []float64
	// KeepSigns keeps the alignment of domains from changing the sign of a column that has only one.
	KeepSigns bool
}

// Pose scales two sides, and returns the problem between them as they are.
func (s Settings) Pose(ctx context.Context, source, target points.Set, coding space.Coding) (p Problem, err error) {
	p.Pair, err = geometry.NewPair(source, target, coding, s.Geometry)
	if err != nil || !s.Classes {
		return p, err
	}
	p.Classes, err = labels.Complete(ctx, source.With(p.Pair.Source.Scaled.Points), target.Len())
	if err == nil && s.ClassShares == nil {
		p.Classes, err = p.Classes.Including(target)
	} else if err == nil {
		p.Classes, err = p.Classes.WithShares(s.ClassShares)
	}
	return p, err
}

// Guide is what inference has to say about joining domains. The zero value says nothing.
type Guide struct {
	Classes, Unknown []int     // of the target's points
	Fits             []float64 // of the source's domains
}

// JoinDomains returns the problem with each side's domains aligned, and the source's weighted by their fits.
func (s Settings) JoinDomains(ctx context.Context, p Problem, g Guide) (Problem, error) {
	source, coding, classes := p.Pair.Source.Raw, p.Pair.Coding, p.Classes.Of
	if classes == nil {
		classes = labels.Groups(source.Labels)
	}
	sourceDomains, source, sourceErr := domains.Align(source, coding, classes)
	targetDomains, target, targetErr := domains.Align(p.Pair.Target.Raw.Without(g.Unknown), coding, g.Classes)
	target.Shares = p.Pair.Target.Raw.Shares
	err := cmp.Or(sourceErr, targetErr)
	if err != nil || sourceDomains.Domains == nil && targetDomains.Domains == nil {
		return p, err
	}
	if s.KeepSigns {
		sourceDomains, source, sourceErr = sourceDomains.KeepingSigns(source)
		targetDomains, target, targetErr = targetDomains.KeepingSigns(target)
		err = cmp.Or(sourceErr, targetErr)
	}
	if err == nil && g.Fits == nil {
		g.Fits, err = domains.FitsByDistance(ctx, source, target, coding)
	}
	if err != nil {
		return p, err
	}
	sourceDomains = sourceDomains.WithFits(g.Fits)
	source, err = source.WithShares(sourceDomains.Weights(source))
	if err != nil {
		return p, err
	}
	p, err = s.Pose(ctx, source, target, coding)
	p.SourceDomains, p.TargetDomains = sourceDomains, targetDomains
	return p, err
}
