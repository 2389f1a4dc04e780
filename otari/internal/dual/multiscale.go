package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/phase"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/cluster"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// coarse is a small problem that stands for a large one while the floor is high. Clusters
// and outliers make that part of the path long, and it keeps what decides that: the mass
// of every cluster, the remote points, and the points that serve them.
type coarse struct {
	rows, columns cluster.Sample
	problem       *problem.Problem
	path          []waypoint
}

// waypoint is near the coarse problem's optimum at one floor.
type waypoint struct {
	problem.Variables
	rowSums []sweep.RowSums
}

// multiscaleStart starts a large problem from the last point on its coarse problem's path that holds for it.
// A relaxed problem has none: its ρ must fall along with the floor, and starting that lower takes more sweeps, not fewer.
func multiscaleStart(ctx context.Context, s *solver, watch watcher) (*ascent, error) {
	p := s.problem
	if min(p.Costs.Rows, p.Costs.Columns) < tuning.LeastCoarse || p.Relaxed() {
		return nil, nil
	}
	s.cluster()
	c := newCoarse(p, s.clusters)
	if err := c.follow(phase.Opaque(ctx, "solving a sample"), p); err != nil {
		return nil, err
	}
	allowed := tuning.CoarseMiss
	if s.sweeper.Truncation != nil {
		allowed *= 2 // Another try would repeat the first pass, which is the dearest.
	}
	for last, back := len(c.path)-1, 1; last >= 0; last, back = max(last-back, min(last, 1)-1), 2*back {
		at, err := c.extend(ctx, p, s.center, c.path[last])
		if err != nil {
			return nil, err
		}
		if s.sweeper.Truncation != nil {
			s.sweeper.Truncation.Forget()
		}
		// Only the masses judge. A remote column's perplexity can be far off, and a few steps mend that.
		newton, err := s.begin(ctx, at, watch)
		if err != nil || newton.at.MassError() < allowed && newton.at.Residuals.Marginal < tuning.CoarseWorstMiss*allowed {
			return newton, err
		}
	}
	return nil, nil
}

func newCoarse(whole *problem.Problem, columns *cluster.Clusters) *coarse {
	rows := cluster.New(whole.Transposed)
	return &coarse{rows: rows.Sample(whole.RowWeights, columns), columns: columns.Sample(whole.ColumnWeights, rows)}
}

// coarsePerplexities returns those of a sample, whose points have fewer neighbors where they stand for many.
func coarsePerplexities(all []float64, own, other cluster.Sample) (perplexities []float64) {
	most := max(row.WeightPerplexity(row.Entropic{}, other.Weights)/tuning.CoarseRatio, 1)
	for k, perplexity := range rows.Pick(all, own.Points) {
		if !own.Alone[k] {
			perplexity /= tuning.CoarseNeighbors
		}
		perplexities = append(perplexities, min(max(perplexity, tuning.CoarseNeighbors), most))
	}
	return perplexities
}

// pose sets the problem, and returns its solver, or nil if all its plans cost the same. One that is still large is truncated in its turn.
func (c *coarse) pose(ctx context.Context, whole *problem.Problem) (_ *solver, err error) {
	source := whole.Costs.Select(c.rows.Points, c.columns.Points)
	p := problem.Problem{
		Costs: costs.Stream(source), RowWeights: c.rows.Weights, ColumnWeights: c.columns.Weights, Penalty: row.Entropic{}, Global: whole.Global,
		RowPerplexities: coarsePerplexities(whole.RowPerplexities, c.rows, c.columns), ColumnPerplexities: coarsePerplexities(whole.ColumnPerplexities, c.columns, c.rows),
	}
	settings := Settings{Tolerance: tuning.SideTolerance, MaxIterations: tuning.CoarseIterations}
	var center problem.Center
	if tiled := p.Costs.Tiled(); tiled != nil && min(p.Costs.Rows, p.Costs.Columns) >= tuning.LeastCoarse {
		p.Transposed, settings.Tiling = costs.Stream(tiled.Flip()), truncate.NewTiling(p.Costs.Rows, p.Costs.Columns, 0)
		center, err = problem.SampleCenter(ctx, p.Costs, p.RowWeights)
	} else if p.Costs, err = costs.Store(ctx, source); err == nil {
		p.Transposed = p.Costs.Transpose(nil)
		center, err = problem.NewCenter(ctx, p.Costs, p.RowWeights, p.ColumnWeights)
	}
	if err != nil || center.Spread == 0 {
		return nil, err
	}
	c.problem = problem.New(p)
	return newSolver(c.problem, center, settings), nil
}

// follow lowers the floor for as long as most rows are smooth, and records the path.
func (c *coarse) follow(ctx context.Context, whole *problem.Problem) error {
	s, err := c.pose(ctx, whole)
	if s == nil {
		return err
	}
	s.cluster()
	_, _, err = s.ascend(ctx, []start{multiscaleStart, gentleStart}, tuning.SidePatience, c.record)
	if err == nil && c.path == nil && s.sweeper.Truncation != nil {
		// Its own coarse problem has misled it. Starting over costs far less here than in the whole problem.
		_, _, err = s.ascend(ctx, []start{gentleStart}, tuning.SidePatience, c.record)
	}
	if c.path != nil {
		c.shorten()
	}
	return err
}

