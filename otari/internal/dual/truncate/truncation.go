package truncate

import (
	"context"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/problem"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Truncation keeps the margins of a problem from sweep to sweep.
type Truncation struct {
	problem *problem.Problem
	source  costs.Tiled
	margins margins
	wholeAt []float64 // the floor at which each block was last swept against all tiles
	crowdAt []float64 // the floor at which the screen last marked too much of each block's tiles
}

// New returns the truncation of a problem whose costs are Tiled.
func New(p *problem.Problem, tiling Tiling) *Truncation {
	return &Truncation{problem: p, source: p.Costs.Tiled(), margins: margins{
		Tiling: tiling, rowReach: make([]float64, p.Costs.Rows), columnReach: make([]float64, p.Costs.Columns),
	}}
}

// Forget drops the margins, for variables that have nothing to do with the last.
func (t *Truncation) Forget() { t.margins.bounds = nil }

// Occupied returns each block's tiles whose margins the last sweep left at 0 or less.
func (t *Truncation) Occupied() (tiles [][]int32) {
	clear(t.margins.rises)
	for block := range t.margins.blocks() {
		tiles = append(tiles, slices.Clone(t.margins.choose(nil, block, 0)))
	}
	return tiles
}

// Precision says what a sweep may leave out.
type Precision struct {
	// Part is how much of any marginal. RemotePart, if not 0, is a smaller one for rows of a large ε.
	Part, RemotePart float64
	// Lenience is by how many levels a sweep that only guides may misjudge what is negligible.
	Lenience float64
}

// Visitor solves rows for a sweep. It serves one goroutine.
type Visitor interface {
	// Open begins a run of rows against some columns, given with their numbers in the problem.
	Open(columns row.Side, numbers []int32)
	// Visit solves row i in the sweep's variables, from its costs to those columns.
	Visit(i int, cost []float64)
	// Keep ends a run that had all the columns it needed.
	Keep()
	// Drop takes back a run that began at row i. It will be visited again.
	Drop(i int)
}

// Sweep is one visit of all blocks, under columns that stay as they are.
type Sweep struct {
	truncation *Truncation
	margins    *margins
	at         problem.Variables
	screen     costs.Screen // or nil

	level    float64 // the negligible one
	remote   float64 // a smoothing beyond which a row reaches deeper
	depth    float64 // by how many levels
	lenience float64
}

// Begin starts a sweep, which must go on to visit every block once. The first one resets the rows.
func (t *Truncation) Begin(ctx context.Context, at problem.Variables, precision Precision) (*Sweep, error) {
	p, m := t.problem, &t.margins
	negligible := p.Negligible(slices.Min(p.RowWeights), precision.Part)
	s := &Sweep{truncation: t, margins: m, at: at, level: p.Penalty.Level(negligible), lenience: precision.Lenience}
	if precision.RemotePart > 0 {
		s.remote = tuning.RemoteRatio * at.TypicalEpsilon()
		s.depth = s.level - p.Penalty.Level(negligible*precision.RemotePart/precision.Part)
	}
	m.moveColumns(func(j int) float64 { return at.Columns.At(j).Reach(s.level) })
	s.screen = t.source.Screen(m.columnReach)
	if m.bounds != nil {
		return s, nil
	}
	return s, s.firstMargins(ctx)
}

// firstMargins guesses each row's potential, so that the rows of a block have reaches that are
// alike, and sets all margins for those. A screen will measure the ones whose bound is of no use.
func (s *Sweep) firstMargins(ctx context.Context) error {
	t, m, p := s.truncation, s.margins, s.truncation.problem
	t.wholeAt, t.crowdAt = make([]float64, m.blocks()), make([]float64, m.blocks())
	clear(m.rises)
	pivots, windows := newPivots(m, t.source), make([]Window, parallel.Workers(m.blocks()))
	side := s.at.Columns.Pick(pivots.columns)
	err := pivots.bound(ctx, len(windows), func(i int, cost, scratch []float64) float64 {
		least := kernel.Reduce(scratch, cost, side.Coarse, side.Fine, side.Smoothing, 0, p.Penalty.Level(p.RowWeights[i]/p.RowPerplexities[i]/2))
		s.at.Rows.Set(i, row.Point{Coarse: row.Snap(least, s.at.Grid)})
		return s.reach(i)
	})
	if err != nil || s.screen != nil {
		return err
	}
	return parallel.For(ctx, len(windows), m.blocks(), func(k, block int) {
		w := &windows[k]
		first, end := m.rowsOf(block)
		for _, tiles := range m.cachedRuns(m.choose(nil, block, 0)) {
			w.setTiles(m, tiles)
			w.each(t.source, m, first, end, func(i int, cost []float64) { kernel.Lower(w.least, cost, m.rowReach[i]) })
			m.takeLeast(block, tiles, w.least)
		}
	})
}

// reach returns that of row i.
func (s *Sweep) reach(i int) float64 {
	own := s.at.Rows.At(i)
	return own.Reach(s.level) + s.depth*max(own.Smoothing-s.remote, 0)
}

// epsilon returns that of row i towards a column at the floor.
func (s *Sweep) epsilon(i int) float64 { return s.at.Rows.Smoothing[i] + s.at.Columns.Floor }

// reaches returns those of rows [first, end), each raised by so many of its ε.
func (s *Sweep) reaches(first, end int, slack float64) []float64 {
	reaches := make([]float64, end-first)
	for k := range reaches {
		reaches[k] = s.reach(first+k) + slack*s.epsilon(first+k)
	}
	return reaches
}

// Block visits the block that begins at a row, against all columns that count, and returns its end. Blocks may be
// visited in parallel, each goroutine with its own window.
func (s *Sweep) Block(w *Window, v Visitor, first int) (end int) {
	block := first / s.margins.Height
	if s.screen != nil && s.truncation.crowdAt[block] != s.at.Columns.Floor {
		s.screenBlock(w, v, block)
	} else {
		for !s.tileBlock(w, v, block) {
		}
	}
	_, end = s.margins.rowsOf(block)
	return end
}

// tileBlock reports whether the block's rows, as they were solved, stayed within the tiles that
// their guesses chose. If not, they are the guesses for the next try.
func (s *Sweep) tileBlock(w *Window, v Visitor, block int) bool {
	t, m, p, floor := s.truncation, s.margins, s.truncation.problem, s.at.Columns.Floor
	first, end := m.rowsOf(block)
	epsilon := rows.Median(s.at.Rows.Smoothing[first:end]) + floor
	allowed := largestRise(s.reaches(first, end, 0), m.rowReach[first:]) + tuning.TileSlack*epsilon*p.EntryWidth(p.RowWeights[first])
	tiles := m.choose(w.tiles[:0], block, allowed)
	// Nearly all tiles take as long as all. Those are not worth measuring again until the floor falls.
	measure := true
	if float64(len(tiles)) > tuning.NearlyAll*float64(m.tiles()) || cramped((len(tiles)-1)*m.Width+1, p.RowPerplexities[first:end]...) {
		tiles = m.choose(tiles[:0], block, math.Inf(1))
		measure, t.wholeAt[block] = t.wholeAt[block] != floor, floor
	}
	w.setTiles(m, tiles)
	w.open(v, s.at.Columns)
	w.each(t.source, m, first, end, func(i int, cost []float64) {
		v.Visit(i, cost)
		if measure {
			kernel.Lower(w.least, cost, s.reach(i))
		}
	})
	reaches := s.reaches(first, end, 0)
	if rise := largestRise(reaches, m.rowReach[first:]) - s.lenience*epsilon; rise > allowed && len(m.choose(nil, block, rise)) > len(w.tiles) {
		v.Drop(first)
		return false
	}
	v.Keep()
	m.settle(block, reaches)
	if measure {
		m.takeLeast(block, w.tiles, w.least)
	}
	return true
}
