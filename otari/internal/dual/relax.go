package dual

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
)

// A relaxed side pays ρ·KL(masses ‖ weights) in place of keeping its weights, and its masses still
// sum to 1. A point's mass is then in proportion to its weight times exp(−price/ρ), and the side's
// term in the dual is the soft minimum of the prices. A column's price is its potential. A row is
// solved at its own weight, its price is what a unit of its mass costs, and its entries are scaled.

// relaxed reports whether either side is.
func (p Problem) relaxed() bool { return p.RelaxRows > 0 || p.RelaxColumns > 0 }

// softMinimum returns −ρ·log Σ weight·exp(−price/ρ), and the masses that the prices give.
func softMinimum(weights, prices []float64, rho float64) (least float64, masses []float64) {
	least, total := slices.Min(prices), 0.0
	for k, price := range prices {
		masses = append(masses, weights[k]*math.Exp((least-price)/rho))
		total += masses[k]
	}
	floats.Scale(1/total, masses)
	return least - rho*math.Log(total), masses
}

func (s Side) potentials() []float64 {
	return floats.AddTo(make([]float64, len(s.Fine)), s.Coarse, s.Fine)
}

// columnMasses returns what the columns should have under their potentials.
func (s *solver) columnMasses(columns Side) []float64 {
	if s.RelaxColumns == 0 {
		return s.ColumnWeights
	}
	_, masses := softMinimum(s.ColumnWeights, columns.potentials(), s.RelaxColumns)
	return masses
}

// columnGives returns the rates at which relaxed columns' masses fall with their prices, or nil.
// Each is the secant between the mass that a column should have and the one it has, since the
// tangent of so steep a function is no guide.
func (s *solver) columnGives(at *state) (gives []float64) {
	if s.RelaxColumns == 0 {
		return nil
	}
	prices := at.columns.potentials()
	least, _ := softMinimum(s.ColumnWeights, prices, s.RelaxColumns)
	for j, wanted := range at.columnMasses {
		mass := at.columnSums[j].Mass
		logRatio := math.Log(s.ColumnWeights[j]/mass) + (least-prices[j])/s.RelaxColumns
		if math.Abs(logRatio) > 0.01 && !math.IsInf(logRatio, 0) && wanted < mass {
			wanted = (wanted - mass) / logRatio
		}
		gives = append(gives, wanted/s.RelaxColumns)
	}
	return gives
}

// A ρ far below the differences between prices puts all mass on a few points, where Newton's
// method cannot start. So it falls to its value along with the floor.

// soften raises ρ for a start.
func (s *solver) soften() {
	s.finalRho = max(s.RelaxRows, s.RelaxColumns)
	s.setRho(max(s.finalRho, s.meanRange()/4, s.Spread/4))
}

func (s *solver) setRho(rho float64) {
	if s.RelaxRows > 0 {
		s.RelaxRows = rho
	}
	if s.RelaxColumns > 0 {
		s.RelaxColumns = rho
	}
}

// soft reports whether ρ has yet to fall.
func (s *solver) soft() bool { return max(s.RelaxRows, s.RelaxColumns) > s.finalRho }

// harden lowers ρ if it is further from its value than the floor is, and reports whether it did.
func (a *ascent) harden(ctx context.Context, floorExcess, rowTolerance float64) (bool, error) {
	rho := max(a.RelaxRows, a.RelaxColumns)
	if !a.soft() || floorExcess > 1 && rho < 4*a.at.columns.Floor*a.entryWidth(1/float64(a.Costs.Rows)) {
		return false, nil
	}
	a.setRho(max(rho/3, a.finalRho))
	a.enterFloor()
	return true, a.look(ctx, a.at, rowTolerance, false)
}

// sweep solves each row of at for its columns, to the tolerance, and records the sums and the
// Hessian there. Unless it is final, its column sums anticipate the rows' next Newton step, which
// squares their error. Relaxed rows take two passes, since each one's mass depends on all prices.
func (s *solver) sweep(ctx context.Context, at *state, tolerance float64, final bool) error {
	at.rowMasses = nil
	if err := s.pass(ctx, at, tolerance, final); err != nil || s.RelaxRows == 0 {
		return err
	}
	prices := at.rows.potentials()
	for i, weight := range s.RowWeights {
		prices[i] -= ((at.rows.Smoothing[i]+at.columns.Floor)*s.rowLimits[i].bound + at.rowSums[i].conjugate) / weight
	}
	_, at.rowMasses = softMinimum(s.RowWeights, prices, s.RelaxRows)
	return s.pass(ctx, at, tolerance, final)
}

