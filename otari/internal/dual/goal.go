package dual

import (
	"math"
	"slices"
	"sync"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// goal is the test of convergence.
type goal struct {
	problem   *problem.Problem
	center    *problem.Center
	tolerance float64
	// gapPart is the part of the price of smoothing that the floor may add to the cost.
	gapPart float64
	// precision is the part of a cost that is worth resolving.
	precision             float64
	leastCost, resolution func() float64
}

func newGoal(p *problem.Problem, center *problem.Center, tolerance float64) goal {
	return goal{
		problem: p, center: center, tolerance: tolerance, gapPart: tolerance, precision: tuning.Finest,
		resolution: sync.OnceValue(func() float64 { return findResolution(p.Costs) }),
		leastCost:  sync.OnceValue(func() float64 { return findLeastCost(p.Costs) }),
	}
}

// met reports whether a swept state meets every condition.
func (g goal) met(at *sweep.State) bool {
	return at.Residuals.Max() <= g.tolerance && g.floorExcess(at) <= 1 && at.Rho == g.problem.Rho && at.ColumnGap() <= g.tolerance*at.Rho
}

// floorExcess returns the ratio of the cost that the floor can add to the cost
// that is allowed. The floor is low enough when it is at most 1.
func (g goal) floorExcess(at *sweep.State) float64 {
	gap := at.FloorGap()
	if gap <= 0 {
		return 0
	}
	prices, sizes := make([]float64, len(at.RowSums)), make([]float64, len(at.RowSums))
	for i, sums := range at.RowSums {
		prices[i], sizes[i] = sums.Conjugate/g.problem.RowWeights[i], sums.TypicalCost
	}
	return gap / g.allowedGap(prices, sizes, at.Variables)
}

// allowedGap returns the gap that the floor may open, given the price that each
// row pays for its smoothing and the size of its costs. It is a small part of
// the median price, which neither an offset nor an outlier moves. Where most rows
// are slack the median falls with the floor. Costs on a grid hide nothing finer than that, so they may
// go by the mean instead. For others, the precision of the costs and potentials ends the descent.
func (g goal) allowedGap(prices, sizes []float64, at problem.Variables) float64 {
	// A fine potential is up to a grid's step, and rounds to this part of one. Light columns feel that the more.
	const rounding, harmless = 1e-12, 30
	p, spread, size := g.problem, g.center.Spread, rows.Median(sizes)
	lightness := max(1, p.Penalty.Width(slices.Max(p.RowWeights))/p.Penalty.Width(p.LeastColumnWeight)/harmless)
	if size == 0 {
		size = g.leastCost()
	}
	for i := 0; p.RelaxRows && i < len(prices); i++ {
		prices[i] = min(prices[i], at.Rho) // Rows that pay more may have no mass.
	}
	price := rows.Median(prices)
	if half := kernel.Inner(prices, p.RowWeights) / 2; half > price {
		price = max(price, min(half, g.resolution()))
	}
	return max(g.gapPart*price, g.precision*min(size, spread), tuning.Finest*tuning.Finest*spread, rounding*lightness*at.Grid/g.tolerance)
}

// findLeastCost returns the typical row's least cost that is not zero. It is the scale of
// a plan in which most rows meet equal ones.
func findLeastCost(table *costs.Table) float64 {
	const enough = 31
	var leasts []float64
	reader := table.NewReader()
	for _, i := range rows.Thin(rows.All(table.Rows), enough) {
		least := math.Inf(1)
		for _, cost := range reader.Read(i, i+1) {
			if cost != 0 {
				least = min(least, math.Abs(cost))
			}
		}
		leasts = append(leasts, least)
	}
	return rows.Median(leasts)
}

// findResolution returns the least amount, other than 0, by which an exchange between two alike rows can
// change the cost, as a rule. It is about the spacing of costs that lie on a grid, and next to nothing for others.
func findResolution(table *costs.Table) float64 {
	const height, width = 24, 1000
	someRows, someColumns := rows.Sample(table.Rows, height), rows.Sample(table.Columns, width)
	all := make([]float64, len(someRows)*len(someColumns))
	table.Select(someRows, someColumns).Rows(all, 0)
	sample := slices.Collect(slices.Chunk(all, len(someColumns)))
	leasts, difference, nearest := make([]float64, len(sample)), make([]float64, len(someColumns)), make([]float64, len(someColumns))
	for i, own := range sample {
		rounding, least := 1e-14*floats.Norm(own, math.Inf(1)), math.Inf(1)
		clear(nearest)
		for _, other := range sample {
			floats.SubTo(difference, own, other)
			if distance := stat.PopStdDev(difference, nil); distance > rounding && distance < least {
				least, difference, nearest = distance, nearest, difference
			}
		}
		slices.Sort(nearest)
		for j := 1; j < len(nearest); j++ {
			if step := nearest[j] - nearest[j-1]; step > rounding && (leasts[i] == 0 || step < leasts[i]) {
				leasts[i] = step
			}
		}
	}
	return rows.Median(leasts)
}
