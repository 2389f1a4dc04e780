package dual

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/phase"
)

// sums are a sweep's totals by column: in float64, or in a few rows of float32.
type sums struct {
	exact []kernel.Totals
	rough [][]float32
}

// window is the columns that a run of rows is swept against, and the sums over that run.
// Without a sieve it is all the columns, and a band's own sums.
type window struct {
	Side
	sums
	// columns gives their numbers in the problem. It is nil if they are all there without a sieve.
	columns []int32

	tiles       []int32
	least, cost []float64
	own         sums // all zero between uses

	marks, again kernel.Marks
}

// cramped reports whether so few columns may drive a row's smoothing without bound.
func cramped(columns int, perplexities ...float64) bool {
	return columns == 0 || float64(columns) < 1.1*slices.Max(perplexities)
}

// setTiles makes a window of some tiles, but leaves its variables as they are.
func (w *window) setTiles(v *sieve, tiles []int32) {
	w.tiles, w.columns = append(w.tiles[:0], tiles...), costs.Columns(w.columns[:0], tiles, v.Width, len(v.columnReach))
	w.least = resize(w.least, len(w.columns))
	for k := range w.least {
		w.least[k] = math.Inf(1)
	}
}

func (w *window) open(v *sieve, tiles []int32, all Side) {
	w.setTiles(v, tiles)
	w.gather(all, w.columns)
}

// mark screens some rows against some tiles.
func (w *window) mark(v *sieve, marks *kernel.Marks, tiles []int32, first int, reaches []float64) {
	marks.Open(len(reaches), tiles, v.Width, len(v.columnReach))
	v.screen(marks, first, reaches)
}

func resize[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }

// each computes the window's costs, a few rows at a time.
func (w *window) each(v *sieve, first, end int, visit func(i int, cost []float64)) {
	const cached = 1 << 16
	length := len(w.columns)
	for height := max(cached/length/6, 2) * 6; first < end; first += height {
		w.cost = resize(w.cost, min(height, end-first)*length)
		if length == len(v.columnReach) {
			v.source.Rows(w.cost, first)
		} else {
			v.source.Tiles(w.cost, first, w.tiles, v.Width)
		}
		for k := range len(w.cost) / length {
			visit(first+k, w.cost[k*length:][:length:length])
		}
	}
}

// column returns the problem's column at a position in the window.
func (w *window) column(position int) int {
	if w.columns == nil {
		return position
	}
	return int(w.columns[position])
}

// renumber turns positions in the window into the problem's columns.
func (w *window) renumber(positions []int32) {
	for k := 0; k < len(positions) && w.columns != nil; k++ {
		positions[k] = w.columns[positions[k]]
	}
}

// borrow gives the window sums of its own, of the kind of a band's.
func (w *window) borrow(band sums) {
	w.sums = sums{}
	if band.exact != nil {
		w.own.exact = resize(w.own.exact, len(w.columns))
		w.exact = w.own.exact
	}
	for k := range band.rough {
		if k == len(w.own.rough) {
			w.own.rough = append(w.own.rough, nil)
		}
		w.own.rough[k] = resize(w.own.rough[k], len(w.columns))
		w.rough = w.own.rough[:k+1]
	}
}

// addTo adds the window's sums to a band's.
func (w *window) addTo(band sums) {
	for k, t := range w.exact {
		addTotals(&band.exact[w.columns[k]], t)
	}
	for r, values := range w.rough {
		sums, values := band.rough[r], values[:len(w.columns)]
		for k, j := range w.columns {
			sums[j] += values[k]
		}
	}
}

func (s sums) clear() {
	clear(s.exact)
	for _, values := range s.rough {
		clear(values)
	}
}

// sweeper is one kind of sweep.
type sweeper struct {
	// part is how much of any marginal may be left out.
	part float64
	// remotePart, if not 0, is a smaller one for rows of a large ε.
	remotePart float64
	// lenience is by how many levels a sweep that only guides may misjudge what is negligible.
	lenience float64
	sums     func(band int) sums
	// open, if not nil, prepares a worker for its window.
	open  func(w *worker)
	visit func(w *worker, band, i int, cost []float64)
}

