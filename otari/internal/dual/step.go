package dual

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/parallel"
)

// step is a move of all the dual variables.
type step struct {
	columns []pair
	// rows predicts the rows' response, with each potential taken at the level in
	// rowLevels. It only starts the next sweep.
	rows        []pair
	rowLevels   []float64
	multipliers []float64 // that slack rows are expected to take on, or nil
	floor       float64   // at the end of the step

	// length is the largest relative change that the step would make to a
	// column's mass if the rows stood still.
	length  float64
	limited bool // by the trust region
}

// columnScale is how a column would respond to its variables if it had its mass.
type columnScale struct {
	curvature, level float64
	// starved counts the iterations since it had half its mass.
	starved float64
}

// entryWidth returns the width of an entry of a column that has the given mass.
func (s *solver) entryWidth(mass float64) float64 {
	return s.Penalty.width(mass / max(s.rowNeighbors, s.columnNeighbors))
}

func (a *ascent) updateScales() {
	for j, sums := range a.at.columnSums {
		weight, scale := a.ColumnWeights[j], &a.scales[j]
		if sums.Mass > 1e-6*weight && sums.Curvature > 0 {
			scale.curvature = sums.Curvature * weight / sums.Mass * a.entryWidth(sums.Mass) / a.entryWidth(weight)
			if !a.Global { // The rows take up the mean effect of a shared smoothing.
				scale.level = sums.First / sums.Curvature
			}
		}
		if scale.starved++; sums.Mass >= a.at.columnMasses[j]/2 {
			scale.starved = 0
		}
	}
}

// gradient returns the derivatives of the dual by the columns' variables.
func (s *solver) gradient(at *state) []pair {
	gradient, surplus := make([]pair, len(at.columnSums)), 0.0
	// No step changes the total mass. What a sweep's rounding adds to it would pass for a long step
	// of all potentials alike, which the trust region would then hold back, and the true step with it.
	for j := 0; j < len(gradient) && !s.relaxed(); j++ {
		surplus += at.columnSums[j].Mass - at.columnMasses[j]
	}
	for j, sums := range at.columnSums {
		gradient[j].Potential = at.columnMasses[j] - sums.Mass + surplus*s.ColumnWeights[j]
		if s.columnLimits != nil {
			gradient[j].Smoothing = sums.Penalty - s.columnLimits[j].bound
		}
	}
	return gradient
}

// setDamping gives each column a multiple of its own curvature. A starved column
// has too little to bound its step, so it gets more, fading while it starves.
func (a *ascent) setDamping() {
	gives := a.columnGives(a.at)
	for j, scale := range a.scales {
		curvature := a.damping * scale.curvature
		if scale.starved > 0 {
			curvature += math.Pow(0.3, min(scale.starved, 30)) * max(scale.curvature*(a.at.columnMasses[j]/a.ColumnWeights[j])-a.at.columnSums[j].Curvature, 0)
		}
		if gives != nil {
			curvature += gives[j]
		}
		width := a.entryWidth(a.ColumnWeights[j])
		a.system.damping[j] = block{curvature: curvature, mean: scale.level, spread: 2 * curvature * width * width}
	}
}

