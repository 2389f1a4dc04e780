package dual

import (
	"math"
	"slices"
	"testing"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// line has squared distances between numbers, and counts those that it gives by tiles.
type line struct {
	costs.Tiled
	x, y  []float64
	count *int
}

func (l line) Dims() (rows, columns int) { return len(l.x), len(l.y) }

func (l line) Rows(dst []float64, first int) {
	for k := range dst {
		d := l.x[first+k/len(l.y)] - l.y[k%len(l.y)]
		dst[k] = d * d
	}
}

func (l line) Tiles(dst []float64, first int, tiles []int32, width int) {
	some := line{x: l.x, y: gather(nil, l.y, costs.Columns(nil, tiles, width, len(l.y)))}
	some.Rows(dst, first)
	*l.count += len(dst)
}

// Whatever happens to the potentials between sweeps, one with a sieve finds what one without does.
func TestSieveFindsEntriesThatItHadSkipped(t *testing.T) {
	const n = 230 // one band, so that counting does not race
	var x []float64
	for _, i := range rows.All(n) {
		x = append(x, float64(i))
	}
	source, weights := line{x: x, y: x, count: new(int)}, slices.Repeat([]float64{1.0 / n}, n)
	for _, penalty := range []Penalty{Entropic{}, Quadratic{}} {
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
