package rowmap

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/transport"
)

// Map moves the points of one side into the other. It is safe for concurrent use.
type Map interface {
	// Fitted returns the images of the fitted points, which must not be changed.
	Fitted(ctx context.Context) (*mat.Dense, error)
	// New returns the images of any raw points, whose gaps are filled and domains aligned.
	New(ctx context.Context, raw points.Set) (*mat.Dense, error)
}

// Kind is a way of mapping. Package transform's Map describes them.
type Kind int

// The kinds.
const (
	AutoKind Kind = iota
	BarycentricKind
	LinearKind
	QuantileKind
)

// Resolve returns the kind in force for a regression, for a refined fit's points in the data's units, or for others.
func (k Kind) Resolve(regression, refinedData bool) Kind {
	switch {
	case k != AutoKind:
		return k
	case regression:
		return LinearKind
	case refinedData:
		return QuantileKind
	}
	return BarycentricKind
}

// Barycentric returns the maps of a plan, from the source and from the target. Their images
// are in the model's units or in the data's.
func Barycentric(p transport.Problem, plan *otari.Plan, model bool) (forward, inverse Map) {
	source, target := p.Pair.Source, p.Pair.Target
	there := &barycentric{from: source, to: target, units: target.Units(model), plan: plan, unmapped: p.Classes.Lacking(p.Classes.Of)}
	there.describe = func(ctx context.Context, raw points.Set, scaled *mat.Dense) (otari.NewPoints, []int, error) {
		described, classes, err := p.NewSources(ctx, raw, scaled)
		return described, p.Classes.Lacking(classes), err
	}
	if there.unmapped != nil {
		there.match = Outline(p)
	}
	back := &barycentric{from: target, to: source, units: source.Units(model), plan: plan.Transpose()}
	back.describe = func(ctx context.Context, raw points.Set, scaled *mat.Dense) (otari.NewPoints, []int, error) {
		described, err := p.NewTargets(ctx, raw, scaled)
		return described, nil, err
	}
	if plan.Settings().Regularizer == otari.None {
		return displacement{exact: there}, displacement{exact: back}
	}
	return there, back
}
