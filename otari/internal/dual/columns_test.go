package dual

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
)

// solvedTail returns an ascent at the optimum for the quantiles of exp(2z), with its hosts found.
func solvedTail(t *testing.T) *ascent {
	t.Helper()
	const n = 500
	var x, y []float64
	for i := range n {
		x = append(x, distuv.LogNormal{Sigma: 2}.Quantile((float64(i)+0.5)/n))
		y = append(y, 1.2*x[i]+1)
	}
	source, weights := line{x: x, y: y}, slices.Repeat([]float64{1.0 / n}, n)
	p := Problem{
		Costs: costs.Stream(source), Transposed: costs.Stream(source.Flip()), RowWeights: weights, ColumnWeights: weights,
		Penalty: Entropic{}, RowPerplexities: slices.Repeat([]float64{10}, n), Tolerance: 1e-4, MaxIterations: 500,
	}
	center, err := NewCenter(t.Context(), p.Costs, weights, weights)
	fixture.Check(t, err)
	s := newSolver(p, center)
	a := s.newAscent(s.start(gentle))
	if outcome, err := a.run(t.Context(), math.MaxInt); outcome != converged {
		t.Fatalf("outcome %d, error %v", outcome, err)
	}
	a.updateScales()
	a.findHosts()
	if len(a.sampler.hosts) == 0 {
		t.Fatal("no hosts")
	}
	for _, j := range a.sampler.hosts { // The shield now looks at each.
		a.at.columnSums[j] = kernel.Totals{}
	}
	return a
}

func TestShieldIsNotMisledByFarRows(t *testing.T) {
	a := solvedTail(t)
	move := step{columns: make([]pair, a.Costs.Columns), floor: a.at.columns.Floor}
	fixture.Check(t, a.predictRows(t.Context(), &move))
	last := a.Costs.Rows - 1
	move.rows[last].Smoothing = -0.99 * a.at.rows.Smoothing[last]
	a.advance(move, 1)
	fixture.Check(t, a.shieldHosts(t.Context()))
	for _, j := range a.sampler.hosts {
		if change := a.trial.columns.Fine[j] - a.at.columns.Fine[j]; change != 0 {
			t.Errorf("host %d was at its optimum, and has moved by %g", j, change)
		}
	}
}

func TestShieldTakesBackAFlood(t *testing.T) {
	a := solvedTail(t)
	move := step{columns: make([]pair, a.Costs.Columns), floor: a.at.columns.Floor}
	fixture.Check(t, a.predictRows(t.Context(), &move))
	host := a.sampler.hosts[len(a.sampler.hosts)/2]
	width := a.ColumnWeights[host] / a.scales[host].curvature
	move.columns[host].Potential = 20 * width
	a.advance(move, 1)
	fixture.Check(t, a.shieldHosts(t.Context()))
	if left := a.taken(move, 1)[host].Potential / width; !(math.Abs(left) < 0.02) {
		t.Errorf("%g of its 20 widths are left", left)
	}
}
