package transform

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/go-otari/otari/internal/infer"
)

// chooseScale returns the scaling in force. For refinement it takes a stronger one
// only if that clearly separates the source better.
func chooseScale(ctx context.Context, x *points, config Config) (chosen Scale, notes []string, err error) {
	if !config.refines() || config.Scale != AutoScale || config.Distance != nil {
		return config.Scale, nil, nil
	}
	if _, err := x.classCount(x.count); err != nil {
		return 0, nil, err
	}
	best, figures := math.Inf(-1), []string{}
	for _, scale := range []Scale{NoScale, Standardize, StandardizeNormalize} {
		d, err := newDomain(x, scale, SquaredEuclidean)
		if err != nil {
			return 0, nil, err
		}
		separation, err := infer.Separation(ctx, d.forInference(), false)
		if err != nil {
			return 0, nil, err
		}
		if figures = append(figures, fmt.Sprintf("%.1f%% with %v", separation, scale)); separation > best+infer.ClearGain {
			best, chosen = separation, scale
		}
	}
	return chosen, []string{fmt.Sprintf("scale %v: the source's leave-one-out 1-NN accuracy is %s", chosen, strings.Join(figures, ", "))}, nil
}
