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

// In a large problem most entries are negligible, and a sieve proves which without computing them.
//
// An entry is negligible if its cost exceeds the reach of its row plus that of its column, where
// a reach is a potential less the smoothing times the negligible level. For each block of rows and
// tile of columns, the sieve holds a lower bound on that excess, the margin. As the reaches move,
// a margin falls by the most that any of its rows' and any of its columns' have risen. A tile whose
// margin is gone is computed, which measures the margin afresh. So only the first pass reads all costs.

// Tiling is the size of a sieve's blocks of rows and tiles of columns. The zero value is no sieve.
type Tiling struct{ Height, Width int }

// NewTiling returns the finest whose margins fit a budget of bytes, or the least that is worth having.
func NewTiling(rows, columns int, budget int64) Tiling {
	const height, least = 48, 16 << 20
	t := Tiling{height, costs.TileUnit}
	for 4*float64(rows/t.Height)*float64(columns/t.Width) > float64(max(budget, least)) {
		if 3*t.Width > t.Height {
			t.Height *= 2
		} else {
			t.Width *= 2
		}
	}
	return t
}

type sieve struct {
	Tiling
	source  costs.Tiled
	margins [][]float32 // by block and tile; nil until they are measured
	wholeAt []float64   // the floor at which each block was last swept against all tiles
	// The margins hold for these reaches.
	rowReach, columnReach []float64

	// For the sweep under way:
	level float64   // the negligible one
	rises []float64 // by tile
}

func (v *sieve) blocks() int { return (len(v.rowReach) + v.Height - 1) / v.Height }
func (v *sieve) tiles() int  { return (len(v.columnReach) + v.Width - 1) / v.Width }

func (v *sieve) rowsOf(block int) (first, end int) {
	return block * v.Height, min((block+1)*v.Height, len(v.rowReach))
}

// rise returns how far the reach of a side's point k exceeds an old one, with room for rounding.
func (v *sieve) rise(s Side, k int, old float64) float64 {
	return (v.reach(s, k) - old) + 1e-15*(math.Abs(old)+math.Abs(s.Coarse[k]))
}

func (v *sieve) reach(s Side, k int) float64 { return s.Coarse[k] + s.Fine[k] - v.level*s.Smoothing[k] }

// moveColumns begins a sweep.
func (v *sieve) moveColumns(columns Side, level float64) {
	v.level, v.rises = level, slices.Repeat([]float64{math.Inf(-1)}, v.tiles())
	for j, old := range v.columnReach {
		v.rises[j/v.Width], v.columnReach[j] = max(v.rises[j/v.Width], v.rise(columns, j, old)), v.reach(columns, j)
	}
}

// rowsRise returns the largest rise in a block's reaches.
func (v *sieve) rowsRise(rows Side, block int) float64 {
	rise := math.Inf(-1)
	for i, end := v.rowsOf(block); i < end; i++ {
		rise = max(rise, v.rise(rows, i, v.rowReach[i]))
	}
	return rise
}

// choose appends the tiles whose margins are gone if a block's reaches rise by so much, and
// at least the nearest.
func (v *sieve) choose(tiles []int32, block int, rise float64) []int32 {
	nearest, least := 0, math.Inf(1)
	for t, margin := range v.margins[block] {
		left := float64(margin) - v.rises[t]
		if !(left > rise) {
			tiles = append(tiles, int32(t))
		} else if left < least {
			nearest, least = t, left
		}
	}
	if len(tiles) == 0 {
		return append(tiles, int32(nearest))
	}
	return tiles
}

// settle moves a block's margins to its rows' new reaches.
func (v *sieve) settle(rows Side, block int) {
	rise := v.rowsRise(rows, block)
	for t, margin := range v.margins[block] {
		v.margins[block][t] = roundDown(float64(margin) - v.rises[t] - rise)
	}
	for i, end := v.rowsOf(block); i < end; i++ {
		v.rowReach[i] = v.reach(rows, i)
	}
}

// setMargins takes the least cost less reach in each column of some tiles.
func (v *sieve) setMargins(block int, tiles []int32, least []float64) {
	for k, tile := range tiles {
		margin, reaches := math.Inf(1), v.columnReach[int(tile)*v.Width:]
		for j, excess := range least[k*v.Width : min((k+1)*v.Width, len(least))] {
			if excess -= reaches[j]; excess < margin {
				margin = excess
			}
		}
		v.margins[block][tile] = roundDown(margin)
	}
}

func roundDown(x float64) float32 {
	if x > math.MaxFloat32 {
		return math.MaxFloat32
	}
	return float32(x - 2e-7*math.Abs(x) - 1e-38)
}

// measureMargins sets all margins, in runs of tiles that stay in cache. It first guesses each
// row's potential from a few tiles, so that the rows of a block have reaches that are alike.
func (s *solver) measureMargins(ctx context.Context, at *state) error {
	const run, thinning = 1024, 16
	v, tiles := s.sieve, make([]int32, s.sieve.tiles())
	var some []int32
	for t := range tiles {
		if tiles[t] = int32(t); t%thinning == 0 {
			some = append(some, int32(t))
		}
	}
	v.margins, v.wholeAt = make([][]float32, v.blocks()), make([]float64, v.blocks())
	return parallel.For(ctx, len(s.workers), v.blocks(), func(k, block int) {
		w := &s.workers[k].window
		first, end := v.rowsOf(block)
		least := slices.Repeat([]float64{math.Inf(1)}, end-first)
		for part := range slices.Chunk(some, max(run/v.Width, 1)) {
			w.open(v, part, at.columns)
			w.each(v, first, end, func(i int, cost []float64) {
				least[i-first] = min(least[i-first], kernel.Reduce(w.least, cost, w.Coarse, w.Fine, w.Smoothing, 0, s.Penalty.Level(s.RowWeights[i]/s.RowPerplexities[i])))
			})
		}
		for i := first; i < end; i++ {
			at.rows.set(i, point{coarse: snap(least[i-first], s.grid)})
			v.rowReach[i] = v.reach(at.rows, i)
		}
		v.margins[block] = pages.Make[float32](len(tiles))
		for part := range slices.Chunk(tiles, max(run/v.Width, 1)) {
			w.setTiles(v, part)
			w.each(v, first, end, func(i int, cost []float64) { kernel.Lower(w.least, cost, v.rowReach[i]) })
			v.setMargins(block, part, w.least)
		}
	})
}

// occupied returns each block's tiles whose margins the last sweep left at 0 or less.
func (v *sieve) occupied() (tiles [][]int32) {
	clear(v.rises)
	for block := range v.blocks() {
		tiles = append(tiles, slices.Clone(v.choose(nil, block, 0)))
	}
	return tiles
}
