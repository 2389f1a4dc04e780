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

// Parts returns the share of the fitted points in which each feature was missing, or nil.
func (g Gaps) Parts(fitted points.Set, coding space.Coding) (parts []float64) {
	if fitted.Filled != nil {
		return space.Gaps(fitted.Observed(), fitted.Shares, coding.Categories())
	}
	for _, count := range g.Counts { // Earlier releases did not mark them.
		parts = append(parts, float64(count)/float64(fitted.Len()))
	}
	return parts
}

// Code returns the coding of two sides, and fills their gaps in place. A feature that is
// mostly missing on a side is not compared: filled, it would pass for a shift. Without
// categories, imputation or lacking columns there is nothing to do, and all results are nil.
func Code(source, target *points.Set, categories []int, impute bool) (coding space.Coding, sourceGaps, targetGaps Gaps) {
	if len(categories)+len(source.Lacking)+len(target.Lacking) == 0 && !impute {
		return nil, Gaps{}, Gaps{}
	}
	x, y := space.Cloud{Points: source.Matrix, Shares: source.Shares}, space.Cloud{Points: target.Matrix, Shares: target.Shares}
	var uncompared []int
	measure := func(own, other space.Cloud, lacking []int) Gaps {
		uncompared = append(uncompared, rows.Where(space.Gaps(own.Points, own.Shares, categories), func(part float64) bool { return part > 0.5+1e-9 })...)
		gaps := Gaps{Fills: space.Fills(own, other, categories)}
		for _, count := range space.Gaps(own.Points, slices.Repeat([]float64{1}, len(own.Shares)), categories) {
			gaps.Counts = append(gaps.Counts, int(count))
		}
		for _, k := range lacking {
			gaps.Counts[k] = 0
		}
		return gaps
	}
	sourceGaps, targetGaps = measure(x, y, source.Lacking), measure(y, x, target.Lacking)
	sourceGaps.Fill(source)
	targetGaps.Fill(target)
	coding = space.NewCoding(x, y, categories, uncompared)
	if len(coding.Uncompared()) == source.Dim() {
		coding = space.NewCoding(x, y, categories, slices.Concat(source.Lacking, target.Lacking)) // What little there is has to do.
	}
	return coding, sourceGaps, targetGaps
}