// direction returns the Newton step to the optimum for the given floor, solved
// to the given accuracy from a guess, which may be nil. Smoothings that it would take below the floor are
// pinned there, and the step is solved again.
func (a *ascent) direction(ctx context.Context, floor, accuracy float64, guess []pair) (step, error) {
	const maxRounds = 4
	a.setDamping()
	gradient, pinned, columns := a.gradient(a.at), a.system.pinned, a.at.columns
	move, rest := step{columns: make([]pair, len(gradient)), floor: floor}, make([]pair, len(gradient))

	if floor < columns.Floor && !a.Global && !a.troubled() {
		var err error
		if move.multipliers, err = a.activate(ctx, floor, gradient); err != nil {
			return step{}, err
		}
	}
	sharedExcess := 0.0
	for _, g := range gradient {
		sharedExcess += g.Smoothing
	}
	for j, g := range gradient {
		excess := g.Smoothing + a.scales[j].level*g.Potential
		if a.Global {
			excess = sharedExcess
		}
		pinned[j] = a.columnLimits == nil || columns.Smoothing[j] == columns.Floor && excess <= 0
		if pinned[j] {
			rest[j].Smoothing = floor - columns.Smoothing[j]
		}
	}
	copy(move.columns, guess)
	for j, r := range rest {
		if pinned[j] {
			move.columns[j].Smoothing = r.Smoothing
		}
	}
	for round, crossed := 0, true; crossed && round < maxRounds; round++ {
		if err := a.system.solve(ctx, move.columns, rest, gradient, accuracy); err != nil {
			return step{}, err
		}
		crossed = false
		for j, m := range move.columns {
			if least, level := floor-columns.Smoothing[j], a.scales[j].level; !pinned[j] && m.Smoothing < least {
				move.columns[j], rest[j] = pair{Potential: m.Along(level) + level*least, Smoothing: least}, pair{Potential: level * least, Smoothing: least}
				pinned[j], crossed = true, true
			}
		}
	}
	for j, m := range move.columns {
		scale, weight := a.scales[j], a.ColumnWeights[j]
		shift := math.Abs(m.Along(scale.level)) + math.Abs(m.Smoothing)*a.entryWidth(weight)
		// A light column may follow its heavier neighbors however far they go.
		leeway := a.Penalty.width(max(weight, 1/float64(len(a.scales)))) / a.Penalty.width(weight)
		move.length = max(move.length, shift*scale.curvature/(weight*leeway))
	}
	return move, nil
}

// shorten scales a step at a fixed floor.
func (m *step) shorten(ratio float64) {
	m.length *= ratio
	for j, p := range m.columns {
		m.columns[j] = pair{Potential: ratio * p.Potential, Smoothing: ratio * p.Smoothing}
	}
}

// sharpen corrects the part of a step that answers each column's own error. The system took
// its mass to be linear and its curvature from a sample, but the mass is about exponential,
// and the sweep has summed the curvature.
func (a *ascent) sharpen(move *step) {
	if a.system.spanning || a.troubled() || a.relaxed() {
		return
	}
	for j, sums := range a.at.columnSums {
		if weight := a.ColumnWeights[j]; sums.Mass > 1e-6*weight && sums.Curvature > 0 {
			sampled, force := a.system.forest.blocks[j], pair{Potential: weight - sums.Mass}
			own := block{sums.Curvature * (1 + a.damping), sums.First / sums.Curvature, math.Inf(1)}
			if a.ColumnPerplexities != nil && !a.system.pinned[j] && a.at.columnSpreads != nil {
				force.Smoothing, own.spread = sums.Penalty-a.columnLimits[j].bound, a.at.columnSpreads[j]+a.system.damping[j].spread
			} else {
				sampled.spread = math.Inf(1)
			}
			linear, exact, m := sampled.solve(force), own.solve(force), &move.columns[j]
			exact.Potential += (math.Log(weight/sums.Mass)*sums.Mass - force.Potential) / own.curvature
			// The smoothing moves about the mean level, and not below the floor.
			change := max(exact.Smoothing-linear.Smoothing, min(move.floor-a.at.columns.Smoothing[j]-m.Smoothing, 0))
			m.Potential += exact.Along(own.mean) - linear.Along(sampled.mean) + own.mean*(m.Smoothing+change) - sampled.mean*m.Smoothing
			if m.Smoothing += change; math.IsInf(own.spread, 1) {
				m.Potential -= (own.mean - sampled.mean) * m.Smoothing
			}
		}
	}
}

