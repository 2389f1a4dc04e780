package transform

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

// solveAtBestPerplexity solves at the perplexity that the settings ask for, or that suits
// the classes. Its notes say what it chose.
func solveAtBestPerplexity(ctx context.Context, p problem, config Config) (plan *otari.Plan, notes []string, err error) {
	settings := config.Solver
	if config.AutoPerplexity {
		return searchPerplexity(ctx, p, settings, config.Space)
	}
	if settings.Perplexity == 0 && config.refines() && settings.Regularizer != otari.None {
		settings.Perplexity = classPerplexity(p, settings.Constraint)
		notes = []string{fmt.Sprintf("perplexity %.4g: so that a row's neighbors fit into the smallest class", settings.Perplexity)}
	}
	plan, err = p.solve(ctx, settings, nil)
	return plan, notes, err
}

// The bounds of the perplexity that refinement chooses.
const leastPerplexity, mostPerplexity = 3, 10

// classPerplexity returns half the rows of the smallest class, within bounds. A class of a
// few rows does not take the smoothing from all the others.
func classPerplexity(p problem, constraint otari.Constraint) float64 {
	shares := p.term.wanted()
	present, room := rows.Pick(shares, rows.Positive(shares)), math.Round(p.room(constraint))
	perplexity := min(max(math.Round(room*slices.Min(present))/2, leastPerplexity), mostPerplexity, room/float64(2*len(present)))
	// Near 1 the solver is slow, which only a tiny table can afford.
	return max(perplexity, min(2, room/10), 1)
}

// room returns a number of neighbors that the side opposite a constrained one surely has.
func (p problem) room(constraint otari.Constraint) float64 {
	count := func(shares []float64) float64 { return 1 / floats.Dot(shares, shares) }
	source := p.sourceShares()
	switch constraint {
	case otari.Target:
		return count(source)
	case otari.Both:
		return min(count(source), count(p.target.shares))
	}
	return count(p.target.shares)
}

// searchPerplexity returns the plan, among those at a range of perplexities, whose
// 1-NN predictions agree best between the target's neighbors. It passes over any that does
// not converge, unless all fail.
func searchPerplexity(ctx context.Context, p problem, settings otari.Settings, space Space) (best *otari.Plan, notes []string, err error) {
	probe, err := newProbe(ctx, p.geometry, 2000)
	if err != nil {
		return nil, nil, err
	}
	var (
		chosen, bestAgreement float64
		figures               []string
		failure               *otari.NotConvergedError
	)
	most := p.room(settings.Constraint) / 2
	for k, perplexity := range []float64{3, 10, 30, 100, 300} {
		if perplexity > most && k > 0 {
			break
		}
		settings.Perplexity = max(1, min(perplexity, most))
		candidate, err := p.solve(ctx, settings, nil)
		if errors.As(err, &failure) {
			notes = append(notes, fmt.Sprintf("perplexity %g was left out of the search: %v", settings.Perplexity, err))
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		images, err := newFitted(p, candidate, findings{}).forward[space].mapFitted(ctx)
		if err != nil {
			return nil, nil, err
		}
		agreement, _, err := probe.judge(ctx, p.source.raw.with(images), space)
		if err != nil {
			return nil, nil, err
		}
		if figures = append(figures, fmt.Sprintf("%.3f at %g", agreement, settings.Perplexity)); best == nil || agreement > bestAgreement {
			best, bestAgreement, chosen = candidate, agreement, settings.Perplexity
		}
	}
	if best == nil {
		return failure.Plan, notes, failure
	}
	return best, append(notes, fmt.Sprintf("perplexity %g: predictions agree between the target's neighbors by %s", chosen, strings.Join(figures, ", "))), nil
}
