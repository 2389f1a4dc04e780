package interior

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// relaxation holds the masses of a relaxed side. It is nil for a side that is not relaxed.
//
// In the dual each mass is exponential in its price, which leaves Newton's method a narrow valley wherever ρ is far below ε. Here
// its ratio t to its weight is a variable of its own, with ρ·log t + price + offset = s, and the barrier keeps t·s from vanishing.
// A row's arcs are those at its weight, and count t times.
type relaxation struct {
	rho, offset float64
	ratios      []complement
	residuals   []float64 // of those equations, in this step
}

// newRelaxation starts each point at its weight.
func newRelaxation(rho float64, prices []float64, barrier float64) *relaxation {
	r := &relaxation{rho: rho, offset: barrier - floats.Min(prices), residuals: make([]float64, len(prices))}
	for _, price := range prices {
		r.ratios = append(r.ratios, complement{primal: 1, dual: price + r.offset, size: 1})
	}
	return r
}

// ratio returns that of point k.
func (r *relaxation) ratio(k int) float64 {
	if r == nil {
		return 1
	}
	return r.ratios[k].primal
}

// linearize returns the rate at which the ratio of point k falls with its price, and its step if that stays as it is.
func (r *relaxation) linearize(k int, price, barrier float64) (rate, step float64) {
	c := &r.ratios[k]
	r.residuals[k] = (price + r.offset) + r.rho*math.Log(c.primal) - barrier/c.primal
	return r.rate(k), -r.rate(k) * r.residuals[k]
}

func (r *relaxation) rate(k int) float64 { return r.ratios[k].primal / (r.rho + r.ratios[k].dual) }

// follow sets the steps of point k from that of its price.
func (r *relaxation) follow(k int, priceStep, barrier float64) {
	c := &r.ratios[k]
	c.primalStep = -r.rate(k) * (r.residuals[k] + priceStep)
	c.dualStep = (barrier-c.dual*c.primalStep)/c.primal - c.dual
}

// startRelaxed raises the first barrier to the range of the prices on a relaxed side, and adds the columns' masses.
func (m *Method) startRelaxed() {
	p, rows, columns := m.problem, m.at.Rows.Potentials(), m.at.Columns.Potentials()
	if p.RelaxRows {
		m.scale = max(m.scale, floats.Max(rows)-floats.Min(rows))
	}
	if p.RelaxColumns {
		m.scale = max(m.scale, floats.Max(columns)-floats.Min(columns))
		m.columnMasses = newRelaxation(p.Rho, columns, m.scale)
	}
	m.barrier = m.scale
}

// startRowMasses needs the rows' other variables.
func (m *Method) startRowMasses() {
	prices := make([]float64, len(m.arcs))
	m.rowBarriers = slices.Repeat([]float64{1}, len(prices))
	for i := range prices {
		prices[i] = m.rowPrice(i)
	}
	m.rowMasses = newRelaxation(m.problem.Rho, prices, m.scale)
}

// easeRows raises the barriers of rows that have little mass left. They hardly steer the
// columns, and would hold back every step in following them closely.
func (m *Method) easeRows() {
	for i, old := range m.rowBarriers {
		m.rowBarriers[i] = max(tuning.EasedRatio/(m.rowMasses.ratio(i)*max(m.rowSize(i)/old, 1)), 1)
		m.rows[i].size *= m.rowBarriers[i] / old
		for k := range m.arcs[i] {
			m.arcs[i][k].size *= m.rowBarriers[i] / old
		}
	}
}

// rowSize returns the sum of the sizes of row i's arcs, over its weight.
func (m *Method) rowSize(i int) (size float64) {
	for _, a := range m.arcs[i] {
		size += a.size
	}
	return size / m.problem.RowWeights[i]
}

// rowPrice returns the Lagrangian of row i with its barriers, for a unit of mass. On the central path it is
// stationary in the row's own variables. What easing adds to the barriers is made to lower the price, since a row that it
// raised would lose mass, be eased the more, and never return.
func (m *Method) rowPrice(i int) float64 {
	p, own, c := m.problem, m.at.Rows.At(i), m.rows[i]
	var paid, penalty, logs float64
	for k := range m.arcs[i] {
		a := &m.arcs[i][k]
		paid += a.primal * m.netCost(i, a)
		penalty += p.Penalty.Value(a.primal)
		logs -= a.size * math.Log(a.primal/p.RowWeights[i])
	}
	logs += c.size * math.Log(c.dual*p.RowLimits[i].Unit/(m.barrier*c.size))
	logs = logs/m.rowBarriers[i] - (1-1/m.rowBarriers[i])*m.rowSize(i)*p.RowWeights[i]
	return own.Coarse + own.Fine + (paid+(own.Smoothing+m.at.Columns.Floor)*(penalty-p.RowLimits[i].Bound)+m.barrier*logs)/p.RowWeights[i]
}

// shares returns the parts of its weight that row i has in its arcs.
func (m *Method) shares(i int) []float64 {
	shares := make([]float64, len(m.arcs[i]))
	for k, a := range m.arcs[i] {
		shares[k] = a.primal / m.problem.RowWeights[i]
	}
	return shares
}

// keepTotal changes the columns' step so that the plan's total stays 1 if both sides are relaxed, and
// returns the step of the rows' offset that does so.
func (m *Method) keepTotal(ctx context.Context) (offsetStep float64, err error) {
	if m.rowMasses == nil || m.columnMasses == nil {
		return 0, nil
	}
	force, response := make([]kernel.Pair, len(m.columnSteps)), make([]kernel.Pair, len(m.columnSteps))
	for i, arcs := range m.arcs {
		for _, a := range arcs {
			force[a.column].Potential += m.rowMasses.rate(i) * a.primal
		}
	}
	if err := m.system.Solve(ctx, response, slices.Clone(response), force, tuning.InteriorSystem); err != nil {
		return 0, err
	}
	surplus, fall, r := -1.0, 0.0, m.columnMasses
	for j, weight := range m.problem.ColumnWeights {
		surplus += weight * (r.ratio(j) - r.rate(j)*(r.residuals[j]+m.columnSteps[j].Potential))
		fall += weight * r.rate(j) * response[j].Potential
	}
	for j, own := range response {
		m.columnSteps[j].Potential += surplus / fall * own.Potential
	}
	return surplus / fall, nil
}

// RowMasses returns those of relaxed rows, or nil.
func (m *Method) RowMasses() (masses []float64) {
	if m.rowMasses == nil {
		return nil
	}
	for i, weight := range m.problem.RowWeights {
		masses = append(masses, weight*m.rowMasses.ratio(i))
	}
	floats.Scale(1/floats.Sum(masses), masses)
	return masses
}
