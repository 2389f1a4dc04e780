package rowmap

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

type barycentric struct {
	from, to *geometry.Side
	units    geometry.Units
	plan     *otari.Plan // with a row for each point of from
	// describe presents new points to the plan, and lists those that are to stay unmapped.
	describe func(ctx context.Context, raw points.Set, scaled *mat.Dense) (described otari.NewPoints, unmapped []int, err error)
	// unmapped lists the fitted points that the plan does not map, and match moves such points instead.
	unmapped []int
	match    space.Match

	mapper parallel.Memo[*otari.Mapper]
	images parallel.Memo[*mat.Dense]
}

func (b *barycentric) newMapper() (*otari.Mapper, error) {
	mapper, err := b.plan.NewMapper(b.units.Express(b.to.Raw.Matrix))
	if err != nil || b.units.Model {
		return mapper, err
	}
	return mapper.Voting(b.units.Scaler.Coding.Categories())
}

func (b *barycentric) Fitted(ctx context.Context) (*mat.Dense, error) {
	return b.images.Get(ctx, func() (*mat.Dense, error) {
		mapper, err := b.mapper.Get(ctx, b.newMapper)
		if err != nil {
			return nil, err
		}
		images, err := mapper.Map(ctx)
		if err != nil {
			return nil, err
		}
		return b.setAside(images, b.from.Raw, b.unmapped)
	})
}

func (b *barycentric) New(ctx context.Context, raw points.Set) (*mat.Dense, error) {
	scaled, err := b.from.Scaling.Apply(raw)
	if err != nil {
		return nil, err
	}
	mapper, err := b.mapper.Get(ctx, b.newMapper)
	if err != nil {
		return nil, err
	}
	described, unmapped, err := b.describe(ctx, raw, scaled)
	if err != nil {
		return nil, err
	}
	images, err := mapper.MapNew(ctx, described)
	if err != nil {
		return nil, err
	}
	return b.setAside(images, raw, unmapped)
}

// setAside replaces the images of points whose class the target lacks. The plan would put
// them among other classes, so they are only shifted and scaled as their side is.
func (b *barycentric) setAside(images *mat.Dense, raw points.Set, unmapped []int) (*mat.Dense, error) {
	if len(unmapped) == 0 {
		return images, nil
	}
	moved := b.units.Express(b.match.Apply(rows.Take(raw.Matrix, unmapped)))
	for k, i := range unmapped {
		images.SetRow(i, moved.RawRowView(k))
	}
	return b.units.Finite(raw, images)
}
