package otari

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// side holds what a plan knows of its source or its target. Points without
// weight take no part in the solve; all slices but weighted have an element for
// each of the others.
type side struct {
	name     string
	size     int
	weighted []int     // the points that have weight
	weights  []float64 // summing to 1
	// meanWeight is that of the weighted points, in the caller's units.
	meanWeight float64

	asked []float64 // perplexities by point for all points, if some have no weight
	// Without a constraint these are zero.
	least      []float64 // perplexity of each point
	perplexity float64   // their median
	most       float64   // the highest that is feasible

	// explicit, unless the duals define the plan, sets dst to the masses of point k.
	explicit     func(dst []float64, k int)
	duals        row.Side
	perplexities []float64 // as reached
	layout       *layout   // nil unless these points were the rows of a large problem
	masses       []float64 // nil unless they are relaxed
}

func newSide(name string, size int, weights []float64) (side, error) {
	shares, mean, fault := mass.Shares(size, weights)
	if fault != nil {
		return side{}, weightError(name, fault)
	}
	s := side{name: name, size: size, meanWeight: mean}
	for i, share := range shares {
		if share > 0 {
			s.weighted, s.weights = append(s.weighted, i), append(s.weights, share)
		}
	}
	return s, nil
}

func weightError(input string, fault *mass.Fault) error {
	return &InputError{input, Weights, fault.Index, -1, fmt.Errorf("%w: %s", ErrWeight, fault.Reason)}
}

// share returns a weight in the caller's units as a share of the side's total.
// No weight gives the mean share.
func (s *side) share(weight float64) float64 {
	mean := 1 / float64(len(s.weights))
	if ratio := weight / s.meanWeight; ratio >= mass.Least {
		return min(ratio*mean, 1)
	}
	return mean
}

// expand spreads values of the weighted points over dst, with zero for the rest.
func (s *side) expand(dst, values []float64) []float64 {
	clear(dst)
	for k, i := range s.weighted {
		dst[i] = values[k]
	}
	return dst
}

// weightless returns the points that have no weight.
func (s *side) weightless() []int {
	var points []int
	for i := range s.size {
		if _, found := slices.BinarySearch(s.weighted, i); !found {
			points = append(points, i)
		}
	}
	return points
}
