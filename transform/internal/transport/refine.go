package transport

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/labels"
	"github.com/go-otari/otari/transform/internal/pointcost"
	"github.com/go-otari/otari/transform/internal/points"
)

// Refine returns the problem that takes each class to where it is likely in the target.
// The source is weighted to the target's class shares, so that no mass has to cross between
// classes, and aligned under those weights. The target's unknown points have no part in that
// alignment and, if they are to be dropped, none in the plan. Points of a class that the source lacks never have.
func (p Problem) Refine(probabilities *mat.Dense, unknown []int, drop bool) (_ Problem, err error) {
	const weight = 6 // of the class term, in deviations of the costs
	target, given := p.Pair.Target.Raw, p.Classes
	p.Dropped = rows.Where(classify.Likeliest(probabilities), given.Added)
	if target.Without(p.Dropped).Shares == nil {
		return p, target.Fault(-1, -1, fmt.Errorf("%w: they leave no row in a class of the source", labels.ErrUnusable))
	}
	if target.Without(slices.Concat(p.Dropped, unknown)).Shares == nil {
		unknown = nil
	}
	known := target.Without(slices.Concat(p.Dropped, unknown))
	p.Classes, err = withSharesOf(given, known, probabilities)
	if err == nil && p.Pair.Settings.Common {
		p.Pair, err = p.Pair.Aligned(p.SourceShares(), known.Shares)
	}
	if drop {
		p.Dropped = append(p.Dropped, unknown...)
	} else if err == nil {
		p.Classes, err = withSharesOf(given, target.Without(p.Dropped), probabilities)
	}
	if err != nil {
		return p, err
	}
	p.Discounts = Discounts(classify.Sharpen(probabilities), weight*p.CostSpread())
	// Under relaxed masses a point's best discount would decide its mass.
	for j := 0; j < target.Len() && p.Pair.Settings.Relaxed; j++ {
		best := math.Inf(-1)
		for _, discounts := range p.Discounts {
			best = max(best, discounts[j])
		}
		for _, discounts := range p.Discounts {
			discounts[j] -= best
		}
	}
	return p, nil
}

// Unmatched lists the target's points whose likeliest class, which has the greatest discount, the source lacks.
func (p Problem) Unmatched() (unmatched []int) {
	for j := 0; p.Discounts != nil && j < p.Pair.Target.Raw.Len(); j++ {
		best := 0
		for class, discounts := range p.Discounts {
			if discounts[j] > p.Discounts[best][j] {
				best = class
			}
		}
		if p.Classes.Added(best) {
			unmatched = append(unmatched, j)
		}
	}
	return unmatched
}

// withSharesOf returns the classes with the shares in which they are the likeliest in a target,
// unless they have shares already, and with those that are absent.
func withSharesOf(c labels.Classes, target points.Set, probabilities *mat.Dense) (_ labels.Classes, err error) {
	if c.Factors == nil {
		shares := classify.Masses(classify.Likeliest(probabilities), target.Shares, c.Count())
		for _, class := range labels.Absent(c.Mass, shares, target) {
			shares[class] = 0
		}
		c, err = c.WithShares(shares)
		if err != nil {
			return c, err
		}
	}
	c.Absent = rows.Where(rows.All(c.Count()), func(class int) bool { return c.Mass[class] > 0 && c.Factors[class] == 0 })
	return c, nil
}

// Discounts returns what to take off the cost from each class to each target point. The
// size is the most, and is best counted in deviations of the costs.
func Discounts(probabilities *mat.Dense, size float64) [][]float64 {
	table := make([][]float64, probabilities.RawMatrix().Cols)
	for class := range table {
		table[class] = mat.Col(nil, class, probabilities)
		for j, probability := range table[class] {
			table[class][j] = size * math.Sqrt(probability+0.001)
		}
	}
	return table
}

// CostSpread returns the deviation of the doubly centered costs, without the class term, on a sample of the pairs.
// It is capped by a multiple of the median one, so outliers do not set it.
func (p Problem) CostSpread() float64 {
	const enough = 400
	cost := p.Pair.Cost(pointcost.NewCloud(p.Pair.Source.Sample(enough)), pointcost.NewCloud(p.Pair.Target.Sample(enough)), pointcost.ClassTerm{})
	height, width := cost.Dims()
	values, columnMeans := make([]float64, height*width), make([]float64, width)
	cost.Rows(values, 0)
	for row := range slices.Chunk(values, width) {
		floats.AddConst(-stat.Mean(row, nil), row)
		floats.AddScaled(columnMeans, 1/float64(height), row)
	}
	for row := range slices.Chunk(values, width) {
		floats.Sub(row, columnMeans)
	}
	span := floats.Max(values) - floats.Min(values)
	if !(span > 0 && span < math.Inf(1)) || floats.HasNaN(values) {
		return 1 // Any scale will do, or the solver will name the invalid cost.
	}
	deviation := floats.Norm(values, 2) / math.Sqrt(float64(len(values)))
	if quartiles := rows.Select(values, len(values)*3/4) - rows.Select(values, len(values)/4); quartiles > 0 {
		deviation = min(deviation, 3*quartiles)
	}
	return deviation
}

// Discounted returns what the class term takes off a plan's cost.
func (p Problem) Discounted(ctx context.Context, plan *otari.Plan) (sum float64, err error) {
	if p.Discounts == nil {
		return 0, nil
	}
	byTarget := mat.NewDense(p.Pair.Target.Raw.Len(), len(p.Discounts), nil)
	for class, discounts := range p.Discounts {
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
		sum += mass * means.At(i, p.Classes.Of[i])
	}
	return sum, nil
}

// ClassPerplexity returns half the rows of a refined problem's smallest class, within bounds.
// A class of a few rows does not take the smoothing from all the others.
func (p Problem) ClassPerplexity(constraint otari.Constraint) float64 {
	const most = 10
	shares := p.Classes.Shares()
	present, room := rows.Pick(shares, rows.Positive(shares)), math.Round(p.Room(constraint))
	least := min(max(room/100, 3), most) // At a low perplexity, a large table can take the solver minutes.
	perplexity := min(max(math.Round(room*slices.Min(present)+1e-6)/2, least), most, room/float64(2*len(present)))
	// Near 1 the solver is slow, which only a tiny table can afford.
	return max(perplexity, min(2, room/10), 1)
}
