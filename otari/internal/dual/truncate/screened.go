package truncate

import (
	"slices"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// screenBlock visits a block in groups of a few rows, each against the columns that the screen marks for any of them.
func (s *Sweep) screenBlock(w *Window, v Visitor, block int) {
	m := s.margins
	first, end := m.rowsOf(block)
	screened := s.reaches(first, end, s.screenSlack(first))
	w.tiles = m.choose(w.tiles[:0], block, largestRise(screened, m.rowReach[first:]))
	s.mark(&w.marks, w.tiles, first, screened)
	reaches, computed := slices.Clone(screened), 0
	for from := first; from < end; from += tuning.GroupRows {
		own := reaches[from-first : min(from+tuning.GroupRows, end)-first]
		w.columns = w.marks.Points(w.columns[:0], from-first, from-first+len(own))
		for !s.visitGroup(w, v, from, own) {
			s.mark(&w.again, m.choose(nil, block, largestRise(own, m.rowReach[from:])), from, own)
			w.columns = w.again.Points(w.columns[:0], 0, len(own))
		}
		computed += len(own) * len(w.columns)
	}
	m.settle(block, reaches)
	m.takeMarks(block, w.tiles, &w.marks, largestRise(reaches, screened))
	if float64(computed) > tuning.Crowded*float64((end-first)*len(w.tiles)*m.Width) {
		s.truncation.crowdAt[block] = s.at.Columns.Floor
	}
}

// mark screens some rows against some tiles.
func (s *Sweep) mark(marks *kernel.Marks, tiles []int32, first int, reaches []float64) {
	marks.Open(len(reaches), tiles, s.margins.Width, len(s.margins.columnReach))
	s.screen(marks, first, reaches)
}

// screenSlack returns by how many of its ε the reach of row i may exceed its guess at no loss.
func (s *Sweep) screenSlack(i int) float64 {
	p := s.truncation.problem
	return tuning.ScreenSlack * p.EntryWidth(p.RowWeights[i])
}

// visitGroup visits some rows against the window's columns, and reports whether they stayed within
// the reaches that chose those. It raises the reaches to cover them.
func (s *Sweep) visitGroup(w *Window, v Visitor, first int, reaches []float64) bool {
	p := s.truncation.problem
	if cramped(len(w.columns), p.RowPerplexities[first:first+len(reaches)]...) {
		w.columns = allColumns(w.columns[:0], p.Costs.Columns)
	}
	w.open(v, s.at.Columns)
	length := len(w.columns)
	w.cost = rows.Resize(w.cost, len(reaches)*length)
	s.truncation.source.Chosen(w.cost, first, w.columns)
	within := true
	for k, allowed := range reaches {
		i := first + k
		v.Visit(i, w.cost[k*length:][:length:length])
		reach := s.reach(i)
		if reach-s.lenience/tuning.ScreenRigor*s.epsilon(i) > allowed && length < p.Costs.Columns {
			within, reach = false, reach+s.screenSlack(i)*s.epsilon(i)
		}
		if reach > allowed {
			reaches[k] = reach
		}
	}
	if within {
		v.Keep()
	} else {
		v.Drop(first)
	}
	return within
}
