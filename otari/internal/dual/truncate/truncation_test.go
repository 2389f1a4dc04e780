package truncate_test

import (
	"math"
	"sync/atomic"
	"testing"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/sweep"
	"github.com/go-otari/otari/otari/internal/dual/truncate"
)

// Whatever happens to the potentials between sweeps, a truncated one finds the dense plan.
func TestTruncationFindsEntriesThatItHadSkipped(t *testing.T) {
	const n = 230
	for k, psi := range []row.Penalty{row.Entropic{}, row.Quadratic{}, row.Entropic{}, row.Quadratic{}} {
		line := dualtest.Line{X: dualtest.Steps(n, 1), Y: dualtest.Steps(n, 1), Count: new(atomic.Int64), Screened: k >= 2}
		p := line.Problem(psi, 3)
		dense, truncated := sweep.New(p, truncate.Tiling{}, 1e-4), sweep.New(p, truncate.Tiling{Height: 12, Width: costs.TileUnit}, 1e-4)
		got, want := sweep.NewState(p, dualtest.At(p, 0.5/psi.Width(1.0/n))), sweep.NewState(p, dualtest.At(p, 0.5/psi.Width(1.0/n)))
		for step, change := range []func(columns row.Side){
			func(row.Side) {},
			func(row.Side) { line.Count.Store(0) },
			func(columns row.Side) { columns.Fine[n-1] += 3e4 }, // It now draws far rows.
			func(columns row.Side) {
				for j := range 100 { // The rows there have to look far afield.
					columns.Fine[j] -= 1e5
				}
			},
		} {
			change(got.Columns)
			change(want.Columns)
			fixture.Check(t, truncated.Final(t.Context(), got))
			fixture.Check(t, dense.Final(t.Context(), want))
			if count := line.Count.Load(); step == 1 && (count == 0 || count > n*n/3) {
				t.Errorf("%T: %d of %d costs were read again", psi, count, n*n)
			}
			for j, sums := range want.ColumnSums {
				if !(math.Abs(got.ColumnSums[j].Mass-sums.Mass) < 1e-4*max(sums.Mass, 1.0/n)) {
					t.Fatalf("%T: column %d has the mass %g, not %g", psi, j, got.ColumnSums[j].Mass, sums.Mass)
				}
			}
		}
	}
}

// The first guess leaves rows fewer columns than their perplexity.
func TestTruncationWidensAWindowThatIsTooSmall(t *testing.T) {
	const n, perplexity = 230, 40
	for _, screened := range []bool{false, true} {
		p := dualtest.Line{X: dualtest.Steps(n, 1), Y: dualtest.Steps(n, 1), Screened: screened}.Problem(row.Quadratic{}, perplexity)
		at := sweep.NewState(p, dualtest.At(p, n))
		fixture.Check(t, sweep.New(p, truncate.Tiling{Height: 6, Width: costs.TileUnit}, 1e-4).Rough(t.Context(), at, 1e-3))
		for i := range n {
			if got := at.RowPerplexity(i); !(math.Abs(got/perplexity-1) < 0.01) {
				t.Fatalf("row %d has the perplexity %g", i, got)
			}
		}
	}
}

// To a remote row, all columns but a few look alike. Each gets under a billionth of its mass, but together they count.
func TestLateRoughSweepKeepsARemoteRowsTail(t *testing.T) {
	const near, n = 32, 20000
	far := math.Sqrt(23)
	line := dualtest.Line{X: []float64{0, far, far}, Y: dualtest.Steps(n, 1e-7), Screened: true}
	for j := range line.Y {
		line.Y[j] += far
		if j < near {
			line.Y[j] = math.Sqrt(float64(j))
		}
	}
	p := line.Problem(row.Entropic{}, 3)
	s, at := sweep.New(p, truncate.Tiling{Height: 1, Width: costs.TileUnit}, 1e-4), sweep.NewState(p, dualtest.At(p, 1e-4))
	fixture.Check(t, s.Final(t.Context(), at))
	want := at.ColumnSums[0].Mass
	fixture.Check(t, s.Rough(t.Context(), at, 1e-5))
	if got := at.ColumnSums[0].Mass; !(math.Abs(got/want-1) < 2e-5) {
		t.Errorf("the nearest column has the mass %g, not %g", got, want)
	}
}

// A first guess that is far too short costs a second try, and no accuracy.
func TestSearchSolvesRowsAsAllColumnsDo(t *testing.T) {
	const n = 500
	line := dualtest.Line{X: dualtest.Steps(100, 5), Y: dualtest.Steps(n, 1), Screened: true}
	p := line.Problem(row.Entropic{}, 10)
	var widest atomic.Int64
	lone := truncate.LoneRows{Costs: line, Columns: dualtest.At(p, 0.01).Columns, Penalty: p.Penalty}
	lone.Solve = func(r *row.Solver, i int, cost []float64, columns row.Side) (own row.Point) {
		r.Load(cost, columns, 0, 1e-12)
		r.Solve(&own, p.Row(i, 1e-9))
		widest.Store(max(widest.Load(), int64(len(cost))))
		return own
	}
	want, err := lone.Run(t.Context(), "")
	fixture.Check(t, err)
	widest.Store(0)
	lone.Search = truncate.NewSearch(line, p.Penalty, lone.Columns, 1e-12, 1e-3, func(int) float64 { return 10 })
	lone.Guess = func(_ *truncate.Search, first, end int) (reaches []float64) {
		for range end - first {
			reaches = append(reaches, 150)
		}
		return reaches
	}
	got, err := lone.Run(t.Context(), "")
	fixture.Check(t, err)
	for i := range want {
		if !(math.Abs(got[i].Smoothing/want[i].Smoothing-1) < 1e-6) || widest.Load() > n/4 {
			t.Fatalf("row %d is %v, not %v, from up to %d columns", i, got[i], want[i], widest.Load())
		}
	}
}
