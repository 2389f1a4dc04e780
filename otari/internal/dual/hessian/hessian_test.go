package hessian_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/hessian"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
)

// gradientAt sweeps a problem whose columns have moved by a multiple of x, and returns its gradient and its system.
func gradientAt(t *testing.T, p *problem.Problem, x []kernel.Pair, multiple float64) ([]kernel.Pair, *hessian.System) {
	at, s := sweep.NewState(p, dualtest.At(p, 0.01/p.EntryWidth(p.RowWeights[0]))), sweep.New(p, truncate.Tiling{}, 1e-12)
	for j, move := range x {
		at.Columns.Fine[j] += multiple * move.Potential
		at.Columns.Smoothing[j] += multiple * move.Smoothing
	}
	fixture.Check(t, s.Final(t.Context(), at))
	return at.Gradient(), s.System
}

func randomMove(n int, smoothing float64) (x []kernel.Pair) {
	r := rand.New(rand.NewPCG(1, 1))
	for range n {
		x = append(x, kernel.Pair{Potential: r.NormFloat64(), Smoothing: smoothing * r.NormFloat64()})
	}
	return x
}

// checkProduct compares the Hessian times x with the fall of the gradient along x.
func checkProduct(t *testing.T, p *problem.Problem, x []kernel.Pair, tolerance float64) {
	t.Helper()
	const h = 1e-6
	_, system := gradientAt(t, p, x, 0)
	above, _ := gradientAt(t, p, x, h)
	below, _ := gradientAt(t, p, x, -h)
	got := make([]kernel.Pair, len(x))
	fixture.Check(t, system.Multiply(t.Context(), got, x))
	var misses, sizes kernel.Pair
	for j := range got {
		want := kernel.Pair{Potential: (below[j].Potential - above[j].Potential) / (2 * h), Smoothing: (below[j].Smoothing - above[j].Smoothing) / (2 * h)}
		misses.Potential, sizes.Potential = math.Hypot(misses.Potential, got[j].Potential-want.Potential), math.Hypot(sizes.Potential, want.Potential)
		misses.Smoothing, sizes.Smoothing = math.Hypot(misses.Smoothing, got[j].Smoothing-want.Smoothing), math.Hypot(sizes.Smoothing, want.Smoothing)
	}
	if !(misses.Potential < tolerance*sizes.Potential) || p.ColumnLimits != nil && !(misses.Smoothing < tolerance*sizes.Smoothing) {
		t.Errorf("%T: off by %v of %v", p.Penalty, misses, sizes)
	}
}

func cloud(rows, columns int) dualtest.Line {
	return dualtest.Line{X: fixture.Points(fixture.Gaussian, 1, 1, rows).RawRowView(0), Y: fixture.Points(fixture.Gaussian, 2, 1, columns).RawRowView(0)}
}

func TestHessianIsTheDerivativeOfTheGradient(t *testing.T) {
	for _, psi := range []row.Penalty{row.Entropic{}, row.Quadratic{}} {
		p := *cloud(30, 25).Problem(psi, 5)
		p.ColumnPerplexities = p.RowPerplexities[:25]
		checkProduct(t, problem.New(p), randomMove(25, 0.1/p.EntryWidth(1.0/30)), 1e-4)
	}
}

func TestSampledHessianIsClose(t *testing.T) {
	checkProduct(t, cloud(600, 500).Problem(row.Entropic{}, 40), randomMove(500, 0), 0.1)
}

func TestEveryPreconditionerSolvesTheSystem(t *testing.T) {
	const n, damping = 60, 1e-4
	halves := make([]int32, n)
	for j := range halves {
		halves[j] = int32(j % 2)
	}
	for name, use := range map[string]func(*hessian.System){
		"Jacobi": func(*hessian.System) {}, "forest": (*hessian.System).UseForest, "clusters": func(s *hessian.System) { s.UseClusters(halves, 2) },
	} {
		gradient, system := gradientAt(t, cloud(50, n).Problem(row.Entropic{}, 5), nil, 0)
		use(system)
		for j := range gradient {
			system.Damping[j], system.Pinned[j] = hessian.Block{Curvature: damping}, true
		}
		step, product := make([]kernel.Pair, n), make([]kernel.Pair, n)
		fixture.Check(t, system.Solve(t.Context(), step, make([]kernel.Pair, n), gradient, 1e-10))
		fixture.Check(t, system.Multiply(t.Context(), product, step))
		for j, want := range gradient {
			if got := product[j].Potential + damping*step[j].Potential; !(math.Abs(got-want.Potential) < 1e-9) || step[j].Smoothing != 0 {
				t.Fatalf("%s: column %d gets %g for %g, by the step %v", name, j, got, want.Potential, step[j])
			}
		}
	}
}
