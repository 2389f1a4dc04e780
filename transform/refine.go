package transform

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// refine returns the problem that takes each class to where it is likely in the target.
// The source is weighted to the target's class shares, so that no mass has to cross between
// classes, and aligned under those weights.
func refine(p problem, probabilities *mat.Dense) (refined problem, err error) {
	const weight = 6 // of the class term; see discounts
	if p.term.factors == nil {
		if p.term, err = p.term.withShares(estimateShares(p, probabilities)); err != nil {
			return p, err
		}
	}
	p.term.absent = rows.Where(rows.All(p.term.count()), func(class int) bool { return p.term.mass[class] > 0 && p.term.factors[class] == 0 })
	if p.scale == Common {
		if p.geometry, err = p.aligned(p.sourceShares()); err != nil {
			return p, err
		}
	}
	deviation, span := p.costSpread()
	p.term.discounts = discounts(classify.Sharpen(probabilities), weight*deviation)
	for _, j := range p.target.raw.labeled() {
		for class, discounts := range p.term.discounts {
			if discounts[j] = 0; class != p.target.raw.labels[j] {
				discounts[j] = -20 * (span + weight*deviation) // More than any rearrangement saves.
			}
		}
	}
	if p.relaxed {
		// A point's best discount would then decide its mass.
		for j := range p.target.raw.count {
			best := math.Inf(-1)
			for _, discounts := range p.term.discounts {
				best = max(best, discounts[j])
			}
			for _, discounts := range p.term.discounts {
				discounts[j] -= best
			}
		}
	}
	return p, nil
}

// estimateShares returns the share of the target in which each class is the likeliest. It
// is 0 for a class that has only a stray row or two, none of them labeled, where the source
// would lead one to expect many more.
func estimateShares(p problem, probabilities *mat.Dense) []float64 {
	const stray = 0.15 // of its share of the source
	room := p.room(otari.Source)
	shares := classify.Masses(classify.Likeliest(probabilities), p.target.shares, p.term.count())
	for class, share := range shares {
		if math.Round(share*room) < leastPerplexity && share < stray*p.term.mass[class] && !slices.Contains(p.target.raw.labels, class) {
			shares[class] = 0
		}
	}
	return shares
}

// discounts returns what to take off the cost from each class to each target point. The
// size is the most, and is best counted in deviations of the costs.
func discounts(probabilities *mat.Dense, size float64) [][]float64 {
	_, count := probabilities.Dims()
	table := make([][]float64, count)
	for class := range table {
		table[class] = mat.Col(nil, class, probabilities)
		for j, probability := range table[class] {
			table[class][j] = size * math.Sqrt(probability+0.001)
		}
	}
	return table
}

// discounted returns what the class term takes off a plan's cost.
func (p problem) discounted(ctx context.Context, plan *otari.Plan) (sum float64, err error) {
	if p.term.discounts == nil {
		return 0, nil
	}
	byTarget := mat.NewDense(p.target.raw.count, p.term.count(), nil)
	for class, discounts := range p.term.discounts {
		byTarget.SetCol(class, discounts)
	}
	mapper, err := plan.NewMapper(byTarget)
	if err != nil {
		return 0, err
	}
	means, err := mapper.Map(ctx)
	if err != nil {
		return 0, err
	}
	for i, mass := range plan.SourceMasses() {
		sum += mass * means.At(i, p.term.classes[i])
	}
	return sum, nil
}
