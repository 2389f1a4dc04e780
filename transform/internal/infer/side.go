package infer

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// side is the points of a source or a target, with features on comparable scales.
type side struct {
	points *mat.Dense
	shares []float64 // of mass, all positive and summing to 1
	// classes has one for every source point. In a target it may be nil, and a
	// negative one is unknown.
	classes []int
}

// subset returns some points of a side, with their shares scaled to sum to 1.
func (s side) subset(chosen []int) side {
	shares := rows.Pick(s.shares, chosen)
	floats.Scale(1/rows.Sum(shares), shares)
	if !slices.Equal(chosen, rows.All(len(s.shares))) { // Points never change, so all need no copy.
		s.points = rows.Take(s.points, chosen)
	}
	return side{s.points, shares, rows.Pick(s.classes, chosen)}
}

func (s side) sample() side { return s.subset(rows.Sample(len(s.shares), sampleSize)) }

// reweighted returns the points' shares under which the classes have the given ones.
func (s side) reweighted(classShares []float64) []float64 {
	masses, shares := classify.Masses(s.classes, s.shares, len(classShares)), make([]float64, len(s.shares))
	for i, class := range s.classes {
		shares[i] = s.shares[i] * classShares[class] / masses[class]
	}
	return shares
}

// centeredOn returns the side shifted to have the given mean.
func (s side) centeredOn(mean []float64) side {
	shift := space.Mean(s.points, s.shares)
	floats.Sub(shift, mean)
	s.points = space.Scaler{Center: shift}.Apply(s.points)
	return s
}
