package transform

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
)

// direction maps the points of one domain into the other.
type direction struct {
	from, to *domain
	plan     *otari.Plan // with a row for each point of from
	// newPoints describes points of from, raw and prepared, to the plan.
	newPoints func(ctx context.Context, raw, scaled *points) (otari.NewPoints, error)

	mu     sync.Mutex
	mapper *otari.Mapper
	images *mat.Dense // of the fitted points
}

func (d *direction) exact() bool { return d.plan.Settings().Regularizer == otari.None }

// ready builds what mapping needs, on first use.
func (d *direction) ready(ctx context.Context, images bool) (err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.mapper == nil {
		d.mapper, err = d.plan.NewMapper(d.to.raw.matrix())
	}
	if err == nil && images && d.images == nil {
		d.images, err = d.mapper.Map(ctx)
	}
	return err
}

// mapFitted returns the images of the fitted points.
func (d *direction) mapFitted(ctx context.Context) (*mat.Dense, error) {
	if err := d.ready(ctx, true); err != nil {
		return nil, err
	}
	if d.exact() && len(d.from.rows) < d.from.raw.count {
		return d.displace(ctx, d.from.raw, d.from.scaled.points)
	}
	return d.from.raw.with(d.images).clone().matrix(), nil
}

// mapPoints returns the images of any points.
func (d *direction) mapPoints(ctx context.Context, p *points) (*mat.Dense, error) {
	if err := p.checkDim(d.from.raw.dim); err != nil {
		return nil, err
	}
	if err := d.ready(ctx, d.exact()); err != nil {
		return nil, err
	}
	scaled, err := d.from.prepare(p)
	if err != nil {
		return nil, err
	}
	if d.exact() {
		return d.displace(ctx, p, scaled)
	}
	described, err := d.newPoints(ctx, p, scaled)
	if err != nil {
		return nil, err
	}
	return d.mapper.MapNew(ctx, described)
}

// displace maps points by an exact plan, which has no smoothing to extend: each
// moves as the nearest fitted point did.
func (d *direction) displace(ctx context.Context, raw, scaled *points) (*mat.Dense, error) {
	nearest, err := d.from.nearest(ctx, scaled)
	if err != nil {
		return nil, err
	}
	// A step away from a fitted point is turned into the other domain's units.
	stretch := slices.Repeat([]float64{1}, raw.dim)
	for k, spread := range d.from.scaler.Spread {
		if stretch[k] = 0; spread > 0 {
			stretch[k] = d.to.scaler.Spread[k] / spread
		}
	}
	images := raw.clone()
	for i, fitted := range nearest {
		image := images.row(i)
		floats.Sub(image, d.from.raw.row(fitted))
		floats.Mul(image, stretch)
		floats.Add(image, d.images.RawRowView(fitted))
	}
	if k := slices.IndexFunc(images.data, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }); k >= 0 {
		return nil, raw.fault(k/raw.dim, k%raw.dim, fmt.Errorf("%g is %w", raw.data[k], otari.ErrMagnitude))
	}
	return images.matrix(), nil
}
