package truncate

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// pivots bound the margins. A block of rows has a pivot p, and a tile of columns a pivot q.
// For any of their entries,
//
//	C(i, j) ≥ (C(i, q) − radius of i) + (C(p, j) − radius of j) − C(p, q).
//
// Each bracket has a least value less its points' reaches, and the three terms bound the margin.
// That takes the height plus the width in costs, where measuring it takes their product.
type pivots struct {
	margins      *margins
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

func newPivots(m *margins, source costs.Tiled) *pivots {
	blockPivots, rowRadii := source.Flip().Pivots(m.Height)
	columns, bounds := source.Pivots(m.Width)
	for j, radius := range bounds {
		bounds[j] = beyond(m.columnReach[j], radius)
	}
	return &pivots{margins: m, columns: columns, toColumns: source.Pick(nil, columns), fromRows: source.Pick(blockPivots, nil), rowRadii: rowRadii, columnBounds: bounds}
}

// reachGuess returns a row's reach, given its costs to the columns' pivots and as much scratch space.
type reachGuess func(i int, cost, scratch []float64) float64

// bound sets the rows' reaches and all margins.
func (p *pivots) bound(ctx context.Context, workers int, guess reachGuess) error {
	p.margins.bounds = make([][]float32, p.margins.blocks())
	copies, all := slices.Repeat([]pivots{*p}, workers), make([]int32, p.margins.tiles())
	for t := range all {
		all[t] = int32(t)
	}
	// Several blocks go together, since reading all the columns for one takes longer than its costs.
	return parallel.For(ctx, workers, (p.margins.blocks()+tuning.GroupRows-1)/tuning.GroupRows, func(worker, group int) {
		w, first, end := &copies[worker], group*tuning.GroupRows, min((group+1)*tuning.GroupRows, p.margins.blocks())
		w.least = rows.Resize(w.least, (end-first)*p.margins.tiles())
		for block := first; block < end; block++ {
			w.rowTerms(w.least[(block-first)*p.margins.tiles():][:p.margins.tiles()], block, guess)
			p.margins.bounds[block] = pages.Make[float32](p.margins.tiles())
		}
		for _, tiles := range p.margins.cachedRuns(all) {
			w.addColumnTerms(first, end, tiles)
		}
	})
}

// rowTerms sets the least of a block's first brackets, for each tile.
func (p *pivots) rowTerms(least []float64, block int, guess reachGuess) {
	for t := range least {
		least[t] = math.Inf(1)
	}
	p.spare = rows.Resize(p.spare, len(least))
	for first, end := p.margins.rowsOf(block); first < end; first += tuning.GroupRows {
		p.cost = rows.Resize(p.cost, min(tuning.GroupRows, end-first)*len(least))
		p.toColumns.Rows(p.cost, first)
		for k := range len(p.cost) / len(least) {
			i, cost := first+k, p.cost[k*len(least):][:len(least)]
			p.margins.rowReach[i] = guess(i, cost, p.spare)
			kernel.Lower(least, cost, beyond(p.margins.rowReach[i], p.rowRadii[i]))
		}
	}
}

// addColumnTerms completes the margins of blocks [first, end) for a run of tiles.
func (p *pivots) addColumnTerms(first, end int, tiles []int32) {
	start := int(tiles[0]) * p.margins.Width
	bounds := p.columnBounds[start:min(start+len(tiles)*p.margins.Width, len(p.columnBounds))]
	p.cost = rows.Resize(p.cost, (end-first)*len(bounds))
	p.fromRows.Tiles(p.cost, first, tiles, p.margins.Width)
	for b := range end - first {
		cost := p.cost[b*len(bounds):][:len(bounds)]
		for k, tile := range tiles {
			row, column, between := p.least[b*p.margins.tiles()+int(tile)], math.Inf(1), cost[p.columns[tile]-start]
			for j := k * p.margins.Width; j < min((k+1)*p.margins.Width, len(cost)); j++ {
				column = min(column, cost[j]-bounds[j])
			}
			p.margins.bounds[first+b][tile] = roundDown(row + column - between - pivotError*(math.Abs(row)+math.Abs(column)+math.Abs(between)))
		}
	}
}
