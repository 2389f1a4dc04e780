// Package mass checks and scales the weights of points.
package mass

import (
	"fmt"
	"math"
	"slices"
)

// Least is the ratio to the largest weight below which one counts as zero. It
// would be lost in a sum with the others.
const Least = 0x1p-52

// Fault says what is wrong with weights.
type Fault struct {
	Index  int // -1 if no one weight is at fault
	Reason string
}

// Check returns the first fault of weights for count points, or nil.
func Check(count int, weights []float64) *Fault {
	if len(weights) != count {
		return &Fault{-1, fmt.Sprintf("%d given for %d points", len(weights), count)}
	}
	for i, weight := range weights {
		if !(weight >= 0) || math.IsInf(weight, 1) {
			return &Fault{i, fmt.Sprintf("%g is not a finite number of at least 0", weight)}
		}
	}
	return nil
}

// Shares returns the weights of count points scaled to sum to 1, and the mean of
// those that are not zero. Nil weights are all 1.
func Shares(count int, weights []float64) (shares []float64, mean float64, fault *Fault) {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, count)
	}
	if fault := Check(count, weights); fault != nil {
		return nil, 0, fault
	}
	largest := slices.Max(weights)
	if largest == 0 {
		return nil, 0, &Fault{-1, "all are zero"}
	}
	shares = make([]float64, count)
	var total, positive float64
	for i, weight := range weights {
		if weight /= largest; weight >= Least {
			shares[i] = weight
			total += weight
			positive++
		}
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares, largest * (total / positive), nil
}
