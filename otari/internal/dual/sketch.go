package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/phase"
)

// A sketch is a small problem that stands for a large one while the floor is high. Clusters
// and outliers make that part of the path long, and the sketch keeps what decides it: the mass
// of every group, the remote points, and the points that serve them.

// LeastSketched is the least number of points a side for which one is made.
const LeastSketched = 3000

type sketch struct {
	rows, columns *sketchSide
	path          []*state // near the optimum, at each floor
}

// newSketch returns nil if the problem is too small to need one, or relaxed.
func (s *solver) newSketch(ctx context.Context) (*sketch, error) {
	if min(s.Costs.Rows, s.Costs.Columns) < LeastSketched || s.relaxed() {
		return nil, nil
	}
	ctx = phase.Opaque(ctx, "solving a sample")
	s.group()
	k := &sketch{rows: newSketchSide(s.Transposed, newGroups(s.Transposed), s.RowWeights), columns: newSketchSide(s.Costs, s.groups, s.ColumnWeights)}
	k.rows.serveRemote(k.columns)
	k.columns.serveRemote(k.rows)
	return k, k.follow(ctx, s.Problem)
}

// follow lowers the sketch's floor for as long as most of its rows are smooth.
func (k *sketch) follow(ctx context.Context, whole Problem) (err error) {
	k.rows.choose()
	k.columns.choose()
	source := whole.Costs.Select(k.rows.points, k.columns.points)
	table := costs.Stream(source)
	nested := table.Tiled() != nil && min(table.Rows, table.Columns) >= LeastSketched
	if !nested {
		if table, err = costs.Store(ctx, source); err != nil {
			return err
		}
	}
	p := Problem{
		Costs: table, RowWeights: k.rows.weights, ColumnWeights: k.columns.weights, Penalty: Entropic{},
		RowPerplexities: k.rows.perplexities(whole.RowPerplexities, k.columns), ColumnPerplexities: k.columns.perplexities(whole.ColumnPerplexities, k.rows),
		Global: whole.Global, Tolerance: 1e-4, MaxIterations: 300,
	}
	var center Center
	if nested {
		p.Transposed, p.Tiling = costs.Stream(table.Tiled().Flip()), NewTiling(table.Rows, table.Columns, 0)
		center, err = sampleCenter(ctx, p)
	} else {
		p.Transposed = table.Transpose(nil)
		center, err = NewCenter(ctx, table, p.RowWeights, p.ColumnWeights)
	}
	if err != nil || center.Spread == 0 {
		return err
	}
	s := newSolver(p, center)
	s.group()
	newton, err := s.begin(ctx, gentle)
	if err != nil {
		return err
	}
	newton.enough = func(at *state) bool { return k.record(s, at) }
	if _, err = newton.run(ctx, 12); err == nil && k.path == nil && nested {
		// Its own sketch has misled it. Starting over costs far less here than in the whole problem.
		if err = s.completeCenter(ctx); err == nil {
			record := newton.enough
			newton = s.newAscent(s.start(gentle))
			newton.enough = record
			_, err = newton.run(ctx, 12)
		}
	}
	if err == nil && k.path != nil {
		k.shorten()
	}
	return err
}

// record adds a state to the path, and reports whether the path is long enough.
func (k *sketch) record(s *solver, at *state) bool {
	k.path = append(k.path, &state{rows: at.rows.Clone(), columns: at.columns.Clone(), rowSums: slices.Clone(at.rowSums)})
	var surplus []float64
	for i, sums := range at.rowSums {
		if !k.rows.alone[i] {
			surplus = append(surplus, s.perplexity(sums.mass, sums.penalty)/s.RowPerplexities[i])
		}
	}
	return len(surplus) == 0 || median(surplus) < 3
}

// shorten ends the path where the sketch becomes too coarse. Mass that crosses between
// clusters goes from the few rows at the edge of one to the few columns at the edge of another.
// Those rows need a large ε, and the sketch misplaces the edges by about as much.
func (k *sketch) shorten() {
	last := k.path[len(k.path)-1]
	typical := median(slices.Clone(last.rows.Smoothing)) + median(slices.Clone(last.columns.Smoothing))
	var far []float64
	remote := 0
	for i, smoothing := range last.rows.Smoothing {
		if smoothing > 4*typical && k.rows.alone[i] {
			remote++
		} else if smoothing > 4*typical {
			far = append(far, smoothing)
		}
	}
	if len(far) < max(4, remote/2) {
		return // The rows of a heavy tail stand for themselves, so they are where they belong.
	}
	least := 2 * median(far)
	if least < 16*typical {
		return // A few steps mend that, and a high floor is dear where it fills the plan.
	}
	for len(k.path) > 1 && k.path[len(k.path)-1].columns.Floor < least {
		k.path = k.path[:len(k.path)-1]
	}
}

