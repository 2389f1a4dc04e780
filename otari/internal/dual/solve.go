package dual

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// solver holds a problem and the workspace of its iterations.
type solver struct {
	Problem
	Center
	rowLimits, columnLimits       []limit // columnLimits is nil if δ is always zero
	totalLimit                    limit   // the sum of rowLimits
	leastColumnWeight             float64
	rowNeighbors, columnNeighbors float64 // mean perplexities

	// floorTolerance is the part of the price of smoothing that the floor may add.
	floorTolerance float64
	rowStrictness  float64 // divides the tolerance of rows
	leastCost      func() float64
	finalRho       float64 // see soften
	grid           float64 // spacing of the coarse potentials

	workers    []worker
	bands      []band
	bandTotals [][]kernel.Totals
	roughSums  []sums // by band
	sieve      *sieve // or nil
	sampler    *sampler
	system     *system
	groups     *groups // nil until they are needed

	iterations int
}

func newSolver(p Problem, center Center) *solver {
	rows, columns := p.Costs.Rows, p.Costs.Columns
	s := &solver{
		Problem: p, Center: center, leastColumnWeight: slices.Min(p.ColumnWeights),
		leastCost:      sync.OnceValue(func() float64 { return findLeastCost(p.Costs) }),
		floorTolerance: p.Tolerance, rowStrictness: 1, sampler: newSampler(p), bands: make([]band, bandCount(rows, columns)),
	}
	s.rowNeighbors, s.columnNeighbors = p.neighbors()
	for i, weight := range p.RowWeights {
		l := newLimit(p.Penalty, weight, p.RowPerplexities[i])
		s.rowLimits = append(s.rowLimits, l)
		s.totalLimit = limit{s.totalLimit.bound + l.bound, s.totalLimit.unit + l.unit}
	}
	for j, weight := range p.ColumnWeights {
		if p.Global {
			// The one constraint is dealt out among the columns, which share its multiplier.
			s.columnLimits = append(s.columnLimits, limit{weight * s.totalLimit.bound, weight * s.totalLimit.unit})
		} else if p.ColumnPerplexities != nil {
			s.columnLimits = append(s.columnLimits, newLimit(p.Penalty, weight, p.ColumnPerplexities[j]))
		}
	}
	if p.Tiling != (Tiling{}) {
		s.sieve = &sieve{Tiling: p.Tiling, source: p.Costs.Tiled(), rowReach: make([]float64, rows), columnReach: make([]float64, columns)}
	}
	for b := range s.bands {
		height := max(p.Tiling.Height, 1)
		first, end := parallel.Span((rows+height-1)/height, len(s.bands), b)
		s.bands[b].first, s.bands[b].end = first*height, min(end*height, rows)
		_, s.bands[b].quadratic = p.Penalty.(Quadratic)
		s.bandTotals = append(s.bandTotals, make([]kernel.Totals, columns))
	}
	for range parallel.Workers(len(s.bands)) {
		s.workers = append(s.workers, worker{reader: p.Costs.NewReader(), row: newRowSolver(p.Penalty, columns), positions: make([]int32, columns)})
	}
	s.system = newSystem(s.bands, s.bandTotals, p)
	return s
}

// LeastBytes returns a lower bound on the memory of a solver, whatever its budget.
func LeastBytes(rows, columns int) float64 {
	const perPoint, perColumnAndBand = 400, 48
	return perPoint*float64(rows) + float64(perPoint+perColumnAndBand*bandCount(rows, columns))*float64(columns)
}

// Solve returns the solution, or the last iterate if it does not converge. The
// center must be that of the problem's costs, with a positive spread. The error
// is the context's.
func Solve(ctx context.Context, p Problem, center Center) (*Solution, error) {
	s := newSolver(p, center)
	if p.relaxed() {
		s.soften()
	} else if p.StartRows.Fine != nil {
		if solution, err := s.solveWarm(ctx); solution != nil || err != nil {
			return solution, err
		}
	}
	// The interior-point method works on a multiple of the perplexity in entries
	// a row, so the higher that is, the longer Newton's method is worth trying.
	patience := 8 + int(s.rowNeighbors)
	newton, err := s.begin(ctx, bold)
	if err != nil {
		return nil, err
	}
	outcome, err := newton.run(ctx, patience)
	if err == nil && outcome == tooFar {
		newton = s.newAscent(s.start(gentle))
		outcome, err = newton.run(ctx, patience)
	}
	// Rounding can defeat the interior-point method at the lowest floors. It then stops at a
	// higher one, from which the path is straight.
	for _, try := range []struct{ precision, depth float64 }{{finest, 1e-3}, {finest, 10}, {1e-6, 1e-3}} {
		if err != nil || outcome != struggling || p.relaxed() {
			break
		}
		var closer *state
		if closer, err = s.interiorPoint(ctx, try.precision, try.depth); closer != nil {
			newton = s.newAscent(closer)
			newton.setback()
			newton.firstTolerance, newton.rough = 0.1*s.Tolerance, false
			outcome, err = newton.run(ctx, 100)
		}
	}
	if err == nil && outcome == struggling {
		outcome, err = newton.run(ctx, math.MaxInt)
	}
	if err == nil && outcome != converged {
		err = s.finalSweep(ctx, newton.at)
	}
	if err != nil {
		return nil, err
	}
	return s.solution(newton.at), nil
}

// SolveLarge is Solve for a problem with a Tiling. It measures the center on a sample, and returns
// nil if that has no spread.
func SolveLarge(ctx context.Context, p Problem) (*Solution, error) {
	center, err := sampleCenter(ctx, p)
	if err != nil || center.Spread == 0 || !center.Modest {
		return nil, err
	}
	return Solve(ctx, p, center)
}

// solveWarm starts from the solution of a similar problem. It returns nil if that
// proves too far off.
func (s *solver) solveWarm(ctx context.Context) (*Solution, error) {
	newton := s.newAscent(s.warmStart())
	newton.abandonAbove = 1
	if outcome, err := newton.run(ctx, 4); outcome != converged || err != nil {
		s.sampler = newSampler(s.Problem)
		return nil, err
	}
	return s.solution(newton.at), nil
}

const leastGrouped = 400

// group makes the groups, and reports whether the problem is large enough to have any.
func (s *solver) group() bool {
	if s.groups == nil && s.Costs.Columns >= leastGrouped {
		s.groups = newGroups(s.Costs)
		s.system.coarse, s.system.stale = &coarse{groups: s.groups}, true
	}
	return s.groups != nil
}

// count records an iteration.
func (s *solver) count(residual float64) {
	s.iterations++
	if s.Progress != nil {
		s.Progress(s.iterations, residual)
	}
}
