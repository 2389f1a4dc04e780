package dual

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
)

// solvedTail returns an ascent at the optimum for the quantiles of exp(2z), its wide columns, and a step that goes nowhere.
func solvedTail(t *testing.T) (*ascent, []int, step) {
	t.Helper()
	const n = 500
	var line dualtest.Line
	for i := range n {
		x := distuv.LogNormal{Sigma: 2}.Quantile((float64(i) + 0.5) / n)
		line.X, line.Y = append(line.X, x), append(line.Y, 1.2*x+1)
	}
	s := newSolver(line.Problem(row.Entropic{}, 10), problem.Center{}, Settings{Tolerance: 1e-4, MaxIterations: 500})
	a, result, err := s.ascend(t.Context(), []start{gentleStart}, math.MaxInt, nil)
	if result != converged {
		t.Fatalf("outcome %d, error %v", result, err)
	}
	a.model.update(a.at)
	widths, typical := a.model.widths()
	s.sweeper.Sampler.SetWidths(widths, typical, true)
	wide := s.sweeper.Sampler.Wide
	if len(wide) == 0 {
		t.Fatal("no wide columns")
	}
	for _, j := range wide { // The guard now looks at each.
		a.at.ColumnSums[j] = kernel.Totals{}
	}
	move := step{columns: make([]pair, n), floor: a.at.Columns.Floor}
	fixture.Check(t, a.model.predictRows(t.Context(), &move))
	return a, wide, move
}

func TestGuardIsNotMisledByFarRows(t *testing.T) {
	a, wide, move := solvedTail(t)
	last := len(move.rows) - 1
	move.rows[last].Smoothing = -0.99 * a.at.Rows.Smoothing[last]
	move.advance(&a.trial.Variables, a.at.Variables, 1)
	fixture.Check(t, a.guardWide(t.Context()))
	for _, j := range wide {
		if change := a.trial.Columns.Fine[j] - a.at.Columns.Fine[j]; change != 0 {
			t.Errorf("column %d was at its optimum, and has moved by %g", j, change)
		}
	}
}

func TestGuardTakesBackAFlood(t *testing.T) {
	a, wide, move := solvedTail(t)
	j := wide[len(wide)/2]
	widths, _ := a.model.widths()
	move.columns[j].Potential = 20 * widths[j]
	move.advance(&a.trial.Variables, a.at.Variables, 1)
	fixture.Check(t, a.guardWide(t.Context()))
	if left := a.taken(move, 1)[j].Potential / widths[j]; !(math.Abs(left) < 0.02) {
		t.Errorf("%g of its 20 widths are left", left)
	}
}
