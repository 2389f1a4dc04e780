package sweep

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Residuals are the largest relative errors in the conditions of optimality.
type Residuals struct {
	Marginal   float64 // of a row's or column's mass
	Perplexity float64 // shortfall of a constrained perplexity
	Slackness  float64 // surplus of a perplexity whose multiplier is positive
}

// Max returns the largest residual.
func (r Residuals) Max() float64 { return max(r.Marginal, r.Perplexity, r.Slackness) }

// addConstraint takes in a constraint whose perplexity is ratio times its bound.
func (r *Residuals) addConstraint(ratio float64, binding bool) {
	r.Perplexity = max(r.Perplexity, 1-ratio)
	if binding {
		r.Slackness = max(r.Slackness, ratio-1)
	}
}

// measure sets the residuals from the sums.
func (at *State) measure() {
	p := at.problem
	var r Residuals
	if at.Masses != nil {
		r.Marginal = at.massesError()
	}
	var total, typical float64
	for i, sums := range at.RowSums {
		r.Marginal = max(r.Marginal, math.Abs(sums.Mass/p.RowWeights[i]-1))
		total += sums.Penalty
		if !p.Global {
			r.addConstraint(at.RowPerplexity(i)/p.RowPerplexities[i], at.Rows.Smoothing[i] > 0)
		}
	}
	for j, sums := range at.ColumnSums {
		own := Residuals{Marginal: math.Abs(sums.Mass-at.ColumnMasses[j]) / max(p.ColumnWeights[j], at.ColumnMasses[j])}
		if p.ColumnPerplexities != nil {
			own.addConstraint(at.ColumnPerplexity(j)/p.ColumnPerplexities[j], at.binding(j))
		}
		r = Residuals{max(r.Marginal, own.Marginal), max(r.Perplexity, own.Perplexity), max(r.Slackness, own.Slackness)}
		typical += p.ColumnWeights[j] * own.Max() * own.Max()
	}
	if p.Global {
		var own Residuals
		own.addConstraint(math.Exp((p.TotalLimit.Bound-total)/p.TotalLimit.Unit), at.binding(0))
		r.Perplexity, r.Slackness = own.Perplexity, own.Slackness
		typical += own.Max() * own.Max()
	}
	at.Residuals, at.Typical = r, math.Sqrt(typical)
}

// binding reports whether column j has a multiplier.
func (at *State) binding(j int) bool { return at.Columns.Smoothing[j] > at.Columns.Floor }

// MassError returns the root mean square of the relative errors in the columns' masses.
func (at *State) MassError() float64 {
	sum := 0.0
	for j, weight := range at.problem.ColumnWeights {
		miss := at.ColumnSums[j].Mass/weight - 1
		sum += weight * miss * miss
	}
	return math.Sqrt(sum)
}

// RowPerplexity returns that of row i.
func (at *State) RowPerplexity(i int) float64 {
	return at.perplexity(at.RowSums[i].Mass, at.RowSums[i].Penalty)
}

// ColumnPerplexity returns that of column j.
func (at *State) ColumnPerplexity(j int) float64 {
	return at.perplexity(at.ColumnSums[j].Mass, at.ColumnSums[j].Penalty)
}

// perplexity gives anticipated sums that are impossible the nearest sensible value.
func (at *State) perplexity(mass, penalty float64) float64 {
	if !(mass > 0) {
		return 0
	}
	perplexity := at.problem.Penalty.Perplexity(mass, penalty)
	if !(perplexity > 0 && perplexity < math.MaxFloat64) {
		return 1
	}
	return perplexity
}

// FloorGap returns the duality gap that the floor opens. Counted as part of one side's multipliers,
// that is its size times the room left in the constraints whose own multipliers are zero.
func (at *State) FloorGap() float64 {
	p := at.problem
	if p.Global && at.binding(0) {
		return 0
	}
	var rows, columns float64
	for i, sums := range at.RowSums {
		if at.Rows.Smoothing[i] == 0 {
			rows += max(at.Ratio(i), 1) * (p.RowLimits[i].Bound - sums.Penalty)
		}
	}
	if p.ColumnPerplexities == nil {
		return at.Columns.Floor * rows
	}
	for j, least := range p.ColumnPerplexities {
		if !at.binding(j) {
			columns += max(p.ColumnLimits[j].Unit*math.Log(at.ColumnPerplexity(j)/least), 0)
		}
	}
	return at.Columns.Floor * min(rows, columns)
}

