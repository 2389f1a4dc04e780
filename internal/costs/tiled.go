package costs

import (
	"context"

	"github.com/go-otari/otari/internal/kernel"
)

// TileUnit divides the width of every tile.
const TileUnit = kernel.PanelUnit

// Tiled is a Source of valid costs between points, which can give a part of a row for a part of the work.
type Tiled interface {
	Source
	// Tiles is like Rows, for the columns of some tiles of the given width, in ascending order.
	Tiles(dst []float64, first int, tiles []int32, width int)
	// Chosen is like Rows, for some columns of costs that have a screen.
	Chosen(dst []float64, first int, columns []int32)
	// Screen returns the screen for columns of the given reaches, or nil if these costs have none.
	Screen(reaches []float64) Screen
	// Pick returns the costs of some rows and columns, in the given order. Nil means all.
	Pick(rows, columns []int) Tiled
	// Flip returns the transposed costs.
	Flip() Tiled
	// Order returns an order of the columns in which those in each run of the given length are alike.
	// Once the context is done, any order will do.
	Order(ctx context.Context, run int) []int
	// Pivots returns a column in the midst of each run of the given length, and every column's radius.
	// If row i has the pivot p and column j the pivot q, then C(i, q) + C(p, j) exceeds C(i, j) + C(p, q)
	// by at most their two radii.
	Pivots(run int) (pivots []int, radii []float64)
}

// Screen sets open marks, for rows from first on, where a cost may be below the sum of the reaches
// of its row and its column. It is much faster than computing the costs.
type Screen func(marks *kernel.Marks, first int, reaches []float64)

// AsTiled returns a source as Tiled, or nil if it cannot be.
func AsTiled(source Source) Tiled {
	if maybe, ok := source.(interface{ Tiled() Tiled }); ok {
		return maybe.Tiled()
	}
	return nil
}

// Tiled returns the table's source if it is streamed and Tiled, or else nil.
func (t *Table) Tiled() Tiled {
	tiled, _ := t.source.(Tiled)
	return tiled
}

// Columns appends the columns of some tiles, in a table that has count of them.
func Columns(dst, tiles []int32, width, count int) []int32 {
	for _, tile := range tiles {
		for j := int(tile) * width; j < min(int(tile+1)*width, count); j++ {
			dst = append(dst, int32(j))
		}
	}
	return dst
}
