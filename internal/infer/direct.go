package infer

import (
	"context"
)

// direct assumes that nothing has shifted. Smoothing mends what a shift has broken,
// and only blurs a target that lies within the source, so that gets less.
func direct(ctx context.Context, l *labeler, p Problem) (reading, error) {
	unsmoothed, err := l.label(ctx, p.Target, nil)
	if err != nil {
		return reading{}, err
	}
	distance, err := l.distance(ctx, reading{unsmoothed, p.Target.Points}, p.Target.Shares)
	within := min(max(1-(distance-1)/near, 0), 1)
	return reading{l.smooth(unsmoothed, 1-within*l.agreement), p.Target.Points}, err
}
