package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// In a large problem most entries are negligible, and a sieve proves which without computing them.
//
// An entry is negligible if its cost exceeds the reach of its row plus that of its column, where
// a reach is a potential less the smoothing times the negligible level. For each block of rows and
// tile of columns, the sieve holds a lower bound on that excess, the margin. As the reaches move,
// a margin falls by the most that any of its rows' and any of its columns' have risen. A tile whose
// margin is gone is looked at, which measures the margin afresh. The first margins are bounds from pivots.
// Where the costs have a screen, that does the looking, and only the columns that it marks are computed.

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
	crowdAt []float64   // the floor at which the screen last marked too much of each block's tiles
	// The margins hold for these reaches.
	rowReach, columnReach []float64

	// For the sweep under way:
	level  float64      // the negligible one
	wide   float64      // a smoothing beyond which a row reaches deeper
	depth  float64      // by how many levels
	rises  []float64    // by tile
	screen costs.Screen // or nil
}

func (v *sieve) blocks() int { return (len(v.rowReach) + v.Height - 1) / v.Height }
func (v *sieve) tiles() int  { return (len(v.columnReach) + v.Width - 1) / v.Width }

func (v *sieve) rowsOf(block int) (first, end int) {
	return block * v.Height, min((block+1)*v.Height, len(v.rowReach))
}

// rise returns how far a reach exceeds an old one, with room for rounding.
func rise(reach, old float64) float64 {
	if reach == old {
		return 0
	}
	return (reach - old) + 1e-15*(math.Abs(old)+math.Abs(reach))
}

// largestRise is rise for several reaches. There may be more old ones.
func largestRise(reaches, old []float64) float64 {
	largest := math.Inf(-1)
	for k, reach := range reaches {
		largest = max(largest, rise(reach, old[k]))
	}
	return largest
}

// moveColumns begins a sweep.
func (v *sieve) moveColumns(columns Side, level float64) {
	v.level, v.rises = level, slices.Repeat([]float64{math.Inf(-1)}, v.tiles())
	for j, old := range v.columnReach {
		v.columnReach[j] = columns.at(j).reach(level)
		v.rises[j/v.Width] = max(v.rises[j/v.Width], rise(v.columnReach[j], old))
	}
	v.screen = v.source.Screen(v.columnReach)
}

// reach returns that of a row.
func (v *sieve) reach(row point) float64 {
	return row.reach(v.level) + v.depth*max(row.smoothing-v.wide, 0)
}

// reaches appends those of rows [first, end), each raised by so many of its ε.
func (v *sieve) reaches(dst []float64, at *state, first, end int, slack float64) []float64 {
	for i := first; i < end; i++ {
		dst = append(dst, v.reach(at.rows.at(i))+slack*(at.rows.Smoothing[i]+at.columns.Floor))
	}
	return dst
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
func (v *sieve) settle(block int, reaches []float64) {
	old := v.rowReach[block*v.Height:]
	rise := largestRise(reaches, old)
	for t, margin := range v.margins[block] {
		v.margins[block][t] = roundDown(float64(margin) - v.rises[t] - rise)
	}
	copy(old, reaches)
}

// takeMargins sets the margins of some tiles from their marks, less a rise in the rows' reaches since.
func (v *sieve) takeMargins(block int, tiles []int32, marks *kernel.Marks, rise float64) {
	for k, tile := range tiles {
		v.margins[block][tile] = roundDown(marks.Margin(k, v.Width) - rise)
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

// cachedColumns is how many columns' points stay in cache.
const cachedColumns = 1024

func (v *sieve) allTiles() []int32 {
	tiles := make([]int32, v.tiles())
	for t := range tiles {
		tiles[t] = int32(t)
	}
	return tiles
}

// firstMargins guesses each row's potential, so that the rows of a block have reaches that are
// alike, and sets all margins for those. A screen will measure the ones whose bound is of no use.
func (s *solver) firstMargins(ctx context.Context, at *state) error {
	v := s.sieve
	v.wholeAt, v.crowdAt = make([]float64, v.blocks()), make([]float64, v.blocks())
	clear(v.rises)
	p := newPivots(v)
	side := at.columns.Pick(p.columns)
	err := p.bound(ctx, len(s.workers), func(i int, cost, scratch []float64) float64 {
		least := kernel.Reduce(scratch, cost, side.Coarse, side.Fine, side.Smoothing, 0, s.Penalty.Level(s.RowWeights[i]/s.RowPerplexities[i]/2))
		at.rows.set(i, point{coarse: snap(least, s.grid)})
		return v.reach(at.rows.at(i))
	})
	if err != nil || v.screen != nil {
		return err
	}
	return parallel.For(ctx, len(s.workers), v.blocks(), func(k, block int) {
		w := &s.workers[k].window
		first, end := v.rowsOf(block)
		for part := range slices.Chunk(v.choose(nil, block, 0), max(cachedColumns/v.Width, 1)) {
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
