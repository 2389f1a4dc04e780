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
		band.truncate(0)
		for i := band.first; i < band.end; i++ {
			p.eliminateRow(i, band, gradient)
		}
	}
	for j, weight := range p.ColumnWeights {
		gradient[j].Potential += weight
		// The damping only keeps rounding from moving groups that nothing links.
		damping := block{curvature: 1e-3 * p.Tolerance * weight / p.scale}
		if p.columns != nil {
			c, share := p.constraint(j)
			gradient[j].Smoothing += share*p.barrier*c.size/c.dual - p.columnLimits[j].bound
			damping.spread = share * c.primal / c.dual
		}
		p.system.damping[j], p.system.pinned[j] = damping, p.columns == nil
	}
	clear(p.columnSteps)
	if err := p.system.solve(ctx, p.columnSteps, make([]pair, len(gradient)), gradient, 1e-3); err != nil {
		return err
	}
	for b := range p.bands {
		for i := p.bands[b].first; i < p.bands[b].end; i++ {
			p.substituteRow(i, &p.bands[b])
		}
	}
	p.followMultipliers(p.rows, p.rowSteps)
	p.followMultipliers(p.columns, p.columnSteps)
	return nil
}

// eliminateRow appends row i to the band, finds its step for columns that stand
// still, and adds what that leaves to their gradient.
func (p *interior) eliminateRow(i int, band *band, gradient []pair) {
	force, ownSpread := pair{Potential: p.RowWeights[i]}, math.Inf(1)
	if !p.Global {
		c := &p.rows[i]
		force.Smoothing, ownSpread = p.barrier*c.size/c.dual-p.rowLimits[i].bound, c.primal/c.dual
	}
	edges := band.edges.Extend(len(p.arcs[i]))
	for k := range p.arcs[i] {
		a := &p.arcs[i][k]
		level, value := p.Penalty.Level(a.primal), p.Penalty.Value(a.primal)
		epsilon := p.at.rows.Smoothing[i] + p.at.columns.Smoothing[a.column]
		curvature := a.primal / (epsilon*p.Penalty.width(a.primal) + a.dual)
		edges.Set(k, a.column, curvature, level)
		a.residual = p.reducedCost(i, a) - p.barrier*a.size/a.primal
		force = pair{Potential: force.Potential - a.primal, Smoothing: force.Smoothing + value}
		force.Add(curvature*a.residual, level)
		gradient[a.column].Potential -= a.primal
		gradient[a.column].Smoothing += value
	}
	band.endRow(ownSpread)
	p.rowSteps[i] = band.blocks[i-band.first].solve(force)
	for k, level := range edges.Level {
		a := &p.arcs[i][k]
		a.residual -= p.rowSteps[i].Along(level)
		gradient[a.column].Add(edges.Curvature[k]*a.residual, level)
	}
}

// substituteRow completes the steps of row i and its arcs from the columns'.
func (p *interior) substituteRow(i int, band *band) {
	edges, row := band.row(i-band.first), band.blocks[i-band.first]
	r := band.response(i-band.first, &edges, p.columnSteps)
	p.rowSteps[i].Potential += r.Potential + row.mean*r.Smoothing
	p.rowSteps[i].Smoothing += r.Smoothing
	for k, move := range band.moves[:edges.Len()] {
		a := &p.arcs[i][k]
		a.primalStep = edges.Curvature[k] * (move + r.Along(edges.Level[k]-row.mean) - a.residual)
		a.dualStep = (p.barrier*a.size-a.dual*a.primalStep)/a.primal - a.dual
	}
}

// followMultipliers sets the steps of constraints from those of their smoothings.
func (p *interior) followMultipliers(constraints []complement, steps []pair) {
	for k := range constraints {
		c := &constraints[k]
		c.dualStep = steps[k].Smoothing
		c.primalStep = (p.barrier*c.size-c.primal*c.dualStep)/c.dual - c.primal
	}
}
