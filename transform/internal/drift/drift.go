package drift

import (
	"cmp"
	"math"
	"slices"

	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/points"
)

const (
	level = 0.01 // the chance of a false alarm, over all columns
	// The least changes that count. The first is Cohen's h: from 50% of the rows to 60%, or from none to 1%.
	// The second is that of a rank correlation.
	leastEffect, leastTurn = 0.2, 0.25
)

// Change is that of one column.
type Change struct {
	Column int
	Kind   wording.Kind // the first that applies
	// Size runs from 0 to 1. It is a share of the points, or half the change of a correlation.
	Size float64
	// Factor is that of another unit.
	Factor float64
	// Broken says that a fault of the feed explains it better than a change in the world.
	Broken bool
	Bins   []Bin
}

// severity puts the broken columns above all others.
func (c Change) severity() float64 {
	if c.Broken {
		return 1 + c.Size
	}
	return c.Size
}

// Compare returns the changes: the broken columns first, then the largest, and those in correlations last. Both sets
// have shares. Classes, if not nil, are those of the fitted points.
func Compare(fitted, fresh points.Set, classes []int, coding space.Coding) (changes []Change) {
	weighted := fitted.Weighted()
	fitted, classes = fitted.Subset(weighted), rows.Pick(classes, weighted)
	fresh = fresh.Subset(fresh.Weighted())
	dim, repeats := fresh.Dim(), copies(fitted, fresh)
	pairs, found := make([]pair, dim), make([]Change, dim)
	parallel.All(parallel.Workers(dim), dim, func(_, k int) {
		if slices.Contains(fresh.Lacking, k) {
			return
		}
		p := pair{category: coding.At(k).Category, bound: math.Log(float64(dim) / level), rows: fresh.Len()}
		var before, after []float64
		p.fitted, before = newColumn(fitted, k, p.category)
		p.fresh, after = newColumn(fresh, k, p.category)
		slow := persistence(before, classes)
		p.fitted.size = max(fitted.EffectiveLen()/max(slow, repeats[0]), 1)
		p.fresh.size = max(fresh.EffectiveLen()/max(slow, briefPersistence(after), repeats[1]), 1)
		pairs[k], found[k] = p, p.change()
	})
	var steady []int // A column that has changed by itself would be blamed on its partners too.
	for k, c := range found {
		if c.Column = k; c.Kind != "" {
			changes = append(changes, c)
		} else if pairs[k].fitted.values != nil && pairs[k].fresh.values != nil {
			steady = append(steady, k)
		}
	}
	excuse(changes)
	worstFirst := func(a, b Change) int { return cmp.Compare(b.severity(), a.severity()) }
	slices.SortStableFunc(changes, worstFirst)
	turns := compareCorrelations(fitted, fresh, coding, pairs, steady)
	changes = append(changes, slices.SortedStableFunc(slices.Values(turns), worstFirst)...)
	for at, c := range changes {
		changes[at].Bins = pairs[c.Column].bins()
	}
	return changes
}

// excuse takes back doubtful faults where most changes are plain drift. A fault hits its own column, and a change in
// the world hits many, of which a few may look like anything. No drift empties a column, or makes it 100 times
// as large.
func excuse(changes []Change) {
	const outnumber, sureFactor = 2, 100
	faults := len(rows.Where(changes, func(c Change) bool { return c.Broken }))
	for at, c := range changes {
		switch {
		case len(changes)-faults <= outnumber*faults:
		case c.Kind == wording.Stuck || c.Kind == wording.Strays:
			changes[at].Broken = false
		case c.Kind == wording.Unit && max(c.Factor, 1/c.Factor) < sureFactor:
			changes[at] = Change{Column: c.Column, Kind: wording.Moved, Size: c.Size}
		}
	}
}
