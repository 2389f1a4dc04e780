package assess

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/rowmap"
	"github.com/go-otari/otari/transform/internal/transport"
)

// SearchPerplexity returns the plan, among those at a range of perplexities, whose
// 1-NN predictions, in the model's space, agree best between the target's neighbors. It passes over any that does
// not converge, unless all fail.
func SearchPerplexity(ctx context.Context, p transport.Problem, settings otari.Settings) (best *otari.Plan, notes []string, err error) {
	consistency, err := newConsistency(ctx, p.Pair.Target)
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
		agreement, err := consistency.measure(ctx, p.Pair.Source.Raw.With(images))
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

// consistency judges training points without the target's labels. Classes are taken to
// form clusters, so good predictions agree between neighbors.
type consistency struct {
	queries *mat.Dense // a sample of the target, in the model's space
	graph   classify.Graph
}

func newConsistency(ctx context.Context, target *geometry.Side) (consistency, error) {
	const size, wide, links = 2000, 10, 5
	scaled := target.Sample(size)
	if target.Raw.Dim() >= wide {
		scaled = space.Directions(scaled)
	}
	graph, err := classify.NewGraph(ctx, scaled, links)
	return consistency{target.Units(true).Express(rows.Take(target.Raw.Matrix, target.Raw.Sample(size))), graph}, err
}

// measure returns the agreement of 1-NN's classes, when it is trained on points in the model's space.
func (c consistency) measure(ctx context.Context, train points.Set) (float64, error) {
	const enough = 20000
	train, known := train.Known()
	if !known {
		return 0, train.Fault(-1, -1, labels.ErrNone)
	}
	train = train.Draw(enough)
	predicted, err := classify.Nearest(ctx, train.Matrix, train.Labels, c.queries, 1)
	if err != nil {
		return 0, err
	}
	return c.graph.Agreement(predicted), nil
}