// ratio returns that of a row's mass to its weight. The floor spares the Hessian numbers that underflow.
func (s *solver) ratio(at *state, i int) float64 {
	if at.rowMasses == nil {
		return 1
	}
	return max(at.rowMasses[i]/s.RowWeights[i], leastRatio)
}

const leastRatio = 1e-30

// scaleRow multiplies the masses of a solved row's entries, and with them their sums.
func (s *solver) scaleRow(e *kernel.Entries, m *kernel.Moments, ratio float64) {
	m.Mass, m.Curvature = ratio*m.Mass, ratio*m.Curvature
	floats.Scale(ratio, e.Curvature[:e.Len])
	for k, mass := range e.Mass[:e.Len] {
		e.Mass[k], e.Penalty[k] = ratio*mass, s.Penalty.Value(ratio*mass)
	}
}

// give adds the change in the columns' masses that comes of the k-th row's own. Its price falls
// by the mean move of their potentials.
func (b *band) give(dst []pair, k int, edges *kernel.Edges, x []pair) {
	var total, move float64
	shares := b.moves[:edges.Len()]
	for e, j := range edges.Column {
		if shares[e] = edges.Curvature[e]; b.quadratic {
			shares[e] *= edges.Level[e]
		}
		total, move = total+shares[e], move+shares[e]*x[j].Potential
	}
	for e, j := range edges.Column {
		dst[j].Potential += b.gives[k] * (move / total) * (shares[e] / total)
	}
}

// sideGain returns the change in a side's term of the dual, from its masses and the changes of their prices.
func sideGain(masses, changes []float64, rho float64) float64 {
	mean := kernel.Inner(masses, changes)
	if rho == 0 {
		return mean
	}
	sum := 0.0
	for k, mass := range masses {
		sum += mass * math.Expm1(min((mean-changes[k])/rho, 600))
	}
	return mean - rho*math.Log1p(sum)
}

// columnGap returns the part of the duality gap that relaxed columns open by missing their masses.
func (s *solver) columnGap(at *state) (gap float64) {
	prices := at.columns.potentials()
	least, _ := softMinimum(s.ColumnWeights, prices, s.RelaxColumns)
	for j, sums := range at.columnSums {
		if gap += s.RelaxColumns * (at.columnMasses[j] - sums.Mass); sums.Mass > 0 {
			gap += sums.Mass * (s.RelaxColumns*math.Log(sums.Mass/s.ColumnWeights[j]) + prices[j] - least)
		}
	}
	return gap
}

// Scaled returns the variables under which relaxed rows have their masses in place of their
// weights, as they must to serve as columns. The floor is that of the other side.
func (s Side) Scaled(psi Penalty, weights, masses []float64, floor float64) Side {
	scaled := s.Clone()
	for i, weight := range weights {
		ratio, epsilon := max(masses[i]/weight, leastRatio), s.Smoothing[i]+floor
		if _, entropic := psi.(Entropic); entropic {
			scaled.Fine[i] += epsilon * math.Log(ratio)
		} else {
			scaled.Smoothing[i] = epsilon/ratio - floor
		}
	}
	return scaled
}

// Relax makes the extension's rows relaxed as the given ones were, when those were a solver's columns.
func (e *Extension) Relax(rows Side, weights []float64, rho float64) {
	e.rho = rho
	e.leastPrice, _ = softMinimum(weights, rows.potentials(), rho)
}

// relaxedShares finds the mass that goes with a row's potential, by Newton's method on its
// logarithm. A row that is dropped keeps a trace, so that it has neighbors.
func (e *Extension) relaxedShares(dst, cost []float64, weight float64) {
	const maxSteps, lowest = 50, -20
	logRatio := 0.0
	for range maxSteps {
		potential, width := e.solveNew(dst, cost, weight*math.Exp(logRatio), 0)
		next := min(max(logRatio-(e.rho*logRatio+potential-e.leastPrice)/(e.rho+width), lowest), -math.Log(weight))
		if !(math.Abs(next-logRatio) > e.tolerance) {
			return
		}
		logRatio = next
	}
}
