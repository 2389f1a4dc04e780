package rowmap

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/points"
)

// displacement extends the map of an exact plan: a point moves as the nearest fitted one did.
type displacement struct {
	exact *barycentric
	// snapped gives a point that one's very image.
	snapped bool
}

func (d displacement) Fitted(ctx context.Context) (*mat.Dense, error) {
	if from := d.exact.from; len(from.Weighted) < from.Raw.Len() {
		return d.New(ctx, from.Raw)
	}
	return d.exact.Fitted(ctx)
}

func (d displacement) New(ctx context.Context, raw points.Set) (*mat.Dense, error) {
	from, units := d.exact.from, d.exact.units
	scaled, err := from.Scaling.Apply(raw)
	if err != nil {
		return nil, err
	}
	fittedImages, err := d.exact.Fitted(ctx)
	if err != nil {
		return nil, err
	}
	nearest, err := from.Nearest(ctx, scaled)
	if err != nil {
		return nil, err
	}
	own, fitted := raw.Matrix, from.Raw.Matrix
	if units.Model {
		own, fitted = scaled, from.Scaled.Points
	}
	images, stretch := mat.DenseCopyOf(own), d.stretch()
	for i, like := range nearest {
		image := images.RawRowView(i)
		floats.Sub(image, fitted.RawRowView(like))
		floats.Mul(image, stretch)
		floats.Add(image, fittedImages.RawRowView(like))
	}
	return units.Finite(raw, images)
}

// stretch returns what turns a step away from a fitted point into one of its image.
// Only numbers take steps.
func (d displacement) stretch() []float64 {
	from, units := d.exact.from, d.exact.units
	features, spreads := units.Features(from.Raw.Dim()), from.Scaling.Scaler.Spread
	stretch := make([]float64, len(features))
	for c, k := range features {
		switch {
		case d.snapped || !units.Scaler.Coding.At(k).Number():
		case units.Model || spreads == nil:
			stretch[c] = 1
		case spreads[k] > 0:
			stretch[c] = units.Scaler.Spread[k] / spreads[k]
		}
	}
	return stretch
}
