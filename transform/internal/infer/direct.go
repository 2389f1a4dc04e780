package infer

import (
	"context"
)

// direct assumes that nothing has shifted. Smoothing mends what a shift has broken,
// and only blurs a target that lies within the source, so that gets less.
func direct(ctx context.Context, l *labeler, p Problem) (reading, error) {
	distance, err := l.distance(ctx, p.Target, l.unshifted)
	if err != nil {
		return reading{}, err
	}
	within := min(max(1-(distance-1)/near, 0), 1)
	r := reading{probabilities: l.smooth(l.unshifted, 1-within*l.agreement)}
	r.distance, err = l.distance(ctx, p.Target, r.probabilities)
	return r, err
}
