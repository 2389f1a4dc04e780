package sweep

import (
	"math"
	"slices"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
)

// variants returns a problem for each penalty and each kind of constraint.
func variants() (all []*problem.Problem) {
	line := dualtest.Line{X: dualtest.Steps(90, 0.011), Y: dualtest.Steps(70, 0.013)}
	for _, psi := range []row.Penalty{row.Entropic{}, row.Quadratic{}} {
		for _, change := range []func(*problem.Problem){
			func(*problem.Problem) {},
			func(p *problem.Problem) { p.Global = true },
			func(p *problem.Problem) { p.ColumnPerplexities = p.RowPerplexities[:70] },
			func(p *problem.Problem) { p.RelaxRows, p.Rho = true, 0.1 },
			func(p *problem.Problem) { p.RelaxColumns, p.Rho = true, 0.1 },
		} {
			p := *line.Problem(psi, 12)
			change(&p)
			all = append(all, problem.New(p))
		}
	}
	return all
}

func start(p *problem.Problem) *State {
	return NewState(p, dualtest.At(p, 1e-3/p.EntryWidth(p.RowWeights[0])))
}

func TestGradientIsTheDerivativeOfTheGain(t *testing.T) {
	const h, column = 1e-7, 69
	for k, p := range variants() {
		s, at, to := New(p, truncate.Tiling{}, 1e-12), start(p), start(p)
		to.Columns.Fine[column] += h
		fixture.Check(t, s.Final(t.Context(), at))
		fixture.Check(t, s.Final(t.Context(), to))
		gain, _ := at.Gain(to, 0)
		if slope := at.Gradient()[column].Potential; !(math.Abs(gain/h/slope-1) < 1e-3) {
			t.Errorf("variant %d: the slope is %g, and the gain's %g", k, slope, gain/h)
		}
	}
}

func TestRoughSweepAgreesWithAnExactOne(t *testing.T) {
	for k, p := range variants() {
		s, got, want := New(p, truncate.Tiling{}, 1e-6), start(p), start(p)
		if !s.AllowsRough() {
			continue
		}
		fixture.Check(t, s.Rough(t.Context(), got, 1e-4))
		fixture.Check(t, s.Final(t.Context(), want))
		for j, sums := range want.ColumnSums {
			if !(math.Abs(got.ColumnSums[j].Mass/sums.Mass-1) < 1e-4) {
				t.Fatalf("variant %d: column %d has the mass %g, not %g", k, j, got.ColumnSums[j].Mass, sums.Mass)
			}
		}
	}
}

// Rounding in a rough sweep adds to the total mass, which no step can change.
func TestGradientIgnoresTheTotalMass(t *testing.T) {
	weights := []float64{0.25, 0.75}
	at := &State{problem: &problem.Problem{ColumnWeights: weights}, ColumnMasses: weights, ColumnSums: []kernel.Totals{{Mass: 0.5}, {Mass: 1}}}
	if got, want := at.Gradient(), []kernel.Pair{{Potential: -0.125}, {Potential: 0.125}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
