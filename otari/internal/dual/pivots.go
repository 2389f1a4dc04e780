package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/internal/parallel"
)

// pivots bound a sieve's margins. A block of rows has a pivot p, and a tile of columns a pivot q.
// For any of their entries,
//
//	C(i, j) ≥ (C(i, q) − radius of i) + (C(p, j) − radius of j) − C(p, q).
//
// Each bracket has a least value less its points' reaches, and the three terms bound the margin.
// That takes the height plus the width in costs, where measuring it takes their product.
type pivots struct {
	*sieve
	columns      []int // by tile
	toColumns    costs.Source
	fromRows     costs.Tiled // has a row for each block
	rowRadii     []float64
	columnBounds []float64 // reach plus radius

	// These are scratch space. A copy made before any use serves another goroutine.
	cost, spare, least []float64
}

// pivotError is the part of a term by which rounding may have raised the bound.
const pivotError = 1e-9

func beyond(reach, radius float64) float64 {
	return reach + radius + pivotError*(math.Abs(reach)+radius)
}

func newPivots(v *sieve) *pivots {
	rows, rowRadii := v.source.Flip().Pivots(v.Height)
	columns, bounds := v.source.Pivots(v.Width)
	for j, radius := range bounds {
		bounds[j] = beyond(v.columnReach[j], radius)
	}
	return &pivots{sieve: v, columns: columns, toColumns: v.source.Pick(nil, columns), fromRows: v.source.Pick(rows, nil), rowRadii: rowRadii, columnBounds: bounds}
}

// reachGuess returns a row's reach, given its costs to the columns' pivots and as much scratch space.
type reachGuess func(i int, cost, scratch []float64) float64

// bound sets the rows' reaches and all margins.
func (p *pivots) bound(ctx context.Context, workers int, guess reachGuess) error {
	p.margins = make([][]float32, p.blocks())
	copies, all := slices.Repeat([]pivots{*p}, workers), p.allTiles()
	// Several blocks go together, since reading all the columns for one takes longer than its costs.
	return parallel.For(ctx, workers, (p.blocks()+GroupHeight-1)/GroupHeight, func(worker, group int) {
		w, first, end := &copies[worker], group*GroupHeight, min((group+1)*GroupHeight, p.blocks())
		w.least = resize(w.least, (end-first)*p.tiles())
		for block := first; block < end; block++ {
			w.rowTerms(w.least[(block-first)*p.tiles():][:p.tiles()], block, guess)
			p.margins[block] = pages.Make[float32](p.tiles())
		}
		for tiles := range slices.Chunk(all, max(cachedColumns/p.Width, 1)) {
			w.addColumnTerms(first, end, tiles)
		}
	})
}

// rowTerms sets the least of a block's first brackets, for each tile.
func (p *pivots) rowTerms(least []float64, block int, guess reachGuess) {
	for t := range least {
		least[t] = math.Inf(1)
	}
	p.spare = resize(p.spare, len(least))
	for first, end := p.rowsOf(block); first < end; first += GroupHeight {
		p.cost = resize(p.cost, min(GroupHeight, end-first)*len(least))
		p.toColumns.Rows(p.cost, first)
		for k := range len(p.cost) / len(least) {
			i, cost := first+k, p.cost[k*len(least):][:len(least)]
			p.rowReach[i] = guess(i, cost, p.spare)
			kernel.Lower(least, cost, beyond(p.rowReach[i], p.rowRadii[i]))
		}
	}
}

// addColumnTerms completes the margins of blocks [first, end) for a run of tiles.
func (p *pivots) addColumnTerms(first, end int, tiles []int32) {
	start := int(tiles[0]) * p.Width
	bounds := p.columnBounds[start:min(start+len(tiles)*p.Width, len(p.columnBounds))]
	p.cost = resize(p.cost, (end-first)*len(bounds))
	p.fromRows.Tiles(p.cost, first, tiles, p.Width)
	for b := range end - first {
		cost := p.cost[b*len(bounds):][:len(bounds)]
		for k, tile := range tiles {
			row, column, between := p.least[b*p.tiles()+int(tile)], math.Inf(1), cost[p.columns[tile]-start]
			for j := k * p.Width; j < min((k+1)*p.Width, len(cost)); j++ {
				column = min(column, cost[j]-bounds[j])
			}
			p.margins[first+b][tile] = roundDown(row + column - between - pivotError*(math.Abs(row)+math.Abs(column)+math.Abs(between)))
		}
	}
}
