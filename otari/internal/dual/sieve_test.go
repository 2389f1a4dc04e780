package dual

import (
	"math"
	"slices"
	"testing"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// line has squared distances between numbers, and counts those that it gives by tiles.
type line struct {
	costs.Tiled
	x, y   []float64
	count  *int
	screen *kernel.Screen // or nil
}

func (l line) Dims() (rows, columns int) { return len(l.x), len(l.y) }

func (l line) Rows(dst []float64, first int) {
	for k := range dst {
		d := l.x[first+k/len(l.y)] - l.y[k%len(l.y)]
		dst[k] = d * d
	}
}

func (l line) Tiles(dst []float64, first int, tiles []int32, width int) {
	l.Chosen(dst, first, costs.Columns(nil, tiles, width, len(l.y)))
}

func (l line) Chosen(dst []float64, first int, columns []int32) {
	some := line{x: l.x}
	for _, j := range columns {
		some.y = append(some.y, l.y[j])
	}
	some.Rows(dst, first)
	*l.count += len(dst)
}

func (l line) Pick(someRows, someColumns []int) costs.Tiled {
	picked := line{x: l.x, y: l.y, count: new(int)}
	if someRows != nil {
		picked.x = rows.Pick(l.x, someRows)
	}
	if someColumns != nil {
		picked.y = rows.Pick(l.y, someColumns)
	}
	return picked
}

func (l line) Flip() costs.Tiled { return line{x: l.y, y: l.x} }

func (l line) Pivots(run int) (pivots []int, radii []float64) {
	for j, y := range l.y {
		if j%run == 0 {
			pivots = append(pivots, min(j+run/2, len(l.y)-1))
		}
		d := y - l.y[pivots[j/run]]
		radii = append(radii, d*d)
	}
	return pivots, radii
}

func (l line) Screen(reaches []float64) costs.Screen {
	if l.screen == nil {
		return nil
	}
	prepared := l.screen.Reaches(func(j int) float64 { return reaches[j] })
	return func(marks *kernel.Marks, first int, own []float64) {
		l.screen.Mark(marks, 0, l.x[first:], own, prepared)
	}
}

// Whatever happens to the potentials between sweeps, one with a sieve finds what one without does.
func TestSieveFindsEntriesThatItHadSkipped(t *testing.T) {
	const n = 230 // one band, so that counting does not race
	var x []float64
	for _, i := range rows.All(n) {
		x = append(x, float64(i))
	}
	source, weights := line{x: x, y: x, count: new(int)}, slices.Repeat([]float64{1.0 / n}, n)
	for k, penalty := range []Penalty{Entropic{}, Quadratic{}, Entropic{}, Quadratic{}} {
		if k == 2 {
			source.screen = kernel.NewScreen(x, 1, 1)
		}
		p := Problem{Costs: costs.Stream(source), RowWeights: weights, ColumnWeights: weights, Penalty: penalty, RowPerplexities: slices.Repeat([]float64{3}, n), Tolerance: 1e-4}
		dense := newSolver(p, Center{})
		p.Tiling = Tiling{12, costs.TileUnit}
		sieved := newSolver(p, Center{})
		sieved.grid = 1.0 / 1024
		got, want := sieved.newState(), dense.newState()
		for step, change := range []func(columns Side){
			func(Side) {},
			func(Side) { *source.count = 0 },
			func(columns Side) { columns.Fine[n-1] += 3e4 }, // It now draws far rows.
			func(columns Side) {
				for j := range 100 { // The rows there have to look far afield.
					columns.Fine[j] -= 1e5
				}
			},
		} {
			for _, at := range []*state{got, want} {
				at.columns.Floor, at.columns.Smoothing = 0.5/penalty.width(1.0/n), slices.Repeat([]float64{0.5 / penalty.width(1.0/n)}, n)
				change(at.columns)
			}
			fixture.Check(t, sieved.finalSweep(t.Context(), got))
			fixture.Check(t, dense.finalSweep(t.Context(), want))
			if step == 1 && (*source.count == 0 || *source.count > n*n/3) {
				t.Errorf("%T: %d of %d costs were read again", penalty, *source.count, n*n)
			}
			for j, sums := range want.columnSums {
				if !(math.Abs(got.columnSums[j].Mass-sums.Mass) < 1e-4*max(sums.Mass, 1.0/n)) {
					t.Fatalf("%T: column %d has the mass %g, not %g", penalty, j, got.columnSums[j].Mass, sums.Mass)
				}
			}
		}
	}
}

// Reaches that slope steeply, as potentials do, must not blunt the bound.
func TestPivotsBoundMarginsClosely(t *testing.T) {
	const n, shift = 230, 1000
	v := &sieve{Tiling: Tiling{12, costs.TileUnit}, rowReach: make([]float64, n)}
	var l line
	for i := range n {
		l.x, l.y = append(l.x, float64(i)), append(l.y, float64(i+shift))
		v.columnReach = append(v.columnReach, 2*shift*float64(i))
	}
	v.source = l
	reach := func(i int) float64 { return shift*shift - 2*shift*float64(i) } // Each excess is (i − j)².
	fixture.Check(t, newPivots(v).bound(t.Context(), 1, func(i int, _, _ []float64) float64 { return reach(i) }))
	for block, margins := range v.margins {
		first, end := v.rowsOf(block)
		for tile, margin := range margins {
			gap := float64(max(tile*v.Width-(end-1), first-(min((tile+1)*v.Width, n)-1), 0))
			if loss := gap*gap - float64(margin); !(loss >= 0 && loss < 2*(6+8)*(6+8)) {
				t.Errorf("block %d, tile %d: got the margin %g for %g", block, tile, margin, gap*gap)
			}
		}
	}
}

// The first guess leaves rows fewer columns than their perplexity.
func TestSieveWidensAWindowThatIsTooSmall(t *testing.T) {
	const n, perplexity = 230, 40
	var x []float64
	for i := range n {
		x = append(x, float64(i))
	}
	weights := slices.Repeat([]float64{1.0 / n}, n)
	for _, screen := range []*kernel.Screen{nil, kernel.NewScreen(x, 1, 1)} {
		s := newSolver(Problem{
			Costs: costs.Stream(line{x: x, y: x, count: new(int), screen: screen}), Tiling: Tiling{6, costs.TileUnit}, RowWeights: weights, ColumnWeights: weights,
			Penalty: Quadratic{}, RowPerplexities: slices.Repeat([]float64{perplexity}, n), Tolerance: 1e-4,
		}, Center{})
		s.grid = 1.0 / 1024
		at := s.newState()
		at.columns.Floor, at.columns.Smoothing = n, slices.Repeat([]float64{n}, n)
		fixture.Check(t, s.roughSweep(t.Context(), at, 1e-3))
		for i, sums := range at.rowSums {
			if got := s.perplexity(sums.mass, sums.penalty); !(math.Abs(got/perplexity-1) < 0.01) {
				t.Fatalf("row %d has the perplexity %g", i, got)
			}
		}
	}
}

// Rounding in a rough sweep adds to the total mass, which no step can change.
func TestGradientIgnoresTheTotalMass(t *testing.T) {
	s := &solver{Problem: Problem{ColumnWeights: []float64{0.25, 0.75}}}
	at := &state{columnMasses: s.ColumnWeights, columnSums: []kernel.Totals{{Mass: 0.5}, {Mass: 1}}}
	if got, want := s.gradient(at), []pair{{Potential: -0.125}, {Potential: 0.125}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// To a remote row, all columns but a few look alike. Each gets under a billionth of its mass, but together they count.
func TestLateRoughSweepKeepsARemoteRowsTail(t *testing.T) {
	const near, n = 32, 20000
	far := math.Sqrt(23)
	l := line{x: []float64{0, far, far}, count: new(int)}
	for j := range n {
		if l.y = append(l.y, far+1e-7*float64(j)); j < near {
			l.y[j] = math.Sqrt(float64(j))
		}
	}
	l.screen = kernel.NewScreen(l.y, 1, 1)
	s := newSolver(Problem{
		Costs: costs.Stream(l), Tiling: Tiling{1, costs.TileUnit}, Penalty: Entropic{}, Tolerance: 1e-4, RowPerplexities: slices.Repeat([]float64{3}, len(l.x)),
		RowWeights: slices.Repeat([]float64{1 / float64(len(l.x))}, len(l.x)), ColumnWeights: slices.Repeat([]float64{1.0 / n}, n),
	}, Center{})
	s.grid = 1.0 / 1024
	at := s.newState()
	at.columns.Floor, at.columns.Smoothing = 1e-4, slices.Repeat([]float64{1e-4}, n)
	fixture.Check(t, s.finalSweep(t.Context(), at))
	want := at.columnSums[0].Mass
	fixture.Check(t, s.roughSweep(t.Context(), at, 1e-5))
	if got := at.columnSums[0].Mass; !(math.Abs(got/want-1) < 2e-5) {
		t.Errorf("the nearest column has the mass %g, not %g", got, want)
	}
}

// The interior-point method starts from the means of all the costs.
func TestASampledCenterIsCompleted(t *testing.T) {
	const n = 230
	x := fixture.Points(fixture.Gaussian, 1, 1, n).RawRowView(0)
	table, weights := costs.Stream(line{x: x, y: x}), slices.Repeat([]float64{1.0 / n}, n)
	p := Problem{Costs: table, Transposed: table, RowWeights: weights, ColumnWeights: weights, Penalty: Entropic{}, RowPerplexities: slices.Repeat([]float64{3}, n), Tolerance: 1e-4, MaxIterations: 100}
	center, err := sampleCenter(t.Context(), p)
	fixture.Check(t, err)
	if start, err := newSolver(p, center).newInterior(t.Context()); start == nil || err != nil {
		t.Errorf("got no start, and the error %v", err)
	}
}
