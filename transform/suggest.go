package transform

import (
	"context"
	"fmt"
	"math"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

// Suggest returns the count target points most worth labeling for a SemiSupervised fit, best
// first, or all that are left if those are fewer. They stand for many points whose class is in
// doubt. It takes account of any labels that the target has, and does not suggest those points or
// ones without weight. Of the settings it reads Categorical, Impute and ClassShares.
func Suggest(ctx context.Context, source, target Sample, config Config, count int) ([]int, error) {
	const sampleSize = 5000
	if config.Regression {
		return nil, fmt.Errorf("%w: suggestions need classes, which a regression lacks", otari.ErrSettings)
	}
	if count < 1 {
		return nil, &otari.RangeError{Setting: "rows", Value: float64(count), Min: 1, Max: math.Inf(1)}
	}
	config = Config{Categorical: config.Categorical, Impute: config.Impute, ClassShares: config.ClassShares, Refine: true}
	p, err := newProblem(ctx, source, target, config)
	if err == nil {
		p, err = joinSites(ctx, p, nil, nil, config)
	}
	if err != nil {
		return nil, err
	}
	y := p.target.raw
	if len(y.labeled()) == y.count {
		return nil, y.fault(-1, -1, fmt.Errorf("%w: every row has one already", ErrLabels))
	}
	o, err := newOpinion(ctx, p.geometry, sampleSize, max(sampleSize, min(count, y.count)+len(y.labeled())), config.ClassShares)
	if err != nil {
		return nil, err
	}
	chosen, err := o.Suggest(ctx, o.target.shares, o.target.raw.labels, count)
	return rows.Pick(o.sampled, chosen), err
}