// record adds a state to the path, and reports whether the path is long enough.
func (c *coarse) record(at *sweep.State) bool {
	c.path = append(c.path, waypoint{at.Clone(), slices.Clone(at.RowSums)})
	var surplus []float64
	for i, alone := range c.rows.Alone {
		if !alone {
			surplus = append(surplus, at.RowPerplexity(i)/c.problem.RowPerplexities[i])
		}
	}
	return len(surplus) == 0 || rows.Median(surplus) < tuning.CoarseSmooth
}

// shorten ends the path where the problem becomes too coarse. Mass that crosses between
// clusters goes from the few rows at the edge of one to the few columns at the edge of another.
// Those rows need a large ε, and the sample misplaces the edges by about as much.
func (c *coarse) shorten() {
	last := c.path[len(c.path)-1]
	typical := rows.Median(last.Rows.Smoothing) + rows.Median(last.Columns.Smoothing)
	var far []float64
	remote := 0
	for i, smoothing := range last.Rows.Smoothing {
		if smoothing > tuning.FarRatio*typical && c.rows.Alone[i] {
			remote++
		} else if smoothing > tuning.FarRatio*typical {
			far = append(far, smoothing)
		}
	}
	if len(far) < max(tuning.EdgeRows, remote/2) {
		return // The rows of a heavy tail stand for themselves, so they are where they belong.
	}
	least := 2 * rows.Median(far)
	if least < tuning.EdgeRatio*typical {
		return
	}
	for len(c.path) > 1 && c.path[len(c.path)-1].Columns.Floor < least {
		c.path = c.path[:len(c.path)-1]
	}
}

// extend returns variables for the whole problem from a point of the path.
func (c *coarse) extend(ctx context.Context, whole *problem.Problem, center *problem.Center, from waypoint) (problem.Variables, error) {
	at := whole.NewVariables()
	// The typical row's multiplier becomes part of the floor.
	own, rise := from.Rows.Clone(), rows.Median(from.Rows.Smoothing)
	floor := slices.Min(from.Columns.Smoothing) + rise
	var perplexities []float64
	for i, smoothing := range own.Smoothing {
		sums := from.rowSums[i]
		own.Smoothing[i] = max(smoothing-rise, 0)
		own.Fine[i] += (own.Smoothing[i] + rise - smoothing) * sums.Penalty / sums.Mass
		perplexities = append(perplexities, row.Entropic{}.Perplexity(sums.Mass, sums.Penalty))
	}
	for l, j := range c.columns.Points {
		if c.columns.Alone[l] && !whole.Global {
			at.Columns.Smoothing[j] = from.Columns.Smoothing[l] - from.Columns.Floor
		}
	}
	for j := range at.Columns.Smoothing {
		at.Columns.Smoothing[j] += floor
	}
	perplexity := rows.Median(perplexities)
	err := c.solveColumns(ctx, whole, at.Columns, own, row.Spacing(from.Rows, from.Columns), perplexity)
	// Another penalty gets the same widths at a typical entry.
	entry := 1 / (float64(whole.Costs.Rows) * perplexity * float64(whole.Costs.Columns) / float64(len(c.columns.Points)))
	width := whole.Penalty.Width(entry)
	at.Columns.Floor = floor / width
	for j, smoothing := range at.Columns.Smoothing {
		at.Columns.Smoothing[j] = smoothing / width
		at.Columns.Fine[j] += smoothing/width*whole.Penalty.Level(entry) - smoothing*math.Log(entry)
	}
	copy(at.Rows.Coarse, center.RowMeans)
	at.Absorb()
	return at, err
}

// solveColumns gives each column of the whole problem, at its smoothing, its mass from the coarse rows, whose typical perplexity is given.
func (c *coarse) solveColumns(ctx context.Context, whole *problem.Problem, columns, own row.Side, grid, perplexity float64) error {
	source, size := whole.Transposed.Select(nil, c.rows.Points), float64(len(c.rows.Points))
	part := max(tuning.LoneSkipped/perplexity, tuning.LoneRows/size) // of a column's mass, in an entry that is negligible
	all := truncate.LoneRows{Costs: source, Columns: own, Penalty: row.Entropic{}, Guess: (*truncate.Search).Guess}
	if tiled, ok := source.(costs.Tiled); ok && size > tuning.SearchRatio*perplexity {
		all.Search = truncate.NewSearch(tiled, row.Entropic{}, own, part*whole.LeastColumnWeight, 1, func(int) float64 { return 0 })
	}
	all.Solve = func(r *row.Solver, j int, cost []float64, own row.Side) row.Point {
		weight, smoothing := whole.ColumnWeights[j], columns.Smoothing[j]
		column := row.Point{Coarse: row.Snap(r.FirstReach(cost, own, math.Log(weight)), grid), Fine: smoothing * math.Log(weight), Smoothing: smoothing}
		r.Load(cost, own, column.Coarse, part*weight)
		r.Solve(&column, row.Problem{Weight: weight, Tolerance: 2 * tuning.LoneRows})
		return column
	}
	solved, err := all.Run(ctx, "extending the sample")
	for j, column := range solved {
		columns.Set(j, column)
	}
	return err
}
