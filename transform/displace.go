package transform

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/neighbors"
	"github.com/go-otari/otari/otari"
)

// displacer maps new points by an exact plan, which has no smoothing to extend:
// each moves as the nearest fitted point did.
type displacer struct {
	rows           []int // of the source that have weight
	source, images *points
	scaler         scaler
	index          *neighbors.Index
	// stretch turns a step in each source feature into the target's units.
	stretch []float64
}

// newDisplacer takes the fitted points that have weight, and their images.
func newDisplacer(rows []int, source, images *points, g *geometry) (*displacer, error) {
	d := &displacer{rows: rows, source: source, images: images, scaler: g.source, stretch: slices.Repeat([]float64{1}, source.dim)}
	for k, spread := range g.source.spread {
		if d.stretch[k] = 0; spread > 0 {
			d.stretch[k] = g.targetScaler.spread[k] / spread
		}
	}
	scaled, err := d.scaler.apply(source)
	if err != nil {
		return nil, err
	}
	d.index = neighbors.NewIndex(scaled.data, scaled.dim)
	return d, nil
}

func (d *displacer) transform(ctx context.Context, p *points) (*mat.Dense, error) {
	scaled, err := d.scaler.apply(p)
	if err != nil {
		return nil, err
	}
	images := p.clone()
	err = d.index.Each(ctx, scaled.data, func(i int, distances []float64) {
		nearest := floats.MinIdx(distances)
		// Equal points can have different images. In the fitted table each gets its own.
		if own, ok := slices.BinarySearch(d.rows, i); ok && distances[own] == distances[nearest] && slices.Equal(p.row(i), d.source.row(own)) {
			nearest = own
		}
		image := images.row(i)
		floats.Sub(image, d.source.row(nearest))
		floats.Mul(image, d.stretch)
		floats.Add(image, d.images.row(nearest))
	})
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(images.data, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }); k >= 0 {
		return nil, p.fault(k/p.dim, k%p.dim, fmt.Errorf("%g is %w", p.data[k], otari.ErrMagnitude))
	}
	return images.matrix(), nil
}