// extend returns variables for the whole problem from some of its sketch.
func (s *solver) extend(ctx context.Context, k *sketch, from *state) (*state, error) {
	at, columns := s.newState(), s.Costs.Columns
	// The typical row's multiplier becomes part of the floor.
	own, rise := from.rows.Clone(), median(slices.Clone(from.rows.Smoothing))
	floor := slices.Min(from.columns.Smoothing) + rise
	var neighbors []float64
	for i, smoothing := range own.Smoothing {
		own.Smoothing[i] = max(smoothing-rise, 0)
		own.Fine[i] += (own.Smoothing[i] + rise - smoothing) * from.rowSums[i].penalty / from.rowSums[i].mass
		neighbors = append(neighbors, Entropic{}.Perplexity(from.rowSums[i].mass, from.rowSums[i].penalty))
	}
	for l, j := range k.columns.points {
		if k.columns.alone[l] && !s.Global {
			at.columns.Smoothing[j] = from.columns.Smoothing[l] - from.columns.Floor
		}
	}
	err := s.solveColumns(ctx, at.columns, s.Transposed.Select(nil, k.rows.points), own, floor, spacing(from.rows, from.columns), median(neighbors))
	// Another penalty gets the same widths at a typical entry.
	entry := 1 / (float64(s.Costs.Rows) * median(neighbors) * float64(columns) / float64(len(k.columns.points)))
	width := s.Penalty.width(entry)
	at.columns.Floor = floor / width
	for j, smoothing := range at.columns.Smoothing {
		at.columns.Smoothing[j] = smoothing / width
		at.columns.Fine[j] += smoothing/width*s.Penalty.Level(entry) - smoothing*math.Log(entry)
	}
	copy(at.rows.Coarse, s.rowMeans)
	s.grid = absorb(at.rows, at.columns)
	return at, err
}

// solveColumns gives each column its mass from a sketch's rows, whose typical perplexity is given.
// The source has a row for each column. A column's smoothing becomes the floor more.
func (s *solver) solveColumns(ctx context.Context, columns Side, source costs.Source, own Side, floor, grid, perplexity float64) error {
	_, size := source.Dims()
	part := max(1e-3/perplexity, 0.01/float64(size)) // of a column's mass, in an entry that is negligible
	all := loneRows{source: source, columns: own, penalty: Entropic{}, guess: (*Scout).Guess}
	if tiled, ok := source.(costs.Tiled); ok && float64(size) > 200*perplexity {
		all.scout = NewScout(tiled, Entropic{}, own, part*s.leastColumnWeight, 1, func(int) float64 { return 0 })
	}
	all.solve = func(r *rowSolver, own Side, j int, cost []float64) point {
		weight, smoothing := s.ColumnWeights[j], columns.Smoothing[j]+floor
		r.load(cost, own, 0, 1)
		column := point{snap(r.shift(0, math.Log(weight)), grid), smoothing * math.Log(weight), smoothing}
		r.load(cost, own, column.coarse, part*weight)
		r.solve(&column, rowProblem{weight: weight, tolerance: 0.02})
		return column
	}
	solved, err := all.run(ctx, "extending the sample")
	for j, column := range solved {
		columns.set(j, column)
	}
	return err
}

// begin returns an ascent from a sketch or, failing that, from the means of the costs, so many
// levels below their cheapest.
func (s *solver) begin(ctx context.Context, levels float64) (*ascent, error) {
	newton, err := s.startFromSketch(ctx)
	if newton != nil || err != nil {
		return newton, err
	}
	if err := s.completeCenter(ctx); err != nil {
		return nil, err
	}
	newton = s.newAscent(s.start(levels))
	if levels == bold {
		newton.abandonAbove = 2
	}
	return newton, nil
}

// startFromSketch returns an ascent from the last point on the sketch's path that holds for
// the whole problem, or nil.
func (s *solver) startFromSketch(ctx context.Context) (*ascent, error) {
	k, err := s.newSketch(ctx)
	if k == nil || err != nil {
		return nil, err
	}
	for last, back := len(k.path)-1, 1; last >= 0; last, back = max(last-back, min(last, 1)-1), 2*back {
		at, err := s.extend(ctx, k, k.path[last])
		if err != nil {
			return nil, err
		}
		if s.sieve != nil {
			s.sieve.margins = nil
		}
		newton := s.newAscent(at)
		if err := newton.look(ctx, at, newton.firstTolerance, false); err != nil {
			return nil, err
		}
		allowed := 0.6
		if s.sieve != nil {
			allowed *= 2 // Another try would repeat the first pass, which is the dearest.
		}
		// Only the masses judge. A remote column's perplexity can be far off, and a few steps mend that.
		if residuals, _ := s.residuals(at); s.massError(at) < allowed && residuals.Marginal < 50*allowed {
			return newton, nil
		}
	}
	return nil, nil
}
