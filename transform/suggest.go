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
	if count < 1 {
		return nil, &otari.RangeError{Setting: "rows", Value: float64(count), Min: 1, Max: math.Inf(1)}
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	x, y, err := newPair(source, target, config)
	if err != nil {
		return nil, err
	}
	g, err := newGeometry(x, y, Common, Config{Categorical: config.Categorical, Impute: config.Impute})
	if err != nil {
		return nil, err
	}
	// A fault in the labels must name its row in the whole target.
	term, err := newClassTerm(ctx, g, Config{Refine: true, ClassShares: config.ClassShares})
	if err == nil {
		err = checkRefinable(problem{g, term}, Config{})
	}
	if err != nil {
		return nil, err
	}
	if len(y.labeled()) == y.count {
		return nil, y.fault(-1, -1, fmt.Errorf("%w: every row has one already", ErrLabels))
	}
	o, err := newOpinion(ctx, g, sampleSize, max(sampleSize, min(count, y.count)+len(y.labeled())), config.ClassShares)
	if err != nil {
		return nil, err
	}
	chosen, err := o.Suggest(ctx, o.target.shares, o.target.raw.labels, count)
	return rows.Pick(o.sampled, chosen), err
}