// Cost returns that of the plan, after a final sweep.
func (at *State) Cost() (cost float64) {
	for i, sums := range at.RowSums {
		cost += at.Ratio(i) * sums.Cost
	}
	return cost
}

// DualityGap returns the cost of the plan less the dual's value, with the floor
// counted among the multipliers. It is a sum of each condition's error times its
// dual variable, so no large terms cancel.
func (at *State) DualityGap() float64 {
	p := at.problem
	var gap, rowRoom, columnRoom float64
	// Both sides have the same total mass, so a constant can move between their
	// potentials. The rows' errors are the smaller and take it.
	center := at.Columns.Coarse[0]
	for i, sums := range at.RowSums {
		ratio := at.Ratio(i)
		room := ratio * (p.RowLimits[i].Bound - sums.Penalty)
		gap += ratio*(at.Rows.Coarse[i]+center+at.Rows.Fine[i])*(sums.Mass-p.RowWeights[i]) + at.Rows.Smoothing[i]*room
		rowRoom += room
	}
	if p.RelaxColumns {
		return gap + at.ColumnGap() + at.Columns.Floor*rowRoom
	}
	for j, sums := range at.ColumnSums {
		gap += (at.Columns.Coarse[j] - center + at.Columns.Fine[j]) * (sums.Mass - p.ColumnWeights[j])
		if p.ColumnLimits != nil {
			room := p.ColumnLimits[j].Bound - sums.Penalty
			gap += (at.Columns.Smoothing[j] - at.Columns.Floor) * room
			columnRoom += room
		}
	}
	if p.ColumnPerplexities != nil {
		rowRoom = min(rowRoom, columnRoom)
	}
	return gap + at.Columns.Floor*rowRoom
}

// Gradient returns the derivatives of the dual by the columns' variables.
func (at *State) Gradient() []kernel.Pair {
	p := at.problem
	gradient, surplus := make([]kernel.Pair, len(at.ColumnSums)), 0.0
	// No step changes the total mass. What a sweep's rounding adds to it would pass for a long step
	// of all potentials alike, which the trust region would then hold back, and the true step with it.
	for j := 0; j < len(gradient) && !p.Relaxed(); j++ {
		surplus += at.ColumnSums[j].Mass - at.ColumnMasses[j]
	}
	for j, sums := range at.ColumnSums {
		gradient[j].Potential = at.ColumnMasses[j] - sums.Mass + surplus*p.ColumnWeights[j]
		if p.ColumnLimits != nil {
			gradient[j].Smoothing = sums.Penalty - p.ColumnLimits[j].Bound
		}
	}
	return gradient
}

// Gain returns by how much the dual at another state exceeds that at this one, and how much of
// that may be error. The two share their coarse parts and floor, and had their rows solved to the tolerance.
func (at *State) Gain(to *State, tolerance float64) (gain, noise float64) {
	p := at.problem
	changes, masses := make([]float64, len(p.RowWeights)), p.RowWeights
	for i, weight := range p.RowWeights {
		changes[i] = to.Rows.Fine[i] - at.Rows.Fine[i] -
			(p.RowLimits[i].Bound*(to.Rows.Smoothing[i]-at.Rows.Smoothing[i])+(to.RowSums[i].Conjugate-at.RowSums[i].Conjugate))/weight
		noise += at.Ratio(i) * at.RowSums[i].Conjugate
	}
	if at.RowMasses != nil {
		masses = at.RowMasses
	}
	gain = at.sideGain(masses, changes, p.RelaxRows) +
		at.sideGain(at.ColumnMasses, floats.SubTo(make([]float64, len(p.ColumnWeights)), to.Columns.Fine, at.Columns.Fine), p.RelaxColumns)
	for j, limit := range p.ColumnLimits {
		gain -= limit.Bound * (to.Columns.Smoothing[j] - at.Columns.Smoothing[j])
	}
	return gain, noise * (1e-13 + tuning.GainNoise*max(at.imprecision, to.imprecision) + tolerance*tolerance)
}
