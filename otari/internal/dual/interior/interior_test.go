package interior

import (
	"math"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
)

// On a line, exact transport keeps the order. The guide here is unsolved, so the arcs must be found.
func TestMethodReachesExactTransport(t *testing.T) {
	const n, shift, tolerance = 60, 20, 1e-4
	for _, psi := range []row.Penalty{row.Entropic{}, row.Quadratic{}} {
		p := dualtest.Line{X: dualtest.Steps(n, 1), Y: dualtest.Steps(2*n+shift, 0.5)[shift:]}.Problem(psi, 1.5)
		guide := Guide(p)
		start := sweep.NewState(guide, dualtest.At(guide, 300))
		fixture.Check(t, sweep.New(guide, truncate.Tiling{}, tolerance).Final(t.Context(), start))
		s := sweep.New(p, truncate.Tiling{}, tolerance)
		m, err := New(t.Context(), p, guide, start.Variables, s.System, Settings{tolerance, 0.95, 0.05, func(_, _ []float64, _ problem.Variables) float64 { return 1e-4 }})
		fixture.Check(t, err)
		for arrived, steps := false, 0; !arrived; steps++ {
			_, arrived, err = m.Step(t.Context(), 1e-4)
			if err != nil || steps > 100 {
				t.Fatalf("%T: step %d: %v", psi, steps, err)
			}
		}
		at := sweep.NewState(p, m.Variables())
		fixture.Check(t, s.Final(t.Context(), at))
		if want := (10*10 + 10.5*10.5) / 2; !(at.Residuals.Max() < 1e-3 && math.Abs(at.Cost()/want-1) < 1e-3) {
			t.Errorf("%T: the cost is %g, not %g, at the residuals %v", psi, at.Cost(), want, at.Residuals)
		}
	}
}
