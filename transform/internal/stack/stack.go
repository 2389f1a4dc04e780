package stack

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/points"
	"github.com/go-otari/otari/transform/internal/trust"
)

// The members of a stack.
const (
	pooledLinear = iota
	pooledForest
	ownLinear
	ownForest
	inferred
	Members // their number
)

// These were chosen on the reference tasks of docs/figures.md.
const (
	halfOwn   = 120 // labels at which the target's own model starts with half of the weight
	evenPart  = 0.4 // by which labels draw the trust toward ½, so that they can overturn it either way
	fewLabels = 5   // at which that has gone half of its way, and so has the labels' weight in the pool
)

// Stack holds the weights of the members. The zero value stands for a fit that has not learned from labels.
type Stack struct {
	// Labels is the number of labeled points, or less if their weights differ.
	Labels float64
	// Factors holds what cross-validation makes of each member's prior weight.
	Factors []float64
	Selection
	// Rescaling, if not nil, weighs the classes so that they have known shares.
	Rescaling []float64
	// Moving is the least part of the points that a map must move, to hand on what the labels have taught.
	Moving float64
}

// prior returns the members' weights before cross-validation. Without labels they would be the trust's.
func (s Stack) prior(trust float64) []float64 {
	own := s.Labels / (s.Labels + halfOwn)
	trust += evenPart * s.ripeness() * (0.5 - trust)
	pooled := (1 - own) * (1 - trust)
	return []float64{
		pooledLinear: pooled / 2, pooledForest: pooled / 2,
		ownLinear: own / 2, ownForest: own / 2,
		inferred: (1 - own) * trust,
	}
}

// ripeness rises from 0 to 1 with the labels, so that the first few change little.
func (s Stack) ripeness() float64 { return s.Labels / (s.Labels + fewLabels) }

// Start is what is believed of some aligned target points without a stack.
type Start struct {
	Points  points.Set
	Mixture trust.Mixture
	// Inferred holds their inferred probabilities, and Ordinary those of a model of the source alone.
	Inferred, Ordinary *mat.Dense
}

func (s Start) probabilities() *mat.Dense { return s.Mixture.Mix(s.Points, s.Inferred, s.Ordinary) }

// Mix returns the probabilities of some points. It does not read their labels.
func (s Stack) Mix(learners Learners, start Start) *mat.Dense {
	tables := append(s.consult(learners, start), start.Inferred)
	mean := mat.NewDense(start.Points.Len(), len(s.Weights), nil)
	for j := range start.Points.Len() {
		weights := s.prior(start.Mixture.Of(start.Points, j))
		for member, table := range tables {
			floats.AddScaled(mean.RawRowView(j), weights[member]*s.Factors[member], table.RawRowView(j))
		}
	}
	classify.Normalize(mean)
	if s.Rescaling != nil {
		classify.Weigh(classify.Lift(mean), s.Rescaling)
	}
	return mean
}

// consult returns the tables of the members that are trained.
func (s Stack) consult(learners Learners, start Start) []*mat.Dense {
	const sharpness = 1.5 // The trees of a few points differ so much that their mean is too unsure.
	pooled, own := learners.Pooled(start.Points), learners.own.Each(start.Points.Matrix)
	tables := []*mat.Dense{
		pooledLinear: start.Mixture.Temper(pooled[0]), pooledForest: start.Mixture.Temper(pooled[1]),
		ownLinear: own[0], ownForest: classify.Raise(own[1], sharpness),
	}
	if slices.Max(s.Skipped) > 0 {
		known := start.probabilities()
		for _, table := range tables {
			s.restore(table, known)
		}
	}
	return tables
}
