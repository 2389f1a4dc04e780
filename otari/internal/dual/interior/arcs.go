package interior

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Guide returns a smoother problem, and a balanced one, which Newton's method solves easily, and whose entries are likely
// to include those of the optimum. It returns nil if they would be too many.
func Guide(p *problem.Problem) *problem.Problem {
	rows, columns := float64(p.Costs.Rows), float64(p.Costs.Columns)
	guide := *p
	guide.Penalty, guide.Global, guide.RowPerplexities, guide.ColumnPerplexities = row.Entropic{}, false, nil, nil
	guide.RelaxRows, guide.RelaxColumns, guide.Rho = false, false, 0
	least := max(tuning.GuideLeast, tuning.GuideRatio*p.ColumnNeighbors*columns/rows)
	most := tuning.GuideMost * row.WeightPerplexity(row.Entropic{}, p.ColumnWeights)
	for _, perplexity := range p.RowPerplexities {
		guide.RowPerplexities = append(guide.RowPerplexities, max(1, min(max(least, tuning.GuideRatio*perplexity), most)))
	}
	if smooth := problem.New(guide); 2*rows*smooth.RowNeighbors <= tuning.MostArcs {
		return smooth
	}
	return nil
}

// New starts from the variables that solve the problem's guide, and takes them over. It works in the
// problem's system. It returns nil if the arcs are too many.
func New(ctx context.Context, p, guide *problem.Problem, start problem.Variables, system *hessian.System, settings Settings) (*Method, error) {
	m := &Method{
		problem: p, settings: settings, system: system, at: start, centering: tuning.FirstCentering, arcs: make([][]arc, p.Costs.Rows),
		rowSteps: make([]kernel.Pair, p.Costs.Rows), columnSteps: make([]kernel.Pair, p.Costs.Columns),
	}
	if fits, err := m.chooseArcs(ctx, guide); !fits || err != nil {
		return nil, err
	}
	m.at.Rho = p.Rho
	m.startScales()
	m.startRelaxed()
	m.startConstraints(guide.RowNeighbors)
	m.startArcs()
	if p.RelaxRows {
		m.startRowMasses()
	}
	if p.Relaxed() {
		system.UseDense()
	} else {
		system.UseForest()
	}
	return m, nil
}

// eachRow visits the rows in parallel, with a solver for the given penalty.
func (m *Method) eachRow(ctx context.Context, psi row.Penalty, visit func(r *row.Solver, i int, cost []float64)) error {
	bands, table := m.system.Bands, m.problem.Costs
	solvers := make([]*row.Solver, parallel.Workers(len(bands)))
	return parallel.For(ctx, len(solvers), len(bands), func(w, b int) {
		if solvers[w] == nil {
			solvers[w] = row.NewSolver(psi, table.Columns)
		}
		table.NewReader().Each(ctx, bands[b].First, bands[b].End, func(i int, cost []float64) { visit(solvers[w], i, cost) })
	})
}

// chooseArcs takes the heavier entries of the guide's plan, and reports whether they fit.
func (m *Method) chooseArcs(ctx context.Context, guide *problem.Problem) (bool, error) {
	var total atomic.Int64
	p := m.problem
	err := m.eachRow(ctx, guide.Penalty, func(r *row.Solver, i int, cost []float64) {
		if total.Load() > tuning.MostArcs {
			return
		}
		own, weight, e := m.at.Rows.At(i), p.RowWeights[i], r.Entries
		neighbors := guide.RowPerplexities[i]
		share := tuning.ArcShare / neighbors
		r.Load(cost, m.at.Columns, own.Coarse, min(share, tuning.ArcSkipped/float64(len(cost)))*min(weight, p.LeastColumnWeight))
		r.Evaluate(own)
		heaviest := slices.Max(e.Mass[:e.Len])
		for k, j := range e.Column[:e.Len] {
			if size := min(weight, p.ColumnWeights[j]); e.Mass[k] >= share*min(size, heaviest*neighbors) {
				size /= tuning.ArcsByNeighbor * neighbors
				mass := (1-tuning.Inside)*e.Mass[k] + tuning.Inside*min(size, heaviest)
				m.arcs[i] = append(m.arcs[i], arc{complement: complement{primal: mass, size: size}, column: j, cost: cost[j]})
			}
		}
		total.Add(int64(len(m.arcs[i])))
	})
	return total.Load() <= tuning.MostArcs, err
}

