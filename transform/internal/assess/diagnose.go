package assess

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/points"
)

// Predict classifies raw target points by 1-NN, trained on points in the given units.
func Predict(ctx context.Context, train points.Set, raw *mat.Dense, units geometry.Units) ([]int, error) {
	const enough = 20000
	train, known := train.Known()
	if !known {
		return nil, train.Fault(-1, -1, labels.ErrNone)
	}
	train = train.Draw(enough)
	return classify.Nearest(ctx, units.OneHot(train.Matrix), train.Labels, units.OneHot(units.Express(raw)), 1)
}

// Consistency judges training points without the target's labels. Classes are taken to
// form clusters, so good predictions agree between neighbors.
type Consistency struct {
	raw   *mat.Dense // a sample of the target
	graph classify.Graph
}

// NewConsistency links up to the given number of the target's points to their neighbors.
func NewConsistency(ctx context.Context, target *geometry.Side, size int) (Consistency, error) {
	const wide, links = 10, 5
	scaled := target.Sample(size)
	if target.Raw.Dim() >= wide {
		scaled = space.Directions(scaled)
	}
	graph, err := classify.NewGraph(ctx, scaled, links)
	return Consistency{rows.Take(target.Raw.Matrix, target.Raw.Sample(size)), graph}, err
}

// Measure returns the agreement of Predict's classes, and the part of the training points'
// classes that it uses.
func (c Consistency) Measure(ctx context.Context, train points.Set, units geometry.Units) (agreement, variety float64, err error) {
	predicted, err := Predict(ctx, train, c.raw, units)
	if err != nil {
		return 0, 0, err
	}
	return c.graph.Agreement(predicted), min(classify.Variety(predicted)/classify.Variety(rows.Pick(train.Labels, train.Labeled())), 1), nil
}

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
