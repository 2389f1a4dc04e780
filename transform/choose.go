package transform

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/neighbors"
	"github.com/go-otari/otari/otari"
)

// The choices here read the source's labels and the target's points only.

// separation returns the percentage of a domain's labeled points whose nearest
// other one has their class, from a sample if there are many.
func (d *domain) separation(ctx context.Context, angular bool) (float64, error) {
	const enough = 3000
	rows := slices.DeleteFunc(slices.Clone(d.rows), func(i int) bool { return d.raw.labels[i] < 0 })
	if len(rows) < 2 {
		return 0, nil
	}
	p := d.scaled.subset(thin(rows, enough))
	if angular {
		p.keepDirections()
	}
	right := make([]float64, p.count)
	err := neighbors.NewIndex(p.data, p.dim).Each(ctx, p.data, func(i int, distances []float64) {
		if distances[i] = math.Inf(1); p.labels[floats.MinIdx(distances)] == p.labels[i] {
			right[i] = 100
		}
	})
	return floats.Sum(right) / float64(p.count), err
}

// clearGain is the rise in separation, in points, that justifies a change.
const clearGain = 2

// chooseScale takes a stronger scaling only if it clearly separates the source better.
func (f *fit) chooseScale(ctx context.Context, x *points) error {
	best, figures := math.Inf(-1), []string{}
	for _, scale := range []Scale{NoScale, Standardize, StandardizeNormalize} {
		d, err := newDomain(x, Config{Scale: scale})
		if err != nil {
			return err
		}
		separation, err := d.separation(ctx, false)
		if err != nil {
			return err
		}
		if figures = append(figures, fmt.Sprintf("%.1f%% with %v", separation, scale)); separation > best+clearGain {
			best, f.config.Scale = separation, scale
		}
	}
	f.note("scale %v: the source's leave-one-out 1-NN accuracy is %s", f.config.Scale, strings.Join(figures, ", "))
	return nil
}

// chooseAngular reports whether neighbors should be found by angle. In many
// dimensions that is steadier than distance; in few it throws too much away.
func (f *fit) chooseAngular(ctx context.Context) (angular bool, separation float64, err error) {
	byDistance, err := f.source.separation(ctx, false)
	if err != nil {
		return false, 0, err
	}
	byAngle, err := f.source.separation(ctx, true)
	angular = f.source.raw.dim >= 10 && byAngle >= byDistance-clearGain
	f.note("neighbors by %s: the source's leave-one-out accuracy is %.1f%% by distance and %.1f%% by angle",
		map[bool]string{false: "distance", true: "angle"}[angular], byDistance, byAngle)
	return angular, max(byDistance, byAngle), err
}

// room returns a number of neighbors that the side opposite a constrained one surely has.
func (f *fit) room() float64 {
	count := func(shares []float64) float64 { return 1 / floats.Dot(shares, shares) }
	source := f.term.reweigh(f.source.shares, f.term.classes)
	switch f.config.Solver.Constraint {
	case otari.Target:
		return count(source)
	case otari.Both:
		return min(count(source), count(f.target.shares))
	}
	return count(f.target.shares)
}

// classPerplexity returns a default under which a point's neighbors fit into its class.
func (f *fit) classPerplexity() float64 {
	return max(1, min(30, math.Round(f.room())/float64(2*len(positive(f.term.mass)))))
}

// choosePerplexity returns the fit, among those that try gives for a range of
// perplexities, whose 1-NN predictions agree best between the target's neighbors.
func (f *fit) choosePerplexity(ctx context.Context, try func(perplexity float64) (*fit, error)) (*fit, error) {
	probe, err := f.newProbe(ctx, 2000)
	if err != nil {
		return nil, err
	}
	var (
		best          *fit
		bestAgreement float64
		figures       []string
	)
	for k, perplexity := range []float64{3, 10, 30, 100, 300} {
		if perplexity > f.room()/2 && k > 0 {
			break
		}
		perplexity = max(1, min(perplexity, f.room()/2))
		candidate, err := try(perplexity)
		if err != nil {
			return nil, err
		}
		images, err := candidate.forward.mapFitted(ctx)
		if err != nil {
			return nil, err
		}
		agreement, _, err := probe.judge(ctx, f.source.raw.with(images))
		if err != nil {
			return nil, err
		}
		if figures = append(figures, fmt.Sprintf("%.3f at %g", agreement, perplexity)); best == nil || agreement > bestAgreement {
			best, bestAgreement = candidate, agreement
		}
	}
	best.note("perplexity %g: predictions agree between the target's neighbors by %s", best.config.Solver.Perplexity, strings.Join(figures, ", "))
	return best, nil
}

func (f *fit) note(format string, args ...any) {
	f.choices = append(slices.Clip(f.choices), fmt.Sprintf(format, args...))
}

// probe judges classifiers on the target without its labels. Classes are taken to
// form clusters, so good predictions agree between neighbors.
type probe struct {
	sample *points
	graph  graph
}

func (f *fit) newProbe(ctx context.Context, size int) (*probe, error) {
	rows := thin(f.target.rows, size)
	scaled := f.target.scaled.subset(rows)
	all := make([]int, len(rows))
	for k := range all {
		all[k] = k
	}
	g, err := newGraph(ctx, scaled, all, 5, scaled.dim >= 10)
	return &probe{sample: f.target.raw.subset(rows), graph: g}, err
}

// judge returns the agreement of 1-NN trained on the points, and the part of their
// classes that it uses.
func (p *probe) judge(ctx context.Context, train *points) (agreement, variety float64, err error) {
	const enough = 20000
	train = train.subset(thin(train.labeled(), enough))
	predicted, err := classify(ctx, train, p.sample, 1)
	if err != nil {
		return 0, 0, err
	}
	return p.graph.agreement(predicted), min(effectiveClasses(predicted)/effectiveClasses(train.labels), 1), nil
}

// effectiveClasses returns the number of equally common classes that are as varied as the labels.
func effectiveClasses(labels []int) float64 {
	counts := make([]float64, slices.Max(labels)+1)
	for _, class := range labels {
		counts[class]++
	}
	return float64(len(labels)) * float64(len(labels)) / floats.Dot(counts, counts)
}
