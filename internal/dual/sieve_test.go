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

func (l line) Pick(_, columns []int) costs.Tiled { return line{x: l.x, y: rows.Pick(l.y, columns)} }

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
