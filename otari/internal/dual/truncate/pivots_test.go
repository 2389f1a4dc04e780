package truncate

import (
	"testing"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari/internal/dual/dualtest"
)

// Reaches that slope steeply, as potentials do, must not blunt the bound.
func TestPivotsBoundMarginsClosely(t *testing.T) {
	const n, shift = 230, 1000
	m := &margins{Tiling: Tiling{12, costs.TileUnit}, rowReach: make([]float64, n), columnReach: dualtest.Steps(n, 2*shift)}
	line := dualtest.Line{X: dualtest.Steps(n, 1), Y: dualtest.Steps(n+shift, 1)[shift:]}
	reach := func(i int) float64 { return shift*shift - 2*shift*float64(i) } // Each excess is (i − j)².
	fixture.Check(t, newPivots(m, line).bound(t.Context(), 1, func(i int, _, _ []float64) float64 { return reach(i) }))
	for block, bounds := range m.bounds {
		first, end := m.rowsOf(block)
		for tile, margin := range bounds {
			gap := float64(max(tile*m.Width-(end-1), first-(min((tile+1)*m.Width, n)-1), 0))
			if loss := gap*gap - float64(margin); !(loss >= 0 && loss < 2*(6+8)*(6+8)) {
				t.Errorf("block %d, tile %d: got the margin %g for %g", block, tile, margin, gap*gap)
			}
		}
	}
}