// startScales takes the rows' scales, and the first barrier, from the guide's ε.
func (m *Method) startScales() {
	for _, smoothing := range m.at.Rows.Smoothing {
		m.rowScales = append(m.rowScales, smoothing+m.at.Columns.Floor)
	}
	m.scale = slices.Max(m.rowScales)
	m.barrier = m.scale
	least := max(rows.Median(m.rowScales), m.scale*tuning.LeastRowScale)
	for i, scale := range m.rowScales {
		m.rowScales[i] = max(scale, least)
	}
}

// startConstraints puts each constraint well inside its bounds.
func (m *Method) startConstraints(neighbors float64) {
	p := m.problem
	constraint := func(l row.Limit, weight, penalty float64) complement {
		return complement{primal: max(l.Bound-penalty, tuning.Inside*l.Unit), dual: tuning.Inside * m.scale * weight / l.Unit, size: tuning.ConstraintSize * weight}
	}
	total, columnPenalties := 0.0, make([]float64, p.Costs.Columns)
	for i, arcs := range m.arcs {
		penalty := 0.0
		for _, a := range arcs {
			penalty += p.Penalty.Value(a.primal)
			columnPenalties[a.column] += p.Penalty.Value(a.primal)
		}
		total += penalty
		m.rows = append(m.rows, constraint(p.RowLimits[i], p.RowWeights[i], penalty))
	}
	if p.Global {
		m.rows, m.columns = nil, []complement{constraint(p.TotalLimit, 1, total)}
	}
	for j := range p.ColumnPerplexities {
		weight := p.ColumnWeights[j]
		m.columns = append(m.columns, constraint(p.ColumnLimits[j], weight, columnPenalties[j]))
		m.at.Columns.Fine[j] += m.columns[j].dual * p.Penalty.Level(weight/neighbors)
	}
	clear(m.at.Rows.Smoothing)
	m.setSmoothing(tuning.InteriorFloor * m.scale / p.TotalLimit.Unit)
}

// startArcs moves each row's potential so that its cheapest arc has the first barrier as its reduced cost.
func (m *Method) startArcs() {
	for i, arcs := range m.arcs {
		cheapest := math.Inf(1)
		for k := range arcs {
			arcs[k].dual = m.reducedCost(i, &arcs[k])
			cheapest = min(cheapest, arcs[k].dual)
		}
		m.at.Rows.Fine[i] += cheapest - m.scale
		for k := range arcs {
			arcs[k].dual += m.scale - cheapest
		}
	}
}

// addArcs adds to each row a few of the entries to which the dual variables
// give mass, and raises the barrier enough for them to take it.
func (m *Method) addArcs(ctx context.Context) error {
	p, violations := m.problem, make([]float64, len(m.arcs))
	err := m.eachRow(ctx, p.Penalty, func(r *row.Solver, i int, cost []float64) {
		own, weight, e := m.at.Rows.At(i), p.RowWeights[i], r.Entries
		share := max(tuning.SkippedPart*m.settings.Tolerance, tuning.NewArcShare*min(m.barrier/m.rowScales[i], 1)) / max(m.rowMasses.ratio(i), p.Delicacy(m.at, i))
		r.Load(cost, m.at.Columns, own.Coarse, share*min(weight, p.LeastColumnWeight))
		for _, a := range m.arcs[i] {
			r.Exclude(a.column)
		}
		r.Evaluate(own)
		for range tuning.NewArcs {
			best, bestKey := -1, math.Inf(1)
			for k, j := range e.Column[:e.Len] {
				if key := r.Key(k); key < bestKey && e.Mass[k] > share*min(weight, p.ColumnWeights[j]) {
					best, bestKey = k, key
				}
			}
			if best < 0 {
				return
			}
			j := e.Column[best]
			size := min(weight, p.ColumnWeights[j])
			a := arc{complement: complement{primal: min(e.Mass[best], tuning.NewArcMass*size), size: size / (tuning.ArcsByNeighbor * tuning.GuideLeast)}, column: j, cost: cost[j]}
			if m.rowBarriers != nil {
				a.size *= m.rowBarriers[i]
			}
			violation := -m.reducedCost(i, &a)
			a.dual = max(m.barrier*a.size/a.primal, violation)
			violations[i] = max(violations[i], violation*min(m.rowMasses.ratio(i), 1))
			m.arcs[i], e.Mass[best] = append(m.arcs[i], a), 0
		}
	})
	m.barrier = max(m.barrier, min(tuning.Inside*slices.Max(violations), m.scale))
	return err
}
