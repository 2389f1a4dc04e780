package dual

import (
	"context"
	"math"
)

// Close to exact transport the dual is nearly piecewise linear, and Newton's
// method crosses its kinks a few at a time. A primal-dual interior-point method
// does not meet them. It needs a variable for each entry, so it works on a few
// entries a row, the arcs, and adds any that the potentials call for.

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

// interior is the state of the interior-point method.
type interior struct {
	*solver
	at   *state
	arcs [][]arc
	// rows and columns are the constraints. A global one is the only column.
	rows, columns []complement

	barrier   float64   // a cost, lowered toward zero
	scale     float64   // where the barrier started
	rowScales []float64 // cost of moving to a neighboring entry

	rowSteps, columnSteps []pair
}

// interiorPoint returns variables at or near the optimum, or nil if the problem
// is too large for the method or it fails. The precision is as for allowedGap.
func (s *solver) interiorPoint(ctx context.Context, precision, depth float64) (*state, error) {
	const maxRounds, usable = 200, 0.1
	p, err := s.newInterior(ctx)
	if p == nil {
		return nil, err
	}
	s.system.spanning = true
	best, trial, bestResidual := s.newState(), s.newState(), math.Inf(1)
	// The dual variables give the plan once the barrier is far below the floor.
	centering := 0.5
	for round := 0; round < maxRounds && s.iterations < s.MaxIterations && depth > 1e-10; round++ {
		s.grid = absorb(p.at.rows, p.at.columns)
		p.lowerFloor(precision)
		lowest := depth * s.Tolerance * p.at.columns.Floor * s.totalLimit.unit
		arrived := p.barrier <= lowest
		p.barrier = max(centering*min(p.meanProduct(), 100*p.barrier), lowest)
		if err := p.addArcs(ctx); err != nil {
			return nil, err
		}
		if err := p.direction(ctx); err != nil {
			return nil, err
		}
		fraction := p.move()
		if math.IsNaN(fraction) {
			break
		}
		centering = min(max((1-fraction)*(1-fraction), 0.05), 0.6)
		if arrived {
			p.export(trial)
			if err := s.sweep(ctx, trial, 0.1*s.Tolerance, false); err != nil {
				return nil, err
			}
			if residuals, _ := s.residuals(trial); residuals.Max() < bestResidual {
				best, trial, bestResidual = trial, best, residuals.Max()
			}
			if fraction > 0.5 {
				depth /= 10
			}
		}
		s.count(min(bestResidual, max(p.barrier/p.scale, s.Tolerance)))
		if bestResidual <= s.Tolerance/2 {
			break
		}
	}
	if bestResidual > usable {
		return nil, nil
	}
	return best, nil
}

func (p *interior) each(visit func(*complement)) {
	for _, arcs := range p.arcs {
		for k := range arcs {
			visit(&arcs[k].complement)
		}
	}
	for i := range p.rows {
		visit(&p.rows[i])
	}
	for j := range p.columns {
		visit(&p.columns[j])
	}
}

func (p *interior) meanProduct() float64 {
	var sum, count float64
	p.each(func(c *complement) {
		sum += c.primal * c.dual / c.size
		count++
	})
	return sum / count
}

// constraint returns column j's constraint and the part of it that is j's.
func (p *interior) constraint(j int) (c *complement, share float64) {
	if p.Global {
		return &p.columns[0], p.ColumnWeights[j]
	}
	return &p.columns[j], 1
}

// setSmoothing derives the smoothings from the multipliers and a floor.
func (p *interior) setSmoothing(floor float64) {
	for i, c := range p.rows {
		p.at.rows.Smoothing[i] = c.dual
	}
	p.at.columns.Floor = floor
	for j := range p.at.columns.Smoothing {
		p.at.columns.Smoothing[j] = floor
		if p.columns != nil {
			c, _ := p.constraint(j)
			p.at.columns.Smoothing[j] += c.dual
		}
	}
}

// lowerFloor keeps the floor below what floorExcess would allow for the arcs' plan.
func (p *interior) lowerFloor(precision float64) {
	prices, sizes := make([]float64, len(p.arcs)), make([]float64, len(p.arcs))
	room := p.totalLimit.bound
	for i, arcs := range p.arcs {
		heaviest := 0.0
		for _, a := range arcs {
			value, epsilon := p.Penalty.Value(a.primal), p.at.rows.Smoothing[i]+p.at.columns.Smoothing[a.column]
			room -= value
			prices[i] += epsilon * (a.primal*p.Penalty.Level(a.primal) - value) / p.RowWeights[i]
			if a.primal > heaviest {
				heaviest, sizes[i] = a.primal, math.Abs(a.cost)
			}
		}
	}
	p.setSmoothing(min(p.at.columns.Floor, 0.3*p.allowedGap(prices, sizes, precision)/max(room, 0.01*p.totalLimit.unit)))
}

// reducedCost returns the derivative of the Lagrangian by an arc's mass.
func (p *interior) reducedCost(i int, a *arc) float64 {
	row, column := p.at.rows.at(i), p.at.columns.at(int(a.column))
	return (a.cost - (row.coarse + column.coarse)) - column.fine - row.fine +
		(row.smoothing+column.smoothing)*p.Penalty.Level(a.primal)
}

// move takes most of the step to the boundary, and returns the fraction taken.
func (p *interior) move() float64 {
	steepest := 0.0
	p.each(func(c *complement) { steepest = max(steepest, -c.primalStep/c.primal, -c.dualStep/c.dual) })
	fraction := min(1, 0.95/steepest)
	p.each(func(c *complement) {
		c.primal += fraction * c.primalStep
		c.dual += fraction * c.dualStep
	})
	for i, step := range p.rowSteps {
		p.at.rows.Fine[i] += fraction * step.Potential
	}
	for j, step := range p.columnSteps {
		p.at.columns.Fine[j] += fraction * step.Potential
	}
	p.setSmoothing(p.at.columns.Floor)
	return fraction
}

// export copies the dual variables, with zero multipliers for the columns'
// constraints that have room. A sweep settles the rows'.
func (p *interior) export(dst *state) {
	dst.rows, dst.columns = p.at.rows.Clone(), p.at.columns.Clone()
	absorb(dst.rows, dst.columns)
	for j, l := range p.columnLimits {
		if c, share := p.constraint(j); share*c.primal > p.Tolerance/4*l.unit {
			dst.columns.Smoothing[j] = dst.columns.Floor
		}
	}
}
