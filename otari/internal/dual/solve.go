package dual

import (
	"context"

	"github.com/go-otari/otari/otari/internal/dual/cluster"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Settings say how a problem is solved.
type Settings struct {
	Tolerance     float64
	MaxIterations int
	// Tiling, unless zero, lets sweeps skip negligible entries. The costs must then be Tiled.
	Tiling truncate.Tiling
	// Start, unless nil, solves a similar problem.
	Start *problem.Variables
	// Progress, if not nil, is called after each iteration.
	Progress func(iteration int, residual float64)
}

// Solution holds dual variables and what their plan measures.
type Solution struct {
	Rows, Columns row.Side

	Converged  bool
	Iterations int
	Residuals  sweep.Residuals
	Cost, Gap  float64

	RowPerplexities, ColumnPerplexities []float64
	// Tiles lists, for each block of a Tiling, the tiles outside of which its entries are negligible.
	Tiles [][]int32
	// These are nil for a side that is not relaxed.
	RowMasses, ColumnMasses []float64
}

// Solve returns the solution, or the last iterate if it does not converge. The center must be that of the
// problem's costs, with a positive spread. Under a Tiling it may be that of a sample. The error is the context's.
func Solve(ctx context.Context, p *problem.Problem, center problem.Center, settings Settings) (*Solution, error) {
	s := newSolver(p, center, settings)
	// The interior-point method works on a multiple of the perplexity in entries
	// a row, so the higher that is, the longer Newton's method is worth trying.
	patience := tuning.Patience + int(p.RowNeighbors)
	if p.Relaxed() {
		patience = tuning.RelaxedPatience
	}
	newton, result, err := s.ascend(ctx, []start{warmStart, multiscaleStart, boldStart, gentleStart}, patience, nil)
	if err == nil && result == struggling {
		newton, result, err = s.fallBack(ctx, newton)
	}
	if err == nil && result != converged {
		err = s.sweeper.Final(ctx, newton.at)
	}
	if err != nil {
		return nil, err
	}
	return s.solution(newton.at), nil
}

// LeastBytes returns a lower bound on the memory of a solve, whatever its budget.
func LeastBytes(rows, columns int) float64 {
	const perPoint, perColumnAndBand = 400, 48
	return perPoint*float64(rows) + float64(perPoint+perColumnAndBand*problem.Bands(rows, columns))*float64(columns)
}

// solver holds what all attempts at one problem share.
type solver struct {
	problem    *problem.Problem
	settings   Settings
	center     *problem.Center
	goal       goal
	sweeper    *sweep.Sweeper
	clusters   *cluster.Clusters // of the columns; nil until they are needed
	iterations int
}

func newSolver(p *problem.Problem, center problem.Center, settings Settings) *solver {
	return &solver{
		problem: p, settings: settings, center: &center,
		goal: newGoal(p, &center, settings.Tolerance), sweeper: sweep.New(p, settings.Tiling, settings.Tolerance),
	}
}

// cluster finds the clusters, and reports whether the problem is large enough to have any.
func (s *solver) cluster() bool {
	if s.clusters == nil && s.problem.Costs.Columns >= tuning.LeastCluster {
		s.clusters = cluster.New(s.problem.Costs)
		s.sweeper.System.UseClusters(s.clusters.Of, len(s.clusters.Members))
	}
	return s.clusters != nil
}

// count records an iteration.
func (s *solver) count(residual float64) {
	s.iterations++
	s.sweeper.Stepped = true
	if s.settings.Progress != nil {
		s.settings.Progress(s.iterations, residual)
	}
}

// spent reports whether the iterations have run out.
func (s *solver) spent() bool { return s.iterations >= s.settings.MaxIterations }

// solution reports a state that had a final sweep.
func (s *solver) solution(at *sweep.State) *Solution {
	solution := &Solution{
		Rows: at.Rows, Columns: at.Columns, RowMasses: at.RowMasses,
		Converged: s.goal.met(at), Iterations: s.iterations, Residuals: at.Residuals, Cost: at.Cost(), Gap: at.DualityGap(),
	}
	if s.sweeper.Truncation != nil {
		solution.Tiles = s.sweeper.Truncation.Occupied()
	}
	if s.problem.RelaxColumns {
		solution.ColumnMasses = at.ColumnMasses
	}
	for i := range at.RowSums {
		solution.RowPerplexities = append(solution.RowPerplexities, at.RowPerplexity(i))
	}
	for j := range at.ColumnSums {
		solution.ColumnPerplexities = append(solution.ColumnPerplexities, at.ColumnPerplexity(j))
	}
	return solution
}
