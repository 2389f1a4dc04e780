package transform

import (
	"context"
	"slices"

	"github.com/go-otari/otari/otari"
)

// fitWithClasses fits under the settings that need the source's labels.
func fitWithClasses(ctx context.Context, x, y *points, config Config) (f *fit, err error) {
	f = &fit{config: config}
	count, err := x.classCount(max(x.count, y.count))
	if err != nil {
		return nil, err
	}
	if config.Refine && config.Scale == AutoScale && config.Distance == nil {
		if err := f.chooseScale(ctx, x); err != nil {
			return nil, err
		}
	}
	if f.geometry, err = newGeometry(x, y, f.config); err != nil {
		return nil, err
	}
	if err := f.setClasses(ctx, count); err != nil {
		return nil, err
	}
	r, err := f.newRefiner(ctx)
	if err != nil {
		return nil, err
	}
	try := func(perplexity float64) (*fit, error) {
		candidate := *f
		candidate.config.Solver.Perplexity = perplexity
		return &candidate, r.run(ctx, &candidate)
	}
	switch perplexity := config.Solver.Perplexity; {
	case config.AutoPerplexity:
		return f.choosePerplexity(ctx, try)
	case perplexity == 0 && config.Refine && config.Solver.Regularizer != otari.None:
		f.note("perplexity %.4g: the lesser of 30 and half the rows per class", f.classPerplexity())
		return try(f.classPerplexity())
	default:
		return try(perplexity)
	}
}

// setClasses gives every source point a class, if need be its nearest labeled one's.
func (f *fit) setClasses(ctx context.Context, count int) error {
	x := f.source.scaled.points
	f.term = classTerm{classes: slices.Clone(x.labels), mass: make([]float64, count)}
	if unknown := where(x.labels, func(class int) bool { return class < 0 }); len(unknown) > 0 {
		guesses, err := classify(ctx, x.subset(x.labeled()), x.subset(unknown), 1)
		if err != nil {
			return err
		}
		for k, i := range unknown {
			f.term.classes[i] = guesses[k]
		}
	}
	for i, class := range f.term.classes {
		f.term.mass[class] += f.source.shares[i]
	}
	if f.config.ClassShares != nil {
		return f.term.setShares(f.config.ClassShares)
	}
	return nil
}
