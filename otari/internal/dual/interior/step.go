package interior

import (
	"context"
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// direction sets the Newton step toward the central path. With the masses
// eliminated its system has the form of the dual's Hessian, so it shares that
// one's storage and solver.
func (m *Method) direction(ctx context.Context) (err error) {
	p, system := m.problem, m.system
	gradient := make([]kernel.Pair, p.Costs.Columns)
	system.Clear()
	for b := range system.Bands {
		band := &system.Bands[b]
		for i := band.First; i < band.End; i++ {
			m.eliminateRow(i, band, gradient)
		}
	}
	for j, weight := range p.ColumnWeights {
		gradient[j].Potential += weight * m.columnMasses.ratio(j)
		damping := hessian.Block{Curvature: tuning.InteriorDamping * m.settings.Tolerance * weight / m.scale}
		if m.columnMasses != nil {
			rate, step := m.columnMasses.linearize(j, m.at.Columns.Coarse[j]+m.at.Columns.Fine[j], m.barrier)
			gradient[j].Potential += weight * step
			damping.Curvature += weight * rate
		}
		if m.columns != nil {
			c, share := m.constraint(j)
			gradient[j].Smoothing += share*m.barrier*c.size/c.dual - p.ColumnLimits[j].Bound
			damping.Spread = share * c.primal / c.dual
		}
		system.Damping[j], system.Pinned[j] = damping, m.columns == nil
	}
	clear(m.columnSteps)
	if err := system.Solve(ctx, m.columnSteps, make([]kernel.Pair, len(gradient)), gradient, tuning.InteriorSystem); err != nil {
		return err
	}
	if m.offsetStep, err = m.keepTotal(ctx); err != nil {
		return err
	}
	for j := 0; m.columnMasses != nil && j < len(m.columnSteps); j++ {
		m.columnMasses.follow(j, m.columnSteps[j].Potential, m.barrier)
	}
	err = system.EachResponse(ctx, m.columnSteps, m.substituteRow)
	m.followMultipliers(m.rows, m.rowSteps)
	m.followMultipliers(m.columns, m.columnSteps)
	return err
}

// eliminateRow appends row i to the band, finds its step for columns that stand
// still, and adds what that leaves to their gradient.
func (m *Method) eliminateRow(i int, band *hessian.Band, gradient []kernel.Pair) {
	p, psi, ratio := m.problem, m.problem.Penalty, m.rowMasses.ratio(i)
	force, ownSpread := kernel.Pair{Potential: p.RowWeights[i]}, math.Inf(1)
	if m.rows != nil {
		c := &m.rows[i]
		force.Smoothing, ownSpread = m.barrier*c.size/c.dual-p.RowLimits[i].Bound, c.primal/c.dual
	}
	edges := band.Edges.Extend(len(m.arcs[i]))
	for k := range m.arcs[i] {
		a := &m.arcs[i][k]
		level, value := psi.Level(a.primal), psi.Value(a.primal)
		curvature := a.primal / (m.epsilon(i, a)*psi.Width(a.primal) + a.dual)
		edges.Set(k, a.column, ratio*curvature, level)
		a.residual = m.reducedCost(i, a) - m.barrier*a.size/a.primal
		force = kernel.Pair{Potential: force.Potential - a.primal, Smoothing: force.Smoothing + value}
		force.Add(curvature*a.residual, level)
		gradient[a.column].Potential -= ratio * a.primal
		gradient[a.column].Smoothing += value
	}
	m.rowSteps[i] = band.EndRow(ratio * ownSpread).Solve(kernel.Pair{Potential: ratio * force.Potential, Smoothing: ratio * force.Smoothing})
	if m.rowMasses != nil {
		rate, step := m.rowMasses.linearize(i, m.rowPrice(i), m.barrier)
		band.Relax(rate*p.RowWeights[i], m.shares(i))
		for _, a := range m.arcs[i] {
			gradient[a.column].Potential -= step * a.primal
		}
	}
	for k, level := range edges.Level {
		a := &m.arcs[i][k]
		a.residual -= m.rowSteps[i].Along(level)
		gradient[a.column].Add(edges.Curvature[k]*a.residual, level)
	}
}

// substituteRow completes the steps of row i and its arcs from its response to the columns'.
func (m *Method) substituteRow(i int, r hessian.Response) {
	m.rowSteps[i].Potential += r.Move.Potential + r.Mean*r.Move.Smoothing
	m.rowSteps[i].Smoothing += r.Move.Smoothing
	priceStep := m.offsetStep
	for k, move := range r.ColumnMoves {
		a := &m.arcs[i][k]
		priceStep -= a.primal / m.problem.RowWeights[i] * move
		a.primalStep = r.Edges.Curvature[k] / m.rowMasses.ratio(i) * (move + r.Move.Along(r.Edges.Level[k]-r.Mean) - a.residual)
		a.dualStep = (m.barrier*a.size-a.dual*a.primalStep)/a.primal - a.dual
	}
	if m.rowMasses != nil {
		m.rowMasses.follow(i, priceStep, m.barrier)
	}
}

// followMultipliers sets the steps of constraints from those of their smoothings.
func (m *Method) followMultipliers(constraints []complement, steps []kernel.Pair) {
	for k := range constraints {
		c := &constraints[k]
		c.dualStep = steps[k].Smoothing
		c.primalStep = (m.barrier*c.size-c.primal*c.dualStep)/c.dual - c.primal
	}
}
