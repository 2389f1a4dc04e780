package dual

import (
	"context"
	"math"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// model is the quadratic model of the dual that gives Newton steps.
type model struct {
	problem *problem.Problem
	system  *hessian.System
	scales  []columnScale
	width   float64 // of a typical column, once widths has measured it
}

// columnScale is how a column would respond to its variables if it had its mass.
type columnScale struct {
	curvature, level float64
	// starved counts the iterations since it had half its mass.
	starved float64
}

func newModel(p *problem.Problem, system *hessian.System, start *sweep.State) model {
	m := model{problem: p, system: system}
	for j, weight := range p.ColumnWeights {
		mass := weight / float64(p.Costs.Rows)
		m.scales = append(m.scales, columnScale{curvature: weight / (start.Columns.Smoothing[j] * p.Penalty.Width(mass))})
	}
	return m
}

// telling reports whether column j has enough mass for its sums to tell how it responds.
func (m *model) telling(at *sweep.State, j int) bool {
	return at.ColumnSums[j].Mass > tuning.TellingMass*m.problem.ColumnWeights[j] && at.ColumnSums[j].Curvature > 0
}

// update takes in a swept state, once for each iteration.
func (m *model) update(at *sweep.State) {
	p := m.problem
	for j, sums := range at.ColumnSums {
		weight, scale := p.ColumnWeights[j], &m.scales[j]
		if m.telling(at, j) {
			scale.curvature = sums.Curvature * weight / sums.Mass * p.EntryWidth(sums.Mass) / p.EntryWidth(weight)
			if !p.Global { // The rows take up the mean effect of a shared smoothing.
				scale.level = sums.First / sums.Curvature
			}
		}
		scale.starved++
		if sums.Mass >= at.ColumnMasses[j]/2 {
			scale.starved = 0
		}
	}
}

// widths returns the columns', and their median.
func (m *model) widths() (widths []float64, typical float64) {
	for j, scale := range m.scales {
		widths = append(widths, m.problem.ColumnWeights[j]/scale.curvature)
	}
	m.width = rows.Median(widths)
	return widths, m.width
}

// damp gives each column a multiple of its own curvature. A starved column
// has too little to bound its step, so it gets more, fading while it starves.
func (m *model) damp(at *sweep.State, damping float64) {
	p, gives := m.problem, at.ColumnGives()
	for j, scale := range m.scales {
		curvature := damping * scale.curvature
		if scale.starved > 0 {
			missing := max(scale.curvature*(at.ColumnMasses[j]/p.ColumnWeights[j])-at.ColumnSums[j].Curvature, 0)
			curvature += math.Pow(tuning.StarvedFade, min(scale.starved, tuning.StarvedSteps)) * missing
		}
		if gives != nil {
			curvature += gives[j]
		}
		width := p.EntryWidth(p.ColumnWeights[j])
		m.system.Damping[j] = hessian.Block{Curvature: curvature, Mean: scale.level, Spread: 2 * curvature * width * width}
	}
}

// request asks for the Newton step to the optimum at a floor.
type request struct {
	floor, damping float64
	rho            float64 // if that is to fall, or else 0
	accuracy       float64 // the ratio by which to reduce the system's residual
	guess          []pair  // or nil
	activate       bool    // Allow for rows whose constraints a lower floor makes bind.
}

// direction returns a Newton step. Smoothings that it would take below the floor are
// pinned there, and the step is solved again.
func (m *model) direction(ctx context.Context, at *sweep.State, r request) (move step, err error) {
	m.damp(at, r.damping)
	gradient, pinned, smoothings := at.Gradient(), m.system.Pinned, at.Columns.Smoothing
	move = step{columns: make([]pair, len(gradient)), floor: r.floor}
	if suppliedFreely(m.problem) {
		m.supply(at, gradient, r.rho)
	}
	if r.activate && !m.problem.Global {
		if move.multipliers, err = m.activate(ctx, at, r.floor, gradient); err != nil {
			return step{}, err
		}
	}
	m.pin(at, gradient)
	copy(move.columns, r.guess)
	rest := make([]pair, len(gradient))
	for j := range rest {
		if pinned[j] {
			rest[j].Smoothing = r.floor - smoothings[j]
			move.columns[j].Smoothing = rest[j].Smoothing
		}
	}
	for round, crossed := 0, true; crossed && round < tuning.ActiveSetRounds; round++ {
		if err := m.system.Solve(ctx, move.columns, rest, gradient, r.accuracy); err != nil {
			return step{}, err
		}
		crossed = false
		for j, own := range move.columns {
			if least, level := r.floor-smoothings[j], m.scales[j].level; !pinned[j] && own.Smoothing < least {
				move.columns[j], rest[j] = pair{Potential: own.Along(level) + level*least, Smoothing: least}, pair{Potential: level * least, Smoothing: least}
				pinned[j], crossed = true, true
			}
		}
	}
	if suppliedFreely(m.problem) {
		m.center(move.columns)
	}
	move.length = m.length(move.columns)
	return move, nil
}

// pin pins the smoothings that are at the floor and that the gradient would not raise.
func (m *model) pin(at *sweep.State, gradient []pair) {
	sharedExcess := 0.0
	for _, g := range gradient {
		sharedExcess += g.Smoothing
	}
	for j, g := range gradient {
		excess := g.Smoothing + m.scales[j].level*g.Potential
		if m.problem.Global {
			excess = sharedExcess
		}
		m.system.Pinned[j] = m.problem.ColumnLimits == nil || at.Columns.Smoothing[j] == at.Columns.Floor && excess <= 0
	}
}

func (m *model) length(moves []pair) (length float64) {
	p := m.problem
	for j, own := range moves {
		scale, weight := m.scales[j], p.ColumnWeights[j]
		shift := math.Abs(own.Along(scale.level)) + math.Abs(own.Smoothing)*p.EntryWidth(weight)
		// A light column may follow its heavier neighbors however far they go.
		leeway := p.Penalty.Width(max(weight, 1/float64(len(moves)))) / p.Penalty.Width(weight)
		length = max(length, shift*scale.curvature/(weight*leeway))
	}
	return length
}

// activate returns the multipliers that slack rows will need under a lower floor, and takes
// their effect out of the columns' gradient.
func (m *model) activate(ctx context.Context, at *sweep.State, floor float64, gradient []pair) ([]float64, error) {
	multipliers, old := make([]float64, len(at.RowSums)), at.Columns.Floor
	return multipliers, m.system.SmoothRows(ctx, gradient, func(i int, spread float64) float64 {
		// The penalty is taken to be linear in 1/ε.
		room := max(m.problem.RowLimits[i].Bound-at.RowSums[i].Penalty, 0)
		if needed := old / (1 + tuning.SlackSteepness*room*at.Ratio(i)/(old*spread)); at.Rows.Smoothing[i] <= 0 && needed > floor {
			multipliers[i] = needed - floor
		}
		return multipliers[i]
	})
}

// sharpen corrects the part of a step that answers each column's own error. The system took
// its mass to be linear and its curvature from a sample, but the mass is about exponential,
// and the sweep has summed the curvature.
func (m *model) sharpen(at *sweep.State, move *step, damping float64) {
	p := m.problem
	for j, sampled := range m.system.Diagonal() {
		if !m.telling(at, j) {
			continue
		}
		weight, sums, d := p.ColumnWeights[j], at.ColumnSums[j], &move.columns[j]
		force := pair{Potential: weight - sums.Mass}
		own := hessian.Block{Curvature: sums.Curvature * (1 + damping), Mean: sums.First / sums.Curvature, Spread: math.Inf(1)}
		if p.ColumnPerplexities != nil && !m.system.Pinned[j] && at.ColumnSpreads != nil {
			force.Smoothing, own.Spread = sums.Penalty-p.ColumnLimits[j].Bound, at.ColumnSpreads[j]+m.system.Damping[j].Spread
		} else {
			sampled.Spread = math.Inf(1)
		}
		linear, exact := sampled.Solve(force), own.Solve(force)
		exact.Potential += (math.Log(weight/sums.Mass)*sums.Mass - force.Potential) / own.Curvature
		// The smoothing moves about the mean level, and not below the floor.
		change := max(exact.Smoothing-linear.Smoothing, min(move.floor-at.Columns.Smoothing[j]-d.Smoothing, 0))
		d.Potential += exact.Along(own.Mean) - linear.Along(sampled.Mean) + own.Mean*(d.Smoothing+change) - sampled.Mean*d.Smoothing
		d.Smoothing += change
		if math.IsInf(own.Spread, 1) {
			d.Potential -= (own.Mean - sampled.Mean) * d.Smoothing
		}
	}
}

// predictRows sets the rows' part of a step.
func (m *model) predictRows(ctx context.Context, move *step) error {
	move.rows, move.rowLevels = make([]pair, m.problem.Costs.Rows), make([]float64, m.problem.Costs.Rows)
	return m.system.EachResponse(ctx, move.columns, func(i int, r hessian.Response) {
		move.rows[i], move.rowLevels[i] = r.Move, r.Mean
		if move.multipliers != nil {
			move.rows[i].Smoothing += move.multipliers[i]
		}
	})
}
