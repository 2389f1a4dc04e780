package truncate

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/row"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// Search lets rows be solved against fixed columns, each against just those that it can reach. What a
// row gets does not depend on the other rows. A copy made before any use serves another goroutine.
type Search struct {
	source     costs.Tiled
	screen     costs.Screen
	columns    row.Side
	perplexity func(i int) float64
	level      float64 // the negligible one
	slack      float64 // in level, for a guess
	least      float64 // smoothing of any column

	sample        costs.Source // of the columns
	sampleReaches []float64

	window Window
}

// NewSearch leaves out entries below the negligible mass, among which a typical one has the given
// mass. It returns nil if the costs have no screen.
func NewSearch(source costs.Tiled, psi row.Penalty, columns row.Side, negligible, typical float64, perplexity func(i int) float64) *Search {
	s := &Search{source: source, columns: columns, perplexity: perplexity, level: psi.Level(negligible), slack: psi.Width(typical) / 2, least: slices.Min(columns.Smoothing)}
	reaches := make([]float64, len(columns.Fine))
	for j := range reaches {
		reaches[j] = columns.At(j).Reach(s.level)
	}
	s.screen = source.Screen(reaches)
	if s.screen == nil {
		return nil
	}
	some := rows.Sample(len(reaches), len(reaches)/tuning.SearchSample+1)
	s.sample, s.sampleReaches = source.Pick(nil, some), rows.Pick(reaches, some)
	return s
}

// Guess returns reaches that give rows [first, end) a few times their perplexity in columns.
func (s *Search) Guess(first, end int) (reaches []float64) {
	w, width := &s.window, len(s.sampleReaches)
	var least []int
	for ; first < end; first += tuning.GroupRows {
		w.cost = rows.Resize(w.cost, min(tuning.GroupRows, end-first)*width)
		s.sample.Rows(w.cost, first)
		for k := range len(w.cost) / width {
			keys := w.cost[k*width:][:width]
			for j, reach := range s.sampleReaches {
				keys[j] -= reach
			}
			least = rows.Least(least[:0], keys, tuning.SearchLeast+int(tuning.SearchReach*s.perplexity(first+k)/tuning.SearchSample))
			reaches = append(reaches, keys[least[len(least)-1]])
		}
	}
	return reaches
}

// Expect returns the reaches to allow for some points of a side that is all but solved.
func (s *Search) Expect(side row.Side, points []int) (reaches []float64) {
	for _, k := range points {
		reaches = append(reaches, s.expect(side.At(k)))
	}
	return reaches
}

func (s *Search) expect(own row.Point) float64 {
	return own.Reach(s.level) + s.slack*(own.Smoothing+s.least)
}

// Solve solves row i from its costs to some columns, whose numbers are nil if they are all there, and returns its variables.
type Solve func(i int, cost []float64, columns row.Side, numbers []int32) row.Point

// Each solves the rows from first on, whose reaches it takes for a guess and overwrites. A row that
// reaches further is solved again. The tiles, unless nil, hold all columns within those first reaches.
func (s *Search) Each(first int, reaches []float64, tiles []int32, width int, solve Solve) {
	w, count, done := &s.window, len(s.columns.Fine), make([]bool, len(reaches))
	for slices.Contains(done, false) {
		if tiles == nil {
			tiles, width = []int32{0}, count
		}
		w.marks.Open(len(reaches), tiles, width, count)
		s.screen(&w.marks, first, reaches)
		tiles = nil
		for k, reach := range reaches {
			if done[k] {
				continue
			}
			w.columns = w.marks.Points(w.columns[:0], k, k+1)
			if cramped(len(w.columns), s.perplexity(first+k)) {
				w.columns = allColumns(w.columns[:0], count)
			}
			w.cost = rows.Resize(w.cost, len(w.columns))
			s.source.Chosen(w.cost, first+k, w.columns)
			w.side.Gather(s.columns, w.columns)
			solved := solve(first+k, w.cost, w.side, w.columns)
			done[k] = solved.Reach(s.level) <= reach || len(w.columns) == count
			if done[k] {
				reaches[k] = math.Inf(-1)
			} else {
				reaches[k] = max(s.expect(solved), math.Nextafter(reach, math.Inf(1)))
			}
		}
	}
}
