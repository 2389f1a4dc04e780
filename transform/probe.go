package transform

import (
	"context"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// probe judges classifiers on the target without its labels. Classes are taken to
// form clusters, so good predictions agree between neighbors.
type probe struct {
	features
	target *domain
	sample *points
	graph  classify.Graph
}

func newProbe(ctx context.Context, g *geometry, size int) (*probe, error) {
	target := g.target
	sample := rows.Thin(target.rows, size)
	scaled := rows.Take(target.scaled.matrix(), sample)
	if target.raw.dim >= 10 {
		scaled = space.Directions(scaled)
	}
	graph, err := classify.NewGraph(ctx, scaled, 5)
	return &probe{features: g.features, target: target, sample: target.raw.subset(sample), graph: graph}, err
}

// judge returns the agreement of 1-NN trained on points in the given space, and the part
// of their classes that it uses.
func (p *probe) judge(ctx context.Context, train *points, in Space) (agreement, variety float64, err error) {
	predicted, err := p.predict(ctx, train, p.target, p.sample, in)
	if err != nil {
		return 0, 0, err
	}
	return p.graph.Agreement(predicted), min(classify.Variety(predicted)/classify.Variety(rows.Pick(train.labels, train.labeled())), 1), nil
}

// predict classifies raw points of the target by 1-NN, trained on points in the given space.
func (f features) predict(ctx context.Context, train *points, target *domain, raw *points, in Space) ([]int, error) {
	const enough = 20000
	labeled := train.labeled()
	train = train.subset(rows.Pick(labeled, rows.Sample(len(labeled), enough)))
	queries := f.spread(target.express(raw.matrix(), in), in)
	return train.with(f.spread(train.matrix(), in)).classify(ctx, raw.with(queries), 1)
}
