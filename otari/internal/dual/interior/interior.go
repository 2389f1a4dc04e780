// Package interior is a primal-dual interior-point method for problems close to exact transport. Package
// dual defines the terms.
//
// There the dual is nearly piecewise linear, and Newton's method crosses its kinks a few at a time. This
// method does not meet them. It needs a variable for each entry, so it works on a few entries a row, the
// arcs, and adds any that the potentials call for.
//
// In go a problem and the solution of its smoother [Guide]. After enough calls of [Method.Step], out come dual variables.
package interior

import (
	"context"
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// complement is two positive variables whose product must vanish: an entry's
// mass and its reduced cost, or a constraint's room and its multiplier.
type complement struct {
	primal, dual         float64
	primalStep, dualStep float64
	size                 float64 // a mass; on the central path the product is size·barrier
}

// arc is an entry of the plan that may carry mass.
type arc struct {
	complement
	column   int32
	cost     float64
	residual float64 // scratch for direction
}

// Settings are those of a [Method].
type Settings struct {
	Tolerance float64
	// A step goes Reach times as far as the nearest bound, and leaves each variable at least Clip times its value. A reach over 1 keeps
	// a few variables from holding back all the others.
	Reach, Clip float64
	// AllowedGap returns the duality gap that the floor may open, given the price that each row pays for its smoothing and the
	// size of its costs.
	AllowedGap func(prices, sizes []float64, at problem.Variables) float64
}

// Method is the state of the interior-point method.
type Method struct {
	problem  *problem.Problem
	settings Settings
	system   *hessian.System

	at   problem.Variables
	arcs [][]arc
	// rows and columns are the constraints. A global one is the only column, and rows is then nil.
	rows, columns           []complement
	rowMasses, columnMasses *relaxation
	rowBarriers             []float64 // factors that are in the sizes of relaxed rows

	barrier   float64   // a cost, lowered toward zero
	centering float64   // the ratio by which it falls next
	scale     float64   // where the barrier started
	rowScales []float64 // cost of moving to a neighboring entry

	rowSteps, columnSteps []kernel.Pair
	offsetStep            float64 // of the rows' relaxation
}

// Step takes one step, with a barrier of at least depth times what the tolerance allows beside the floor.
// It returns the fraction taken, which is NaN if the method has failed, and whether the barrier was already that low.
func (m *Method) Step(ctx context.Context, depth float64) (fraction float64, arrived bool, err error) {
	m.at.Absorb()
	m.lowerFloor()
	lowest := depth * m.settings.Tolerance * m.at.Columns.Floor * m.problem.TotalLimit.Unit
	if m.problem.Relaxed() {
		lowest = min(lowest, depth*m.settings.Tolerance*m.problem.Rho)
	}
	arrived = m.barrier <= lowest
	m.barrier = max(m.centering*min(m.meanProduct(), tuning.BarrierRise*m.barrier), lowest)
	m.easeRows()
	if err := m.addArcs(ctx); err != nil {
		return 0, false, err
	}
	if err := m.direction(ctx); err != nil {
		return 0, false, err
	}
	fraction = m.move()
	m.centering = min(max((1-fraction)*(1-fraction), tuning.LeastCentering), tuning.MostCentering)
	return fraction, arrived, nil
}

// Barrier returns the barrier as a part of the first.
func (m *Method) Barrier() float64 { return m.barrier / m.scale }

// Variables returns a copy of the dual variables, which give the plan once the barrier is far below the floor. The
// columns' constraints that have room get zero multipliers. A sweep settles the rows'.
func (m *Method) Variables() problem.Variables {
	v := m.at.Clone()
	v.Absorb()
	v.Masses = m.RowMasses()
	for j, limit := range m.problem.ColumnLimits {
		if c, share := m.constraint(j); share*c.primal > m.settings.Tolerance/tuning.SlackRoom*limit.Unit {
			v.Columns.Smoothing[j] = v.Columns.Floor
		}
	}
	return v
}

func (m *Method) each(visit func(*complement)) {
	for _, arcs := range m.arcs {
		for k := range arcs {
			visit(&arcs[k].complement)
		}
	}
	for i := range m.rows {
		visit(&m.rows[i])
	}
	for j := range m.columns {
		visit(&m.columns[j])
	}
	for _, r := range []*relaxation{m.rowMasses, m.columnMasses} {
		for k := 0; r != nil && k < len(r.ratios); k++ {
			visit(&r.ratios[k])
		}
	}
}

func (m *Method) meanProduct() float64 {
	var sum, count float64
	m.each(func(c *complement) {
		sum += c.primal * c.dual / c.size
		count++
	})
	return sum / count
}

// constraint returns column j's constraint and the part of it that is j's.
func (m *Method) constraint(j int) (c *complement, share float64) {
	if m.rows == nil {
		return &m.columns[0], m.problem.ColumnWeights[j]
	}
	return &m.columns[j], 1
}

// setSmoothing derives the smoothings from the multipliers and a floor.
func (m *Method) setSmoothing(floor float64) {
	for i, c := range m.rows {
		m.at.Rows.Smoothing[i] = c.dual
	}
	columns := &m.at.Columns
	columns.Floor = floor
	for j := range columns.Smoothing {
		columns.Smoothing[j] = floor
		if m.columns != nil {
			c, _ := m.constraint(j)
			columns.Smoothing[j] += c.dual
		}
	}
}

// epsilon returns that of an arc of row i.
func (m *Method) epsilon(i int, a *arc) float64 {
	return m.at.Rows.Smoothing[i] + m.at.Columns.Smoothing[a.column]
}

// lowerFloor keeps the floor below what is allowed for the arcs' plan.
func (m *Method) lowerFloor() {
	p, psi := m.problem, m.problem.Penalty
	prices, sizes := make([]float64, len(m.arcs)), make([]float64, len(m.arcs))
	room := 0.0
	for i, arcs := range m.arcs {
		heaviest, ratio := 0.0, max(m.rowMasses.ratio(i), 1)
		room += ratio * p.RowLimits[i].Bound
		for _, a := range arcs {
			value := psi.Value(a.primal)
			room -= ratio * value
			prices[i] += m.epsilon(i, &a) * (a.primal*psi.Level(a.primal) - value) / p.RowWeights[i]
			if a.primal > heaviest {
				heaviest, sizes[i] = a.primal, math.Abs(a.cost)
			}
		}
	}
	allowed := tuning.FloorUndercut * m.settings.AllowedGap(prices, sizes, m.at) / max(room, tuning.LeastRoom*p.TotalLimit.Unit)
	m.setSmoothing(min(m.at.Columns.Floor, allowed))
}

// reducedCost returns the derivative of the Lagrangian by an arc's mass.
func (m *Method) reducedCost(i int, a *arc) float64 {
	return m.netCost(i, a) + m.epsilon(i, a)*m.problem.Penalty.Level(a.primal)
}

// netCost returns an arc's cost less its potentials.
func (m *Method) netCost(i int, a *arc) float64 {
	row, column := m.at.Rows.At(i), m.at.Columns.At(int(a.column))
	return (a.cost - (row.Coarse + column.Coarse)) - column.Fine - row.Fine
}

// move takes the step as far as the bounds allow, and returns the fraction taken.
func (m *Method) move() float64 {
	steepest, clip := 0.0, m.settings.Clip
	m.each(func(c *complement) { steepest = max(steepest, -c.primalStep/c.primal, -c.dualStep/c.dual) })
	fraction := min(1, m.settings.Reach/steepest)
	m.each(func(c *complement) {
		c.primal = max(c.primal+fraction*c.primalStep, clip*c.primal)
		c.dual = max(c.dual+fraction*c.dualStep, clip*c.dual)
	})
	for i, step := range m.rowSteps {
		m.at.Rows.Fine[i] += fraction * step.Potential
	}
	for j, step := range m.columnSteps {
		m.at.Columns.Fine[j] += fraction * step.Potential
	}
	if m.rowMasses != nil {
		m.rowMasses.offset += fraction * m.offsetStep
	}
	m.setSmoothing(m.at.Columns.Floor)
	return fraction
}
