package assess

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
)

// SearchPerplexity returns the plan, among those at a range of perplexities, whose
// 1-NN predictions, in the model's space, agree best between the target's neighbors. It passes over any that does
// not converge, unless all fail.
func SearchPerplexity(ctx context.Context, p transport.Problem, settings otari.Settings) (best *otari.Plan, notes []string, err error) {
	consistency, err := NewConsistency(ctx, p.Pair.Target, 2000)
	if err != nil {
		return nil, nil, err
	}
	var (
		chosen, bestAgreement float64
		figures               []string
		failure               *otari.NotConvergedError
	)
	most := p.Room(settings.Constraint) / 2
	for k, perplexity := range []float64{3, 10, 30, 100, 300} {
		if perplexity > most && k > 0 {
			break
		}
		settings.Perplexity = max(1, min(perplexity, most))
		candidate, err := p.Solve(ctx, settings, nil)
		if errors.As(err, &failure) {
			notes = append(notes, fmt.Sprintf("perplexity %g was left out of the search: %v", settings.Perplexity, err))
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		forward, _ := rowmap.Barycentric(p, candidate, true)
		images, err := forward.Fitted(ctx)
		if err != nil {
			return nil, nil, err
		}
		agreement, _, err := consistency.Measure(ctx, p.Pair.Source.Raw.With(images), p.Pair.Target.Units(true))
		if err != nil {
			return nil, nil, err
		}
		figures = append(figures, fmt.Sprintf("%.3f at %g", agreement, settings.Perplexity))
		if best == nil || agreement > bestAgreement {
			best, bestAgreement, chosen = candidate, agreement, settings.Perplexity
		}
	}
	if best == nil {
		return failure.Plan, notes, failure
	}
	return best, append(notes, fmt.Sprintf("perplexity %g: predictions agree between the target's neighbors by %s", chosen, strings.Join(figures, ", "))), nil
}
