package dual

import (
	"math"
	"slices"

	"github.com/go-otari/otari/internal/costs"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
)

// Scout lets rows be solved against fixed columns, each against just those that it can reach. What a
// row gets does not depend on the other rows. A copy made before any use serves another goroutine.
type Scout struct {
	source     costs.Tiled
	screen     costs.Screen
	columns    Side
	perplexity func(row int) float64
	level      float64 // the negligible one
	slack      float64 // in level, for a guess
	least      float64 // smoothing of any column

	sample        costs.Source // every thinning-th column
	sampleReaches []float64

	marks  kernel.Marks
	chosen []int32
	side   Side
	cost   []float64
}

const thinning = 32

// NewScout leaves out entries below the negligible mass, among which a typical one has the given
// mass. It returns nil if the costs have no screen.
func NewScout(source costs.Tiled, psi Penalty, columns Side, negligible, typical float64, perplexity func(row int) float64) *Scout {
	s := &Scout{source: source, columns: columns, perplexity: perplexity, level: psi.Level(negligible), slack: psi.width(typical) / 2, least: slices.Min(columns.Smoothing)}
	reaches := make([]float64, len(columns.Fine))
	for j := range reaches {
		reaches[j] = columns.at(j).reach(s.level)
	}
	if s.screen = source.Screen(reaches); s.screen == nil {
		return nil
	}
	some := rows.Sample(len(reaches), len(reaches)/thinning+1)
	s.sample, s.sampleReaches = source.Pick(nil, some), rows.Pick(reaches, some)
	return s
}

// Guess returns reaches that give some rows a few times their perplexity in columns.
func (s *Scout) Guess(first, end int) (reaches []float64) {
	const height = 6
	width := len(s.sampleReaches)
	var least []int
	for ; first < end; first += height {
		s.cost = resize(s.cost, min(height, end-first)*width)
		s.sample.Rows(s.cost, first)
		for k := range len(s.cost) / width {
			keys := s.cost[k*width:][:width]
			for j, reach := range s.sampleReaches {
				keys[j] -= reach
			}
			least = rows.Least(least[:0], keys, 8+int(4*s.perplexity(first+k)/thinning))
			reaches = append(reaches, keys[least[len(least)-1]])
		}
	}
	return reaches
}

// Expect returns the reach to allow for point k of a side that is all but solved.
func (s *Scout) Expect(side Side, k int) float64 { return s.expect(side.at(k)) }

func (s *Scout) expect(row point) float64 {
	return row.reach(s.level) + s.slack*(row.smoothing+s.least)
}

// Each solves the rows from first on, whose reaches it takes for a guess and overwrites. A row that
// reaches further is solved again. The tiles, unless nil, hold all columns within those first reaches.
// Each row's solver has to be the extension.
func (s *Scout) Each(e *Extension, first int, reaches []float64, tiles []int32, width int, solve func(i int, chosen []int32, cost []float64)) {
	count, done := len(s.columns.Fine), make([]bool, len(reaches))
	for slices.Contains(done, false) {
		if tiles == nil {
			tiles, width = []int32{0}, count
		}
		s.marks.Open(len(reaches), tiles, width, count)
		s.screen(&s.marks, first, reaches)
		tiles = nil
		for k, reach := range reaches {
			if done[k] {
				continue
			}
			if s.chosen = s.marks.Points(s.chosen[:0], k, k+1); cramped(len(s.chosen), s.perplexity(first+k)) {
				s.chosen = costs.Columns(s.chosen[:0], []int32{0}, count, count)
			}
			s.cost = resize(s.cost, len(s.chosen))
			s.source.Chosen(s.cost, first+k, s.chosen)
			s.side.gather(s.columns, s.chosen)
			e.narrow(s.side)
			solve(first+k, s.chosen, s.cost)
			if done[k] = e.solved.reach(s.level) <= reach || len(s.chosen) == count; done[k] {
				reaches[k] = math.Inf(-1)
			} else {
				reaches[k] = max(s.expect(e.solved), math.Nextafter(reach, math.Inf(1)))
			}
		}
	}
}
