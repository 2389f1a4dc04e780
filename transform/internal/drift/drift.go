package drift

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

const (
	level = 0.01 // the chance of a false alarm, over all columns
	// The least changes that count: of a distribution, of the share of gaps, and of a rank correlation.
	leastMove, leastGaps, leastTurn = 0.1, 0.05, 0.25
)

// Change is that of one column.
type Change struct {
	Column int
	Kind   wording.Kind // the first that applies
	// Size runs from 0 to 1. It is a share of the points, or half the change of a correlation.
	Size float64
}

// Table is points with shares, and the part of each column that was gaps. That may be nil.
type Table struct {
	Points points.Set
	Gaps   []float64
}

// Compare returns the changes, the largest first, and those in correlations last.
func Compare(fitted, fresh Table, coding space.Coding) (changes []Change) {
	old, now := fitted.Points, fresh.Points
	n, m, limit := float64(len(old.Weighted())), float64(now.Len()), level/float64(now.Dim())
	// more reports whether a count among the new points is too many for one among the fitted.
	more := func(count, before float64) bool {
		return count >= 1 && distuv.Binomial{N: math.Round(count + before), P: m / (m + n)}.Survival(math.Round(count)-1) < limit
	}
	known := NewRange(old, coding)
	_, strays := known.Strays(now)
	before, after := marginal.Columns(old.Matrix, old.Shares), marginal.Columns(now.Matrix, now.Shares)
	for k := range before {
		chance, size := marginal.Compare(before[k], after[k], coding.At(k).Category)
		// That chance is too low for a few points of rare values. Dvoretzky, Kiefer and Wolfowitz's bound is not.
		chance = max(chance, 2*math.Exp(-2*size*size*n*m/(n+m)))
		gaps, usualGaps := at(fresh.Gaps, k), at(fitted.Gaps, k)
		switch {
		case slices.Contains(now.Lacking, k):
		case gaps > usualGaps+leastGaps && more(gaps*m, usualGaps*n):
			changes = append(changes, Change{k, wording.MoreGaps, gaps - usualGaps})
		case more(float64(strays[k]), float64(known.rare(k))):
			kind := wording.Strays
			if coding.At(k).Category {
				kind = wording.NewLevels
			}
			changes = append(changes, Change{k, kind, max(float64(strays[k])/m, size)})
		case chance < limit && size > leastMove:
			changes = append(changes, Change{k, wording.Moved, size})
		}
	}
	largestFirst := func(a, b Change) int { return cmp.Compare(b.Size, a.Size) }
	slices.SortStableFunc(changes, largestFirst)
	// A column that has changed by itself would be blamed on its partners too.
	steady := slices.DeleteFunc(rows.All(now.Dim()), func(k int) bool {
		return slices.Contains(now.Lacking, k) || slices.ContainsFunc(changes, func(c Change) bool { return c.Column == k })
	})
	return append(changes, slices.SortedStableFunc(slices.Values(compareCorrelations(old, now, coding, steady)), largestFirst)...)
}

func at(parts []float64, k int) float64 {
	if parts == nil {
		return 0
	}
	return parts[k]
}
