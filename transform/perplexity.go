package transform

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

// solver fits a problem under the given settings.
type solver func(otari.Settings) (*fitted, error)

// choosePerplexity solves at the perplexity that the settings ask for, or that suits
// the classes. Its notes say what it chose.
func choosePerplexity(ctx context.Context, p problem, config Config, solve solver) (f *fitted, notes []string, err error) {
	settings := config.Solver
	if config.AutoPerplexity {
		return searchPerplexity(ctx, p, settings, solve)
	}
	if settings.Perplexity == 0 && config.refines() && settings.Regularizer != otari.None {
		settings.Perplexity = max(1, min(30, math.Round(p.room(settings.Constraint))/float64(2*len(rows.Positive(p.term.mass)))))
		notes = []string{fmt.Sprintf("perplexity %.4g: the lesser of 30 and half the rows per class", settings.Perplexity)}
	}
	f, err = solve(settings)
	return f, notes, err
}

// room returns a number of neighbors that the side opposite a constrained one surely has.
func (p problem) room(constraint otari.Constraint) float64 {
	count := func(shares []float64) float64 { return 1 / floats.Dot(shares, shares) }
	source := p.term.reweigh(p.source.shares, p.term.classes)
	switch constraint {
	case otari.Target:
		return count(source)
	case otari.Both:
		return min(count(source), count(p.target.shares))
	}
	return count(p.target.shares)
}

// searchPerplexity returns the fit, among those at a range of perplexities, whose
// 1-NN predictions agree best between the target's neighbors.
func searchPerplexity(ctx context.Context, p problem, settings otari.Settings, solve solver) (best *fitted, notes []string, err error) {
	probe, err := newProbe(ctx, p.target, 2000)
	if err != nil {
		return nil, nil, err
	}
	var (
		chosen, bestAgreement float64
		figures               []string
	)
	most := p.room(settings.Constraint) / 2
	for k, perplexity := range []float64{3, 10, 30, 100, 300} {
		if perplexity > most && k > 0 {
			break
		}
		settings.Perplexity = max(1, min(perplexity, most))
		candidate, err := solve(settings)
		if err != nil {
			return nil, nil, err
		}
		images, err := candidate.forward.mapFitted(ctx)
		if err != nil {
			return nil, nil, err
		}
		agreement, _, err := probe.judge(ctx, p.source.raw.with(images))
		if err != nil {
			return nil, nil, err
		}
		if figures = append(figures, fmt.Sprintf("%.3f at %g", agreement, settings.Perplexity)); best == nil || agreement > bestAgreement {
			best, bestAgreement, chosen = candidate, agreement, settings.Perplexity
		}
	}
	return best, []string{fmt.Sprintf("perplexity %g: predictions agree between the target's neighbors by %s", chosen, strings.Join(figures, ", "))}, nil
}
