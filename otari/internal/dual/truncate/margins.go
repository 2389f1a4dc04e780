package truncate

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Tiling is the size of the blocks of rows and the tiles of columns. The zero value is no truncation.
type Tiling struct{ Height, Width int }

// NewTiling returns the finest whose margins fit a budget of bytes, or the least that is worth having.
func NewTiling(rows, columns int, budget int64) Tiling {
	const marginSize = 4
	t := Tiling{tuning.BlockRows, costs.TileUnit}
	for marginSize*float64(rows/t.Height)*float64(columns/t.Width) > float64(max(budget, tuning.MarginBytes)) {
		if tuning.BlockAspect*t.Width > t.Height {
			t.Height *= 2
		} else {
			t.Width *= 2
		}
	}
	return t
}

// margins holds the bound for each block and tile.
type margins struct {
	Tiling
	bounds [][]float32 // by block and tile; nil until they are measured
	// The bounds hold for these reaches.
	rowReach, columnReach []float64
	rises                 []float64 // of the columns' reaches since the last sweep, by tile
}

func (m *margins) blocks() int { return (len(m.rowReach) + m.Height - 1) / m.Height }
func (m *margins) tiles() int  { return (len(m.columnReach) + m.Width - 1) / m.Width }

func (m *margins) rowsOf(block int) (first, end int) {
	return block * m.Height, min((block+1)*m.Height, len(m.rowReach))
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

// moveColumns gives the columns new reaches. Every block must then be settled.
func (m *margins) moveColumns(reach func(j int) float64) {
	m.rises = slices.Repeat([]float64{math.Inf(-1)}, m.tiles())
	for j, old := range m.columnReach {
		m.columnReach[j] = reach(j)
		m.rises[j/m.Width] = max(m.rises[j/m.Width], rise(m.columnReach[j], old))
	}
}

// choose appends the tiles whose margins are gone if a block's reaches rise by so much, and
// at least the nearest.
func (m *margins) choose(tiles []int32, block int, rise float64) []int32 {
	nearest, least := 0, math.Inf(1)
	for t, margin := range m.bounds[block] {
		left := float64(margin) - m.rises[t]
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
func (m *margins) settle(block int, reaches []float64) {
	old := m.rowReach[block*m.Height:]
	rise := largestRise(reaches, old)
	for t, margin := range m.bounds[block] {
		m.bounds[block][t] = roundDown(float64(margin) - m.rises[t] - rise)
	}
	copy(old, reaches)
}

// takeMarks sets the margins of some tiles from their marks, less a rise in the rows' reaches since.
func (m *margins) takeMarks(block int, tiles []int32, marks *kernel.Marks, rise float64) {
	for k, tile := range tiles {
		m.bounds[block][tile] = roundDown(marks.Margin(k, m.Width) - rise)
	}
}

// takeLeast sets the margins of some tiles from the least cost less reach in each of their columns.
func (m *margins) takeLeast(block int, tiles []int32, least []float64) {
	for k, tile := range tiles {
		margin, reaches := math.Inf(1), m.columnReach[int(tile)*m.Width:]
		for j, excess := range least[k*m.Width : min((k+1)*m.Width, len(least))] {
			excess -= reaches[j]
			if excess < margin {
				margin = excess
			}
		}
		m.bounds[block][tile] = roundDown(margin)
	}
}

// cachedRuns cuts some tiles into runs whose points stay in cache.
func (m *margins) cachedRuns(tiles []int32) [][]int32 {
	return slices.Collect(slices.Chunk(tiles, max(tuning.CachedColumns/m.Width, 1)))
}

func roundDown(x float64) float32 {
	if x > math.MaxFloat32 {
		return math.MaxFloat32
	}
	return float32(x - 2e-7*math.Abs(x) - 1e-38)
}