// begin gives a worker's open window sums of its own.
func (kind sweeper) begin(w *worker, band int) {
	if w.window.borrow(kind.sums(band)); kind.open != nil {
		kind.open(w)
	}
}

// run visits the bands in parallel, and the rows of each in order.
func (s *solver) run(ctx context.Context, at *state, kind sweeper) error {
	name := "pass"
	if at.final {
		name = "last pass"
	} else if s.iterations == 0 {
		name = "first pass"
	}
	pass := phase.Begin(ctx, name, s.Costs.Rows)
	if s.sieve != nil {
		return s.runSieved(ctx, at, kind, pass)
	}
	return parallel.For(ctx, len(s.workers), len(s.bands), func(k, b int) {
		w := &s.workers[k]
		if w.window.Side, w.window.sums = at.columns, kind.sums(b); kind.open != nil {
			kind.open(w)
		}
		w.reader.Each(ctx, s.bands[b].first, s.bands[b].end, func(i int, cost []float64) { kind.visit(w, b, i, cost) })
		pass.Add(s.bands[b].end - s.bands[b].first)
	})
}

func (s *solver) runSieved(ctx context.Context, at *state, kind sweeper, pass *phase.Phase) error {
	v := s.sieve
	negligible := s.negligible(slices.Min(s.RowWeights), kind.part)
	if v.depth = 0; kind.remotePart > 0 {
		v.wide = 8 * at.typicalEpsilon()
		v.depth = s.Penalty.Level(negligible) - s.Penalty.Level(negligible*kind.remotePart/kind.part)
	}
	if v.moveColumns(at.columns, s.Penalty.Level(negligible)); v.margins == nil {
		if err := s.firstMargins(ctx, at); err != nil {
			return err
		}
	}
	return parallel.For(ctx, len(s.workers), len(s.bands), func(k, b int) {
		for block := s.bands[b].first / v.Height; block*v.Height < s.bands[b].end && parallel.Stopped(ctx) == nil; block++ {
			if v.screen != nil && v.crowdAt[block] != at.columns.Floor {
				s.screenBlock(&s.workers[k], at, kind, b, block)
			} else {
				for !s.sweepBlock(&s.workers[k], at, kind, b, block) {
				}
			}
			first, end := v.rowsOf(block)
			pass.Add(end - first)
		}
	})
}

// sweepBlock reports whether the block's rows, as they were solved, stayed within the window that
// their guesses chose. If not it takes back their sums, and they are the guesses for the next try.
func (s *solver) sweepBlock(worker *worker, at *state, kind sweeper, b, block int) bool {
	const slack = 1.5 // widths by which a row's reach may exceed its guess at no loss
	v, w, band := s.sieve, &worker.window, &s.bands[b]
	first, end := v.rowsOf(block)
	epsilon := median(slices.Clone(at.rows.Smoothing[first:end])) + at.columns.Floor
	allowed := largestRise(v.reaches(nil, at, first, end, 0), v.rowReach[first:]) + slack*epsilon*s.entryWidth(s.RowWeights[first])
	tiles := v.choose(w.tiles[:0], block, allowed)
	// Nearly all tiles take as long as all. Those are not worth measuring again until the floor falls.
	measure := true
	if 4*len(tiles) > 3*v.tiles() || cramped((len(tiles)-1)*v.Width+1, s.RowPerplexities[first:end]...) {
		tiles = v.choose(tiles[:0], block, math.Inf(1))
		measure, v.wholeAt[block] = v.wholeAt[block] != at.columns.Floor, at.columns.Floor
	}
	w.open(v, tiles, at.columns)
	kind.begin(worker, b)
	defer w.clear()
	w.each(v, first, end, func(i int, cost []float64) {
		if kind.visit(worker, b, i, cost); measure {
			kernel.Lower(w.least, cost, v.reach(at.rows.at(i)))
		}
	})
	reaches := v.reaches(nil, at, first, end, 0)
	if rise := largestRise(reaches, v.rowReach[first:]) - kind.lenience*epsilon; rise > allowed && len(v.choose(nil, block, rise)) > len(w.tiles) {
		band.truncate(first - band.first)
		return false
	}
	w.addTo(kind.sums(b))
	if v.settle(block, reaches); measure {
		v.setMargins(block, w.tiles, w.least)
	}
	return true
}
