package sweep

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// A relaxed side pays ρ·KL(masses ‖ weights) in place of keeping its weights, and its masses still
// sum to 1. A point's mass is then in proportion to its weight times exp(−price/ρ), and the side's
// term in the dual is the soft minimum of the prices. A column's price is its potential. A row is
// solved at its own weight, its price is what a unit of its mass costs, and its entries are scaled.

// columnMasses returns what the columns should have under their potentials.
func (at *State) columnMasses() []float64 {
	if !at.problem.RelaxColumns {
		return at.problem.ColumnWeights
	}
	_, masses := row.SoftMinimum(at.problem.ColumnWeights, at.Columns.Potentials(), at.Rho)
	return masses
}

// rowPrices returns those of solved rows.
func (at *State) rowPrices() []float64 {
	prices := make([]float64, len(at.RowSums))
	for i, sums := range at.RowSums {
		prices[i] = at.rowPrice(i, at.Rows.At(i), sums.Conjugate)
	}
	return prices
}

func (at *State) rowPrice(i int, own row.Point, conjugate float64) float64 {
	p := at.problem
	return own.Coarse + own.Fine - ((own.Smoothing+at.Columns.Floor)*p.RowLimits[i].Bound+conjugate)/p.RowWeights[i]
}

// massesError returns the largest relative error of the rows' own Masses, at the prices that suit them best
// of those that rounding leaves open.
func (at *State) massesError() (largest float64) {
	const rounding = 1e-13 // of a potential
	weights, prices, potentials := at.problem.RowWeights, at.rowPrices(), at.Rows.Potentials()
	implied, blurs := make([]float64, len(prices)), make([]float64, len(prices))
	var offset, sureness float64
	for i, mass := range at.Masses {
		implied[i], blurs[i] = at.Rho*math.Log(weights[i]/mass), rounding*(math.Abs(potentials[i])+math.Abs(prices[i]-potentials[i])+at.Rho)
		if mass > 1e-3*weights[i] && mass/blurs[i] > sureness {
			offset, sureness = prices[i]-implied[i], mass/blurs[i]
		}
	}
	for i, price := range prices {
		prices[i] = min(max(implied[i]+offset, price-blurs[i]), price+blurs[i])
	}
	_, wanted := row.SoftMinimum(weights, prices, at.Rho)
	for i, mass := range at.Masses {
		largest = max(largest, math.Abs(mass-wanted[i])/max(weights[i], wanted[i]))
	}
	return largest
}

// ColumnGives returns the rates at which relaxed columns' masses fall with their prices, or nil.
// Each is the secant between the mass that a column should have and the one it has, since the
// tangent of so steep a function is no guide.
func (at *State) ColumnGives() (gives []float64) {
	const tangent = 0.01 // a difference of logarithms below which the two agree
	if !at.problem.RelaxColumns {
		return nil
	}
	weights, prices := at.problem.ColumnWeights, at.Columns.Potentials()
	least, _ := row.SoftMinimum(weights, prices, at.Rho)
	for j, wanted := range at.ColumnMasses {
		mass := at.ColumnSums[j].Mass
		logRatio := math.Log(weights[j]/mass) + (least-prices[j])/at.Rho
		if math.Abs(logRatio) > tangent && !math.IsInf(logRatio, 0) && wanted < mass {
			wanted = (wanted - mass) / logRatio
		}
		gives = append(gives, wanted/at.Rho)
	}
	return gives
}

// scaleRow multiplies the masses of a solved row's entries, and with them their sums. The columns have no
// constraints, so only a final sweep needs the penalties.
func scaleRow(psi row.Penalty, e *kernel.Entries, m *kernel.Moments, ratio float64, final bool) {
	m.Mass, m.Curvature = ratio*m.Mass, ratio*m.Curvature
	floats.Scale(ratio, e.Curvature[:e.Len])
	floats.Scale(ratio, e.Mass[:e.Len])
	for k := 0; k < e.Len && final; k++ {
		e.Penalty[k] = psi.Value(e.Mass[k])
	}
}

// sideGain returns the change in a side's term of the dual, from its masses and the changes of their prices.
func (at *State) sideGain(masses, changes []float64, relaxed bool) float64 {
	const finite = 600 // exponent
	mean := kernel.Inner(masses, changes)
	if !relaxed {
		return mean
	}
	sum := 0.0
	for k, mass := range masses {
		sum += mass * math.Expm1(min((mean-changes[k])/at.Rho, finite))
	}
	return mean - at.Rho*math.Log1p(sum)
}

// ColumnGap returns the part of the duality gap that relaxed columns open by missing their masses.
func (at *State) ColumnGap() (gap float64) {
	if !at.problem.RelaxColumns {
		return 0
	}
	weights, prices := at.problem.ColumnWeights, at.Columns.Potentials()
	least, _ := row.SoftMinimum(weights, prices, at.Rho)
	for j, sums := range at.ColumnSums {
		gap += at.Rho * (at.ColumnMasses[j] - sums.Mass)
		if sums.Mass > 0 {
			gap += sums.Mass * (at.Rho*math.Log(sums.Mass/weights[j]) + prices[j] - least)
		}
	}
	return gap
}
