package transform

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// direction maps the points of one domain into the other, in the units of one space.
type direction struct {
	features
	from, to *domain
	space    Space
	plan     *otari.Plan // with a row for each point of from
	// newPoints describes points of from, raw and prepared, to the plan. It also returns
	// those that are to stay unmapped.
	newPoints func(ctx context.Context, raw, scaled *points) (described otari.NewPoints, unmapped []int, err error)
	// unmapped lists the fitted points that the plan does not map, and match moves such points instead.
	unmapped []int
	match    space.Match
	linear   *space.Linear // If not nil, it takes the place of the plan.

	mapper memo[otari.Mapper]
	images memo[mat.Dense] // of the fitted points
}

func (d *direction) exact() bool { return d.plan.Settings().Regularizer == otari.None }

func (d *direction) getMapper() (*otari.Mapper, error) {
	return d.mapper.get(func() (*otari.Mapper, error) {
		mapper, err := d.plan.NewMapper(d.to.express(d.to.raw.matrix(), d.space))
		if err != nil || d.space == ModelSpace {
			return mapper, err
		}
		return mapper.Voting(d.categories())
	})
}

func (d *direction) getImages(ctx context.Context) (*mat.Dense, error) {
	return d.images.get(func() (*mat.Dense, error) {
		mapper, err := d.getMapper()
		if err != nil {
			return nil, err
		}
		images, err := mapper.Map(ctx)
		if err != nil {
			return nil, err
		}
		return d.setAside(images, d.from.raw, d.unmapped)
	})
}

// mapFitted returns the images of the fitted points, which must not be changed.
func (d *direction) mapFitted(ctx context.Context) (*mat.Dense, error) {
	if d.linear != nil {
		return d.mapLinearly(d.from.raw)
	}
	if d.exact() && len(d.from.rows) < d.from.raw.count {
		return d.displace(ctx, d.from.raw, d.from.scaled.points)
	}
	return d.getImages(ctx)
}

// mapPoints returns the images of any points.
func (d *direction) mapPoints(ctx context.Context, p *points) (*mat.Dense, error) {
	if d.linear != nil {
		return d.mapLinearly(p)
	}
	scaled, err := d.from.prepare(p)
	if err != nil {
		return nil, err
	}
	if d.exact() {
		return d.displace(ctx, p, scaled)
	}
	mapper, err := d.getMapper()
	if err != nil {
		return nil, err
	}
	described, unmapped, err := d.newPoints(ctx, p, scaled)
	if err != nil {
		return nil, err
	}
	images, err := mapper.MapNew(ctx, described)
	if err != nil {
		return nil, err
	}
	return d.setAside(images, p, unmapped)
}

// setAside replaces the images of points whose class the target lacks. The plan would put
// them among other classes, so they are only shifted and scaled as their domain is.
func (d *direction) setAside(images *mat.Dense, raw *points, unmapped []int) (*mat.Dense, error) {
	if len(unmapped) == 0 {
		return images, nil
	}
	moved := d.to.express(d.match.Apply(rows.Take(raw.matrix(), unmapped)), d.space)
	for k, i := range unmapped {
		images.SetRow(i, moved.RawRowView(k))
	}
	return d.checkImages(raw, images)
}

// displace maps points by an exact plan, which has no smoothing to extend: each
// moves as the nearest fitted point did.
func (d *direction) displace(ctx context.Context, raw, scaled *points) (*mat.Dense, error) {
	fittedImages, err := d.getImages(ctx)
	if err != nil {
		return nil, err
	}
	nearest, err := d.from.nearest(ctx, scaled)
	if err != nil {
		return nil, err
	}
	images, fitted, stretch := scaled.clone(), d.from.scaled.points, d.stretch()
	if d.space == DataSpace {
		images, fitted = raw.clone(), d.from.raw
	}
	for i, like := range nearest {
		image := images.row(i)
		floats.Sub(image, fitted.row(like))
		floats.Mul(image, stretch)
		floats.Add(image, fittedImages.RawRowView(like))
	}
	return d.checkImages(raw, images.matrix())
}

// stretch returns what turns a step away from a fitted point into one of its image.
// Only numbers take steps.
func (d *direction) stretch() []float64 {
	columns := d.columns(d.from.raw.dim, d.space)
	stretch := make([]float64, len(columns))
	for c, k := range columns {
		switch spreads := d.from.scaler.Spread; {
		case !d.coding.At(k).Number():
		case d.space == ModelSpace || spreads == nil:
			stretch[c] = 1
		case spreads[k] > 0:
			stretch[c] = d.to.scaler.Spread[k] / spreads[k]
		}
	}
	return stretch
}

// checkImages returns the images of the points, unless one has overflowed.
func (d *direction) checkImages(p *points, images *mat.Dense) (*mat.Dense, error) {
	if at := slices.IndexFunc(images.RawMatrix().Data, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }); at >= 0 {
		columns := d.columns(p.dim, d.space)
		i, k := at/len(columns), columns[at%len(columns)]
		return nil, p.fault(i, k, fmt.Errorf("%g is %w", p.row(i)[k], otari.ErrMagnitude))
	}
	return images, nil
}
