package dual

import (
	"context"
	"math"
)

// direction sets the Newton step toward the central path. With the masses
// eliminated its system has the form of the dual's Hessian, so it shares that
// one's storage and solver.
func (p *interior) direction(ctx context.Context) error {
	gradient := make([]pair, len(p.ColumnWeights))
	p.system.stale = true
	for b := range p.bands {
		band := &p.bands[b]
		band.reset()
		for i := band.first; i < band.end; i++ {
			p.eliminateRow(i, band, gradient)
		}
	}
	for j, weight := range p.ColumnWeights {
		gradient[j].potential += weight
		// The damping only keeps rounding from moving groups that nothing links.
		damping := block{curvature: 1e-3 * p.Tolerance * weight / p.scale}
		if p.columns != nil {
			c, share := p.constraint(j)
			gradient[j].smoothing += share*p.barrier*c.size/c.dual - p.columnLimits[j].bound
			damping.spread = share * c.primal / c.dual
		}
		p.system.damping[j], p.system.pinned[j] = damping, p.columns == nil
	}
	clear(p.columnSteps)
	if err := p.system.solve(ctx, p.columnSteps, make([]pair, len(gradient)), gradient, 1e-3); err != nil {
		return err
	}
	for b := range p.bands {
		for k, row := range p.bands[b].blocks {
			p.substituteRow(p.bands[b].first+k, p.bands[b].row(k), row)
		}
	}
	p.followMultipliers(p.rows, p.rowSteps)
	p.followMultipliers(p.columns, p.columnSteps)
	return nil
}

// eliminateRow appends row i to the band, finds its step for columns that stand
// still, and adds what that leaves to their gradient.
func (p *interior) eliminateRow(i int, band *band, gradient []pair) {
	force, ownSpread := pair{potential: p.RowWeights[i]}, math.Inf(1)
	if !p.Global {
		c := &p.rows[i]
		force.smoothing, ownSpread = p.barrier*c.size/c.dual-p.rowLimits[i].bound, c.primal/c.dual
	}
	for k := range p.arcs[i] {
		a := &p.arcs[i][k]
		level, value := p.Penalty.Level(a.primal), p.Penalty.Value(a.primal)
		epsilon := p.at.rows.Smoothing[i] + p.at.columns.Smoothing[a.column]
		curvature := a.primal / (epsilon*p.Penalty.width(a.primal) + a.dual)
		band.edges = append(band.edges, edge{column: a.column, curvature: curvature, level: level})
		a.residual = p.reducedCost(i, a) - p.barrier*a.size/a.primal
		force = pair{force.potential - a.primal, force.smoothing + value}
		force.add(curvature*a.residual, level)
		gradient[a.column].potential -= a.primal
		gradient[a.column].smoothing += value
	}
	band.endRow(ownSpread)
	p.rowSteps[i] = band.blocks[i-band.first].solve(force)
	for k, e := range band.row(i - band.first) {
		a := &p.arcs[i][k]
		a.residual -= p.rowSteps[i].along(e.level)
		gradient[e.column].add(e.curvature*a.residual, e.level)
	}
}

// substituteRow completes the steps of row i and its arcs from the columns'.
func (p *interior) substituteRow(i int, edges []edge, row block) {
	r := response(edges, row, p.columnSteps)
	p.rowSteps[i].potential += r.potential + row.mean*r.smoothing
	p.rowSteps[i].smoothing += r.smoothing
	for k, e := range edges {
		a := &p.arcs[i][k]
		a.primalStep = e.curvature * (p.columnSteps[e.column].along(e.level) + r.along(e.level-row.mean) - a.residual)
		a.dualStep = (p.barrier*a.size-a.dual*a.primalStep)/a.primal - a.dual
	}
}

// followMultipliers sets the steps of constraints from those of their smoothings.
func (p *interior) followMultipliers(constraints []complement, steps []pair) {
	for k := range constraints {
		c := &constraints[k]
		c.dualStep = steps[k].smoothing
		c.primalStep = (p.barrier*c.size-c.primal*c.dualStep)/c.dual - c.primal
	}
}
