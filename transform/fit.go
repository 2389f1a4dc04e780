package transform

import (
	"context"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
)

// fit is the result of fitting. It does not change once it is in a Model.
type fit struct {
	source    *points
	geometry  *geometry
	plan      *otari.Plan
	mapper    *otari.Mapper
	displacer *displacer // for an exact plan
	elapsed   time.Duration
}

func newFit(ctx context.Context, source, target Sample, config Config) (*fit, error) {
	start := time.Now()
	if err := config.check(); err != nil {
		return nil, err
	}
	x, y, err := newPair(source, target)
	if err != nil {
		return nil, err
	}
	g, problem, err := newGeometry(x, y, config)
	if err != nil {
		return nil, err
	}
	f := &fit{source: x, geometry: g}
	if f.plan, err = otari.Solve(ctx, problem, config.Solver); err != nil {
		return nil, err
	}
	if f.mapper, err = f.plan.NewMapper(y.matrix()); err != nil {
		return nil, err
	}
	if config.Solver.Regularizer == otari.None {
		if err := f.setDisplacer(ctx); err != nil {
			return nil, err
		}
	}
	f.elapsed = time.Since(start)
	return f, nil
}

func (f *fit) setDisplacer(ctx context.Context) error {
	images, err := f.mapper.Map(ctx)
	if err != nil {
		return err
	}
	rows, mapped := positive(f.plan.SourcePerplexities()), *f.source
	mapped.data = images.RawMatrix().Data
	f.displacer, err = newDisplacer(rows, f.source.subset(rows), mapped.subset(rows), f.geometry)
	return err
}

// mapSource returns the images of the fitted points.
func (f *fit) mapSource(ctx context.Context) (*mat.Dense, error) {
	switch {
	case f.displacer == nil:
		return f.mapper.Map(ctx)
	case len(f.displacer.rows) == f.source.count:
		return f.displacer.images.clone().matrix(), nil
	}
	return f.displacer.transform(ctx, f.source)
}

func (f *fit) transform(ctx context.Context, p *points) (*mat.Dense, error) {
	if err := p.checkDim(f.geometry.target.dim); err != nil {
		return nil, err
	}
	if f.displacer != nil {
		return f.displacer.transform(ctx, p)
	}
	cost, err := f.geometry.cost(p)
	if err != nil {
		return nil, err
	}
	return f.mapper.MapNew(ctx, otari.NewPoints{Cost: cost, Weights: p.weights, Perplexities: p.perplexities})
}
