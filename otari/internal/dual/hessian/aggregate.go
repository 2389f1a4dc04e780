package hessian

import (
	"github.com/go-otari/otari/otari/internal/dual/tuning"
)

// aggregates add to the preconditioner a move of each group of columns that sharp rows hold together.
// Far below the ε of the other rows such a group is rigid, and only those resist its moving as one.
type aggregates struct {
	of         []int32   // each column's, as one of its columns
	curvatures []float64 // of each one's move, without damping
	inverses   []float64 // the same with damping, or 0 where a column's own block does as well
	work       []float64
}

// find takes the columns' blocks. A row holds its columns if its smoothing is more pinned than free.
func (a *aggregates) find(bands []Band, columns []Block) {
	sets := newSets(len(columns))
	for b := range bands {
		for k, ownSpread := range bands[b].ownSpreads {
			if ownSpread <= bands[b].spreads[k] {
				continue
			}
			edges, first := bands[b].row(k), int32(-1)
			for e, j := range edges.Column {
				if edges.Curvature[e] < tuning.StrongEdge*columns[j].Curvature {
					continue
				}
				if first < 0 {
					first = j
				}
				sets.join(j, first)
			}
		}
	}
	sets.flatten()
	a.of, a.curvatures, a.work = sets, make([]float64, len(columns)), make([]float64, len(columns))
	for b := range bands {
		for k, row := range bands[b].blocks {
			edges := bands[b].row(k)
			for e, j := range edges.Column {
				a.work[a.of[j]] += edges.Curvature[e]
			}
			for _, j := range edges.Column {
				if own := a.work[a.of[j]]; own > 0 {
					a.curvatures[a.of[j]] += own * max(1-own/row.Curvature, 0)
					a.work[a.of[j]] = 0
				}
			}
		}
	}
}

func (a *aggregates) factor(columns, damping []Block) {
	a.inverses = make([]float64, len(columns))
	clear(a.work)
	for j, own := range a.of {
		a.inverses[own] += damping[j].Curvature
		a.work[own] += columns[j].Curvature + damping[j].Curvature
	}
	for own, whole := range a.work {
		if whole > 0 {
			a.inverses[own] = 1/max(a.inverses[own]+a.curvatures[own], 1e-10*whole) - 1/whole
		}
	}
}

func (a *aggregates) correct(dst, r []pair) {
	clear(a.work)
	for j, own := range a.of {
		a.work[own] += r[j].Potential
	}
	for j, own := range a.of {
		dst[j].Potential += a.inverses[own] * a.work[own]
	}
}

// sets are disjoint, and each is named by one of its members.
type sets []int32

func newSets(n int) sets {
	s := make(sets, n)
	for k := range s {
		s[k] = int32(k)
	}
	return s
}

func (s sets) find(k int32) int32 {
	for s[k] != k {
		s[k] = s[s[k]]
		k = s[k]
	}
	return k
}

// join reports whether the two were apart.
func (s sets) join(k, l int32) bool {
	k, l = s.find(k), s.find(l)
	s[k] = l
	return k != l
}

// flatten makes each element the name of its set.
func (s sets) flatten() {
	for k := range s {
		s[k] = s.find(int32(k))
	}
}
