package dual

import (
	"math"
	"slices"
	"sync"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// goal is the test of convergence.
type goal struct {
	problem   *problem.Problem
	center    *problem.Center
	tolerance float64
	// gapPart is the part of the price of smoothing that the floor may add to the cost.
	gapPart float64
	// precision is the part of a cost that is worth resolving.
	precision float64
	leastCost func() float64
}

func newGoal(p *problem.Problem, center *problem.Center, tolerance float64) goal {
	return goal{
		problem: p, center: center, tolerance: tolerance, gapPart: tolerance, precision: tuning.Finest,
		leastCost: sync.OnceValue(func() float64 { return findLeastCost(p.Costs) }),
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
		if g.problem.RelaxRows {
			prices[i] = min(prices[i], at.Rho) // Rows that pay more may have no mass.
		}
	}
	return gap / g.allowedGap(prices, sizes, at.Grid)
}

// allowedGap returns the gap that the floor may open, given the price that each
// row pays for its smoothing and the size of its costs. It is a small part of
// the median price, which neither an offset nor an outlier moves. Where most rows
// are slack the price falls with the floor, and the precision of the costs and
// potentials ends the descent.
func (g goal) allowedGap(prices, sizes []float64, grid float64) float64 {
	// A fine potential is up to a grid's step, and rounds to this part of one. Light columns feel that the more.
	const rounding, harmless = 1e-12, 30
	p, spread, size := g.problem, g.center.Spread, rows.Median(sizes)
	lightness := max(1, p.Penalty.Width(slices.Max(p.RowWeights))/p.Penalty.Width(p.LeastColumnWeight)/harmless)
	if size == 0 {
		size = g.leastCost()
	}
	return max(g.gapPart*rows.Median(prices), g.precision*min(size, spread), tuning.Finest*tuning.Finest*spread, rounding*lightness*grid/g.tolerance)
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
