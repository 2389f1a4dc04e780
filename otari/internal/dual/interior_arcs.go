package dual

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
)

// maxArcs bounds the memory of the interior-point method.
const maxArcs = 2 << 20

// newInterior starts the interior-point method from a smoother plan, which
// Newton's method finds easily, and whose entries are likely to include those
// of the optimum. It returns nil if they are too many.
func (s *solver) newInterior(ctx context.Context) (*interior, error) {
	rows, columns := float64(s.Costs.Rows), float64(s.Costs.Columns)
	smooth := s.Problem
	smooth.Penalty, smooth.Global, smooth.ColumnPerplexities = Entropic{}, false, nil
	smooth.Tiling = Tiling{}
	smooth.Tolerance = min(max(s.Tolerance, 1e-6), 1e-4)
	least, most := max(10, 2*s.columnNeighbors*columns/rows), 0.9*WeightPerplexity(Entropic{}, s.ColumnWeights)
	smooth.RowPerplexities = nil
	for _, perplexity := range s.RowPerplexities {
		smooth.RowPerplexities = append(smooth.RowPerplexities, max(1, min(max(least, 2*perplexity), most)))
	}
	neighbors, _ := smooth.neighbors()
	if 2*rows*neighbors > maxArcs {
		return nil, nil
	}
	if err := s.completeCenter(ctx); err != nil {
		return nil, err
	}
	guide := newSolver(smooth, s.Center)
	guide.floorTolerance, guide.iterations = 0.03, s.iterations
	newton := guide.newAscent(guide.start(gentle))
	outcome, err := newton.run(ctx, 12)
	s.iterations = guide.iterations
	if err == nil && outcome != converged && newton.centered != nil {
		newton.at.rows, newton.at.columns = newton.centered.rows, newton.centered.columns
		err = guide.sweep(ctx, newton.at, 1e-3, false)
	}
	if err != nil {
		return nil, err
	}

	p := &interior{
		solver: s, at: newton.at, arcs: make([][]arc, s.Costs.Rows),
		rowSteps: make([]pair, s.Costs.Rows), columnSteps: make([]pair, s.Costs.Columns),
	}
	if fits, err := p.chooseArcs(ctx, guide); !fits || err != nil {
		return nil, err
	}
	p.startDuals(neighbors)
	return p, nil
}

// chooseArcs takes the heavier entries of the guide's plan, and reports whether they fit.
func (p *interior) chooseArcs(ctx context.Context, guide *solver) (bool, error) {
	var total atomic.Int64
	err := guide.eachRow(ctx, func(w worker, _, i int, cost []float64) {
		if total.Load() > maxArcs {
			return
		}
		row, weight, e := p.at.rows.at(i), p.RowWeights[i], w.row.entries
		neighbors := guide.RowPerplexities[i]
		share := 0.03 / neighbors
		w.row.load(cost, p.at.columns, row.coarse, min(share, 0.1/float64(len(cost)))*min(weight, p.leastColumnWeight))
		w.row.evaluate(row)
		heaviest := slices.Max(e.Mass[:e.Len])
		for k, j := range e.Column[:e.Len] {
			if size := min(weight, p.ColumnWeights[j]); e.Mass[k] >= share*min(size, heaviest*neighbors) {
				size /= 4 * neighbors
				mass := 0.7*e.Mass[k] + 0.3*min(size, heaviest)
				p.arcs[i] = append(p.arcs[i], arc{complement: complement{primal: mass, size: size}, column: j, cost: cost[j]})
			}
		}
		total.Add(int64(len(p.arcs[i])))
	})
	return total.Load() <= maxArcs, err
}

// startDuals turns the guide's variables into ones that are well inside their bounds.
func (p *interior) startDuals(neighbors float64) {
	for _, smoothing := range p.at.rows.Smoothing {
		p.rowScales = append(p.rowScales, smoothing+p.at.columns.Floor)
	}
	p.scale = slices.Max(p.rowScales)
	p.barrier = p.scale
	least := max(median(slices.Clone(p.rowScales)), 1e-6*p.scale)
	for i, scale := range p.rowScales {
		p.rowScales[i] = max(scale, least)
	}

	constraint := func(l limit, weight, penalty float64) complement {
		return complement{primal: max(l.bound-penalty, 0.3*l.unit), dual: 0.3 * p.scale * weight / l.unit, size: 0.1 * weight}
	}
	total, columnPenalties := 0.0, make([]float64, p.Costs.Columns)
	for i, arcs := range p.arcs {
		penalty := 0.0
		for _, a := range arcs {
			penalty += p.Penalty.Value(a.primal)
			columnPenalties[a.column] += p.Penalty.Value(a.primal)
		}
		if total += penalty; !p.Global {
			p.rows = append(p.rows, constraint(p.rowLimits[i], p.RowWeights[i], penalty))
		}
	}
	if p.Global {
		p.columns = []complement{constraint(p.totalLimit, 1, total)}
	} else if p.ColumnPerplexities != nil {
		for j, weight := range p.ColumnWeights {
			p.columns = append(p.columns, constraint(p.columnLimits[j], weight, columnPenalties[j]))
			p.at.columns.Fine[j] += p.columns[j].dual * p.Penalty.Level(weight/neighbors)
		}
	}
	clear(p.at.rows.Smoothing)
	p.setSmoothing(1e-3 * p.scale / p.totalLimit.unit)

	for i, arcs := range p.arcs {
		cheapest := math.Inf(1)
		for k := range arcs {
			arcs[k].dual = p.reducedCost(i, &arcs[k])
			cheapest = min(cheapest, arcs[k].dual)
		}
		p.at.rows.Fine[i] += cheapest - p.scale
		for k := range arcs {
			arcs[k].dual += p.scale - cheapest
		}
	}
}

// addArcs adds to each row a few of the entries to which the dual variables
// give mass, and raises the barrier enough for them to take it.
func (p *interior) addArcs(ctx context.Context) error {
	const perRow = 3
	violations := make([]float64, len(p.bands))
	err := p.eachRow(ctx, func(w worker, band, i int, cost []float64) {
		row, weight, e := p.at.rows.at(i), p.RowWeights[i], w.row.entries
		share := max(0.01*p.Tolerance, 1e-3*min(p.barrier/p.rowScales[i], 1))
		w.row.load(cost, p.at.columns, row.coarse, share*min(weight, p.leastColumnWeight))
		for _, a := range p.arcs[i] {
			w.row.reduced[a.column] = math.Inf(1)
		}
		w.row.evaluate(row)
		for range perRow {
			best, bestKey := -1, math.Inf(1)
			for k, j := range e.Column[:e.Len] {
				if key := e.Reduced[k] + w.row.cutoff*e.Smoothing[k]; key < bestKey && e.Mass[k] > share*min(weight, p.ColumnWeights[j]) {
					best, bestKey = k, key
				}
			}
			if best < 0 {
				return
			}
			j := e.Column[best]
			size := min(weight, p.ColumnWeights[j])
			a := arc{complement: complement{primal: min(e.Mass[best], 0.01*size), size: size / 40}, column: j, cost: cost[j]}
			violation := -p.reducedCost(i, &a)
			a.dual = max(p.barrier*a.size/a.primal, violation)
			violations[band] = max(violations[band], violation)
			p.arcs[i], e.Mass[best] = append(p.arcs[i], a), 0
		}
	})
	p.barrier = max(p.barrier, min(0.3*slices.Max(violations), p.scale))
	return err
}
