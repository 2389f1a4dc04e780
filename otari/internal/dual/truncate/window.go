package truncate

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Window is the columns that a run of rows is visited against. It is the scratch space of one
// goroutine, and its zero value is ready for use.
type Window struct {
	side    row.Side
	columns []int32 // their numbers in the problem

	tiles        []int32
	least, cost  []float64
	marks, again kernel.Marks
}

// cramped reports whether so few columns may drive a row's smoothing without bound.
func cramped(columns int, perplexities ...float64) bool {
	return columns == 0 || float64(columns) < tuning.Cramped*slices.Max(perplexities)
}

func allColumns(dst []int32, count int) []int32 { return costs.Columns(dst, []int32{0}, count, count) }

// setTiles makes a window of some tiles.
func (w *Window) setTiles(m *margins, tiles []int32) {
	w.tiles, w.columns = append(w.tiles[:0], tiles...), costs.Columns(w.columns[:0], tiles, m.Width, len(m.columnReach))
	w.least = rows.Resize(w.least, len(w.columns))
	for k := range w.least {
		w.least[k] = math.Inf(1)
	}
}

// open shows the window's columns to a visitor.
func (w *Window) open(v Visitor, all row.Side) {
	w.side.Gather(all, w.columns)
	v.Open(w.side, w.columns)
}

// each computes the costs to the window's tiles, a few rows at a time.
func (w *Window) each(source costs.Tiled, m *margins, first, end int, visit func(i int, cost []float64)) {
	length := len(w.columns)
	for height := max(tuning.CachedCosts/length/tuning.GroupRows, 2) * tuning.GroupRows; first < end; first += height {
		w.cost = rows.Resize(w.cost, min(height, end-first)*length)
		if length == len(m.columnReach) {
			source.Rows(w.cost, first)
		} else {
			source.Tiles(w.cost, first, w.tiles, m.Width)
		}
		for k := range len(w.cost) / length {
			visit(first+k, w.cost[k*length:][:length:length])
		}
	}
}
