package assess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// Purity takes the shares in which classes arrive at weighted target points. It returns the mean
// share of a point's main class, and each class's mean share where it arrives.
func Purity(shares *mat.Dense, weights []float64) (mean float64, byClass []float64) {
	_, count := shares.Dims()
	byClass, arrived := make([]float64, count), make([]float64, count)
	for j, weight := range weights {
		mean += weight * floats.Max(shares.RawRowView(j))
		for class, share := range shares.RawRowView(j) {
			arrived[class] += weight * share
			byClass[class] += weight * share * share
		}
	}
	for _, class := range rows.Positive(arrived) {
		byClass[class] /= arrived[class]
	}
	return mean, byClass
}

// Move tells how far a map takes a row.
type Move struct {
	Row      int
	Distance float64
}

// Farthest returns the count points that moved farthest, beside the common shift.
func Farthest(source, mapped *mat.Dense, shares []float64, count int) (moves []Move) {
	shift := space.Mean(mapped, shares)
	floats.Sub(shift, space.Mean(source, shares))
	negated, moved := make([]float64, len(shares)), make([]float64, len(shift))
	for i := range negated {
		negated[i] = -floats.Distance(floats.AddTo(moved, source.RawRowView(i), shift), mapped.RawRowView(i), 2)
	}
	for _, i := range rows.Least(nil, negated, count) {
		moves = append(moves, Move{Row: i, Distance: -negated[i]})
	}
	return moves
}

// Doubt is a point's likeliest class.
type Doubt struct {
	Row, Class  int
	Probability float64
}

// Doubtful returns up to count points whose class is least sure. The table's rows have the given numbers.
func Doubtful(probabilities *mat.Dense, numbers []int, count int) (doubts []Doubt) {
	classes, tops := classify.Likeliest(probabilities), make([]float64, len(numbers))
	for k, class := range classes {
		tops[k] = probabilities.At(k, class)
	}
	for _, k := range rows.Least(nil, tops, count) {
		if tops[k] < 1 {
			doubts = append(doubts, Doubt{numbers[k], classes[k], tops[k]})
		}
	}
	return doubts
}

// Shifted returns the few features whose means differ most between two clouds on a common scale, if they
// differ clearly. It takes the feature that each axis comes from.
func Shifted(source, target space.Cloud, features []int) []int {
	const most, clear = 3, 0.3 // features; deviations
	apart := make([]float64, slices.Max(features)+1)
	to := space.Mean(target.Points, target.Shares)
	for axis, from := range space.Mean(source.Points, source.Shares) {
		apart[features[axis]] -= math.Abs(to[axis] - from)
	}
	return slices.DeleteFunc(rows.Least(nil, apart, most), func(k int) bool { return -apart[k] < clear })
}
