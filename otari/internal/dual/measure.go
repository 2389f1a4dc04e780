package dual

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/rows"
)

// residuals returns the largest errors of a swept state, and the root mean
// square of those in the columns.
func (s *solver) residuals(at *state) (r Residuals, typical float64) {
	if !at.measured {
		at.residuals, at.typical = s.measure(at)
		at.measured = true
	}
	return at.residuals, at.typical
}

func (s *solver) measure(at *state) (r Residuals, typical float64) {
	total := 0.0
	for i, sums := range at.rowSums {
		r.Marginal = max(r.Marginal, math.Abs(sums.mass/s.RowWeights[i]-1))
		total += sums.penalty
		if !s.Global {
			r.addConstraint(s.perplexity(sums.mass, sums.penalty)/s.RowPerplexities[i], at.rows.Smoothing[i] > 0)
		}
	}
	for j, sums := range at.columnSums {
		own := Residuals{Marginal: math.Abs(sums.Mass-at.columnMasses[j]) / max(s.ColumnWeights[j], at.columnMasses[j])}
		if s.ColumnPerplexities != nil {
			own.addConstraint(s.perplexity(sums.Mass, sums.Penalty)/s.ColumnPerplexities[j], at.columns.Smoothing[j] > at.columns.Floor)
		}
		r = Residuals{max(r.Marginal, own.Marginal), max(r.Perplexity, own.Perplexity), max(r.Slackness, own.Slackness)}
		typical += s.ColumnWeights[j] * own.Max() * own.Max()
	}
	if s.Global {
		var own Residuals
		own.addConstraint(math.Exp((s.totalLimit.bound-total)/s.totalLimit.unit), at.columns.Smoothing[0] > at.columns.Floor)
		r.Perplexity, r.Slackness = own.Perplexity, own.Slackness
		typical += own.Max() * own.Max()
	}
	return r, math.Sqrt(typical)
}

// massError returns the root mean square of the relative errors in the columns' masses.
func (s *solver) massError(at *state) float64 {
	sum := 0.0
	for j, weight := range s.ColumnWeights {
		miss := at.columnSums[j].Mass/weight - 1
		sum += weight * miss * miss
	}
	return math.Sqrt(sum)
}

// solved reports whether a swept state meets every condition.
func (s *solver) solved(at *state) bool {
	residuals, _ := s.residuals(at)
	return residuals.Max() <= s.Tolerance && s.floorExcess(at) <= 1 && !s.soft() &&
		(s.RelaxColumns == 0 || s.columnGap(at) <= s.Tolerance*s.RelaxColumns)
}

// perplexity returns that of a row or column. Anticipated sums can be
// impossible, and then get the nearest sensible value.
func (s *solver) perplexity(mass, penalty float64) float64 {
	if !(mass > 0) {
		return 0
	}
	perplexity := s.Penalty.Perplexity(mass, penalty)
	if !(perplexity > 0 && perplexity < math.MaxFloat64) {
		return 1
	}
	return perplexity
}

// slack returns the total room left in the rows' and in the columns'
// constraints whose multipliers are zero. Without constraints on a side, its
// room is infinite.
func (s *solver) slack(at *state) (rows, columns float64) {
	for i, sums := range at.rowSums {
		if at.rows.Smoothing[i] == 0 {
			rows += max(s.ratio(at, i), 1) * (s.rowLimits[i].bound - sums.penalty)
		}
	}
	switch {
	case s.Global && at.columns.Smoothing[0] > at.columns.Floor:
		return 0, math.Inf(1)
	case s.ColumnPerplexities == nil:
		return rows, math.Inf(1)
	}
	for j, sums := range at.columnSums {
		if at.columns.Smoothing[j] == at.columns.Floor {
			columns += max(s.columnLimits[j].unit*math.Log(s.perplexity(sums.Mass, sums.Penalty)/s.ColumnPerplexities[j]), 0)
		}
	}
	return rows, columns
}

// floorExcess returns the ratio of the cost that the floor can add to the cost
// that is allowed. The floor is low enough when it is at most 1.
// Counted as part of one side's multipliers, the floor opens a duality gap of
// its size times their slack.
func (s *solver) floorExcess(at *state) float64 {
	gap := at.columns.Floor * min(s.slack(at))
	if gap <= 0 {
		return 0
	}
	prices, sizes := make([]float64, len(at.rowSums)), make([]float64, len(at.rowSums))
	for i, sums := range at.rowSums {
		if prices[i], sizes[i] = sums.conjugate/s.RowWeights[i], sums.typicalCost; s.RelaxRows > 0 {
			prices[i] = min(prices[i], s.RelaxRows) // Rows that pay more may have no mass.
		}
	}
	return gap / s.allowedGap(prices, sizes, finest)
}