// predictRows sets the rows' part of a step.
func (a *ascent) predictRows(ctx context.Context, move *step) error {
	move.rows, move.rowLevels = make([]pair, a.Costs.Rows), make([]float64, a.Costs.Rows)
	return parallel.For(ctx, a.system.workers(), len(a.bands), func(_, b int) {
		band := &a.bands[b]
		for k, row := range band.blocks {
			edges := band.row(k)
			move.rows[band.first+k], move.rowLevels[band.first+k] = band.response(k, &edges, move.columns), row.mean
			if move.multipliers != nil {
				move.rows[band.first+k].Smoothing += move.multipliers[band.first+k]
			}
		}
	})
}

// advance sets the trial variables to the present ones plus a fraction of the move.
func (a *ascent) advance(move step, fraction float64) {
	oldFloor := a.at.columns.Floor
	a.trial.columns.Floor = move.floor + (1-fraction)*(oldFloor-move.floor)
	for j, m := range move.columns {
		p := a.at.columns.at(j)
		p.fine += fraction * m.Potential
		// Moving the multiplier, not the sum, lands a pinned one on zero exactly.
		multiplier := p.smoothing - oldFloor
		if m.Smoothing <= move.floor-p.smoothing {
			multiplier *= 1 - fraction
		} else {
			multiplier += fraction * (m.Smoothing + oldFloor - move.floor)
		}
		p.smoothing = a.trial.columns.Floor + max(multiplier, 0)
		a.trial.columns.set(j, p)
	}
	for i, m := range move.rows {
		p := a.at.rows.at(i)
		change := max(fraction*m.Smoothing, -p.smoothing)
		p.fine += fraction*m.Potential + move.rowLevels[i]*change
		p.smoothing += change
		a.trial.rows.set(i, p)
	}
}

// gain returns by how much the dual at to exceeds that at from, and how much of
// that may be error. The two share their coarse parts and floor.
func (s *solver) gain(from, to *state, rowTolerance float64) (gain, noise float64) {
	changes, masses := make([]float64, len(s.RowWeights)), s.RowWeights
	for i, weight := range s.RowWeights {
		changes[i] = to.rows.Fine[i] - from.rows.Fine[i] -
			(s.rowLimits[i].bound*(to.rows.Smoothing[i]-from.rows.Smoothing[i])+(to.rowSums[i].conjugate-from.rowSums[i].conjugate))/weight
		noise += s.ratio(from, i) * from.rowSums[i].conjugate
	}
	if from.rowMasses != nil {
		masses = from.rowMasses
	}
	gain = sideGain(masses, changes, s.RelaxRows) +
		sideGain(from.columnMasses, floats.SubTo(make([]float64, len(s.ColumnWeights)), to.columns.Fine, from.columns.Fine), s.RelaxColumns)
	for j, l := range s.columnLimits {
		gain -= l.bound * (to.columns.Smoothing[j] - from.columns.Smoothing[j])
	}
	return gain, noise * (1e-13 + 0.1*max(from.imprecision, to.imprecision) + rowTolerance*rowTolerance)
}

// activate returns the multipliers that slack rows will need under a lower floor, and takes
// their effect out of the columns' gradient.
func (a *ascent) activate(ctx context.Context, floor float64, gradient []pair) ([]float64, error) {
	multipliers, old := make([]float64, a.Costs.Rows), a.at.columns.Floor
	err := parallel.For(ctx, a.system.workers(), len(a.bands), func(_, b int) {
		band, effect := &a.bands[b], a.system.partial[b]
		clear(effect)
		for k, row := range band.blocks {
			i := band.first + k
			if a.at.rows.Smoothing[i] > 0 {
				continue
			}
			// The penalty is taken to be linear in 1/ε, and a little less steep than here.
			room := max(a.rowLimits[i].bound-a.at.rowSums[i].penalty, 0)
			if needed := old / (1 + 1.3*room*a.ratio(a.at, i)/(old*band.spreads[k])); needed > floor {
				edges := band.row(k)
				multipliers[i] = needed - floor
				clear(band.moves[:edges.Len()])
				edges.Push(effect, band.moves, pair{Smoothing: multipliers[i]}, row.mean)
			}
		}
	})
	for _, effect := range a.system.partial {
		addScaled(gradient, -1, effect)
	}
	return multipliers, err
}
