package geometry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/points"
)

// Gaps holds, for each feature of a side, what fills its missing cells and how many it had.
type Gaps struct {
	Fills  []float64
	Counts []int
}

// Fill fills the gaps of some points in place, and marks them.
func (g Gaps) Fill(p *points.Set) {
	cells := p.Matrix.RawMatrix().Data
	if g.Fills == nil || !floats.HasNaN(cells) {
		return
	}
	p.Filled = make([]bool, len(cells))
	for at, value := range cells {
		p.Filled[at] = math.IsNaN(value)
	}
	space.Fill(p.Matrix, g.Fills)
}

// Code returns the coding of two sides, and fills their gaps in place. A feature that is
// mostly missing on a side is not compared: filled, it would pass for a shift. Without
// categories, imputation or lacking columns there is nothing to do, and all results are nil.
func Code(source, target *points.Set, categories []int, impute bool) (coding space.Coding, sourceGaps, targetGaps Gaps) {
	if len(categories)+len(source.Lacking)+len(target.Lacking) == 0 && !impute {
		return nil, Gaps{}, Gaps{}
	}
	var uncompared []int
	measure := func(own, other points.Set) Gaps {
		weighted := own.Weighted()
		mostly := func(gaps int) bool { return 2*gaps > len(weighted) }
		uncompared = append(uncompared, rows.Where(space.Gaps(own.Matrix, weighted, categories), mostly)...)
		counts := space.Gaps(own.Matrix, rows.All(own.Len()), categories)
		for _, k := range own.Lacking {
			counts[k] = 0
		}
		return Gaps{space.Fills(own.Matrix, other.Matrix, categories), counts}
	}
	sourceGaps, targetGaps = measure(*source, *target), measure(*target, *source)
	sourceGaps.Fill(source)
	targetGaps.Fill(target)
	x, y := rows.Take(source.Matrix, source.Weighted()), rows.Take(target.Matrix, target.Weighted())
	coding = space.NewCoding(x, y, categories, uncompared)
	if len(coding.Uncompared()) == source.Dim() {
		coding = space.NewCoding(x, y, categories, slices.Concat(source.Lacking, target.Lacking)) // What little there is has to do.
	}
	return coding, sourceGaps, targetGaps
}