// finest is the part of a cost that is worth resolving.
const finest = 1e-12

// allowedGap returns the gap that the floor may open, given the price that each
// row pays for its smoothing and the size of its costs. It is a small part of
// the median price, which neither an offset nor an outlier moves. Where most rows
// are slack the price falls with the floor, and the precision of the costs and
// potentials ends the descent.
func (s *solver) allowedGap(prices, sizes []float64, precision float64) float64 {
	size, lightness := median(sizes), max(1, s.Penalty.width(slices.Max(s.RowWeights))/s.Penalty.width(s.leastColumnWeight)/30)
	if size == 0 {
		size = s.leastCost()
	}
	return max(s.floorTolerance*median(prices), precision*min(size, s.Spread), 1e-24*s.Spread, 1e-12*lightness*s.grid/s.Tolerance)
}

// findLeastCost returns the typical row's least cost that is not zero. It is the scale of
// a plan in which most rows meet equal ones.
func findLeastCost(table *costs.Table) float64 {
	var leasts []float64
	reader := table.NewReader()
	for _, i := range rows.Thin(rows.All(table.Rows), 31) {
		least := math.Inf(1)
		for _, cost := range reader.Read(i, i+1) {
			if cost != 0 {
				least = min(least, math.Abs(cost))
			}
		}
		leasts = append(leasts, least)
	}
	return median(leasts)
}

// typicalEpsilon returns the median row's ε towards a column at the floor.
func (at *state) typicalEpsilon() float64 {
	return median(slices.Clone(at.rows.Smoothing)) + at.columns.Floor
}

// median reorders x.
func median(x []float64) float64 {
	slices.Sort(x)
	return x[(len(x)-1)/2]
}

// dualityGap returns the cost of the plan less the dual's value, with the floor
// counted among the multipliers. It is a sum of each condition's error times its
// dual variable, so no large terms cancel.
func (s *solver) dualityGap(at *state) float64 {
	var gap, rowRoom, columnRoom float64
	// Both sides have the same total mass, so a constant can move between their
	// potentials. The rows' errors are the smaller and take it.
	center := at.columns.Coarse[0]
	for i, sums := range at.rowSums {
		ratio := s.ratio(at, i)
		room := ratio * (s.rowLimits[i].bound - sums.penalty)
		gap += ratio*(at.rows.Coarse[i]+center+at.rows.Fine[i])*(sums.mass-s.RowWeights[i]) + at.rows.Smoothing[i]*room
		rowRoom += room
	}
	if s.RelaxColumns > 0 {
		return gap + s.columnGap(at) + at.columns.Floor*rowRoom
	}
	for j, sums := range at.columnSums {
		gap += (at.columns.Coarse[j] - center + at.columns.Fine[j]) * (sums.Mass - s.ColumnWeights[j])
		if s.columnLimits != nil {
			room := s.columnLimits[j].bound - sums.Penalty
			gap += (at.columns.Smoothing[j] - at.columns.Floor) * room
			columnRoom += room
		}
	}
	if s.ColumnPerplexities != nil {
		rowRoom = min(rowRoom, columnRoom)
	}
	return gap + at.columns.Floor*rowRoom
}

// solution reports a state that had a final sweep.
func (s *solver) solution(at *state) *Solution {
	solution := &Solution{Rows: at.rows, Columns: at.columns, Iterations: s.iterations, Gap: s.dualityGap(at)}
	solution.Residuals, _ = s.residuals(at)
	solution.Converged = s.solved(at)
	if s.sieve != nil {
		solution.Tiles = s.sieve.occupied()
	}
	if solution.RowMasses = at.rowMasses; s.RelaxColumns > 0 {
		solution.ColumnMasses = at.columnMasses
	}
	for i, sums := range at.rowSums {
		solution.Cost += s.ratio(at, i) * sums.cost
		solution.RowPerplexities = append(solution.RowPerplexities, s.perplexity(sums.mass, sums.penalty))
	}
	for _, sums := range at.columnSums {
		solution.ColumnPerplexities = append(solution.ColumnPerplexities, s.perplexity(sums.Mass, sums.Penalty))
	}
	return solution
}
