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
func Code(source, target *points.Set, categories []int, impute bool) (coding space.Coding, gaps [2]Gaps) {
	if len(categories)+len(source.Lacking)+len(target.Lacking) == 0 && !impute {
		return nil, gaps
	}
	x := space.Cloud{Points: source.Matrix, Shares: source.Shares}
	y := space.Cloud{Points: target.Matrix, Shares: target.Shares}
	var uncompared []int
	measure := func(own, other space.Cloud, lacking []int) Gaps {
		most := func(part float64) bool { return part > 0.5+1e-9 }
		uncompared = append(uncompared, rows.Where(space.Gaps(own.Points, own.Shares, categories), most)...)
		gaps := Gaps{Fills: space.Fills(own, other, categories)}
		for _, count := range space.Gaps(own.Points, slices.Repeat([]float64{1}, len(own.Shares)), categories) {
			gaps.Counts = append(gaps.Counts, int(count))
		}
		for _, k := range lacking {
			gaps.Counts[k] = 0
		}
		return gaps
	}
	gaps = [2]Gaps{measure(x, y, source.Lacking), measure(y, x, target.Lacking)}
	for side, p := range []*points.Set{source, target} {
		gaps[side].Fill(p)
		fillByDomain(p, categories)
	}
	coding = space.NewCoding(x, y, categories, uncompared)
	if len(coding.Uncompared()) == source.Dim() { // What little there is has to do.
		coding = space.NewCoding(x, y, categories, slices.Concat(source.Lacking, target.Lacking))
	}
	return coding, gaps
}

// fillByDomain gives each filled number the mean of its own domain. That of the whole side may lie between them all.
func fillByDomain(p *points.Set, categories []int) {
	if p.Domains == nil || p.Filled == nil {
		return
	}
	members := map[int][]int{}
	for i, domain := range p.Domains {
		members[domain] = append(members[domain], i)
	}
	whole := space.Cloud{Points: p.Observed(), Shares: p.Shares}
	for _, own := range members {
		part := space.Cloud{Points: rows.Take(whole.Points, own), Shares: rows.Pick(whole.Shares, own)}
		space.Fill(part.Points, space.Fills(part, whole, categories))
		for at, i := range own {
			p.Matrix.SetRow(i, part.Points.RawRowView(at))
		}
	}
}
