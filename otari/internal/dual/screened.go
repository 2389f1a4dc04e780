package dual

import (
	"slices"

	"github.com/go-otari/otari/internal/costs"
)

// GroupHeight is the number of rows that share the columns which a screen marks for any of them.
const GroupHeight = 6

// screenBlock is sweepBlock for costs that have a screen.
func (s *solver) screenBlock(worker *worker, at *state, kind sweeper, b, block int) {
	v, w := s.sieve, &worker.window
	first, end := v.rowsOf(block)
	screened := v.reaches(nil, at, first, end, s.screenSlack(first))
	w.tiles = v.choose(w.tiles[:0], block, largestRise(screened, v.rowReach[first:]))
	w.mark(v, &w.marks, w.tiles, first, screened)
	reaches, computed := slices.Clone(screened), 0
	for from := first; from < end; from += GroupHeight {
		own := reaches[from-first : min(from+GroupHeight, end)-first]
		w.columns = w.marks.Points(w.columns[:0], from-first, from-first+len(own))
		for !s.sweepGroup(worker, at, kind, b, from, own) {
			w.mark(v, &w.again, v.choose(nil, block, largestRise(own, v.rowReach[from:])), from, own)
			w.columns = w.again.Points(w.columns[:0], 0, len(own))
		}
		computed += len(own) * len(w.columns)
	}
	v.settle(block, reaches)
	v.takeMargins(block, w.tiles, &w.marks, largestRise(reaches, screened))
	if 2*computed > (end-first)*len(w.tiles)*v.Width {
		v.crowdAt[block] = at.columns.Floor // Gathering so many columns takes longer than it saves.
	}
}

// screenSlack returns by how many of its ε a row's reach may exceed its guess at no loss.
func (s *solver) screenSlack(row int) float64 { return 0.7 * s.entryWidth(s.RowWeights[row]) }

// sweepGroup sweeps some rows against the window's columns, and reports whether they stayed within
// the reaches that chose those. If not it takes back their sums. It raises the reaches to cover them.
func (s *solver) sweepGroup(worker *worker, at *state, kind sweeper, b, first int, reaches []float64) bool {
	v, w, band, all := s.sieve, &worker.window, &s.bands[b], s.Costs.Columns
	if cramped(len(w.columns), s.RowPerplexities[first:first+len(reaches)]...) {
		w.columns = costs.Columns(w.columns[:0], []int32{0}, all, all)
	}
	w.gather(at.columns, w.columns)
	kind.begin(worker, b)
	defer w.clear()
	length := len(w.columns)
	w.cost = resize(w.cost, len(reaches)*length)
	v.source.Chosen(w.cost, first, w.columns)
	within := true
	for k, allowed := range reaches {
		i := first + k
		kind.visit(worker, b, i, w.cost[k*length:][:length:length])
		reach, epsilon := v.reach(at.rows.at(i)), at.rows.Smoothing[i]+at.columns.Floor
		if reach-kind.lenience/4*epsilon > allowed && length < all {
			within, reach = false, reach+s.screenSlack(i)*epsilon
		}
		if reach > allowed {
			reaches[k] = reach
		}
	}
	if within {
		w.addTo(kind.sums(b))
	} else {
		band.truncate(first - band.first)
	}
	return within
}
