package rowmap

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/marginal"
	"github.com/go-otari/otari/transform/internal/points"
)

// shift says how a target differs from the source, column by column.
type shift struct {
	// These list the columns that have shifted. Those by which points are not compared are foreign.
	numbers, categories, foreign []int
	// classes says whether each has shifted in any column.
	classes []bool
	// These are by column.
	source  []marginal.Distribution
	matches []marginal.Match
}

// newShift compares a source, whose labels are all of count classes, with a target of the inferred classes.
// Levels with fewer than the least rows count as one.
func newShift(source, target points.Set, inferred []int, count int, coding space.Coding, leastRows float64) shift {
	factors := classify.Masses(inferred, target.Shares, count)
	for class, mass := range classify.Masses(source.Labels, source.Shares, count) {
		factors[class] /= max(mass, 1e-300)
	}
	weights := rows.Pick(factors, source.Labels)
	floats.Mul(weights, source.Shares)
	compare := func(a, b []marginal.Distribution) []float64 {
		chances := slices.Repeat([]float64{1}, source.Dim())
		for k := range min(len(a), len(b)) {
			chances[k] = marginal.Compare(a[k], b[k], coding.At(k).Category, leastRows)
		}
		return chances
	}
	compareClass := func(class int, of []int) []float64 {
		return compare(marginal.Columns(source.Matrix, ofClass(source.Shares, source.Labels, class)), marginal.Columns(target.Matrix, ofClass(target.Shares, of, class)))
	}
	own, reweighted := marginal.Columns(target.Matrix, target.Shares), marginal.Columns(source.Matrix, weights)
	s := shift{foreign: slices.Clone(target.Lacking), classes: make([]bool, count), source: marginal.Columns(source.Matrix, source.Shares), matches: matchColumns(own, reweighted)}

	// A column has shifted if neither the source's class shares nor the inferred ones explain it, or if
	// labeled points differ from their class. Inferred classes would differ wherever classes overlap.
	chances := compare(reweighted, own)
	for k, chance := range compare(s.source, own) {
		chances[k] = max(chances[k], chance)
	}
	for class := 0; class < count && target.Labels != nil; class++ {
		for k, chance := range compareClass(class, target.Labels) {
			chances[k] = min(chances[k], chance*float64(count))
		}
	}
	for _, k := range marginal.Beyond(chances) {
		switch feature := coding.At(k); {
		case feature.Uncompared:
			s.foreign = append(s.foreign, k)
		case feature.Category:
			s.categories = append(s.categories, k)
		default:
			s.numbers = append(s.numbers, k)
		}
	}
	for class := 0; class < count && s.any(); class++ {
		s.classes[class] = marginal.Beyond(rows.Pick(compareClass(class, inferred), slices.Concat(s.numbers, s.categories))) != nil
	}
	return s
}

// any reports whether a column has shifted by which points are compared.
func (s shift) any() bool { return s.numbers != nil || s.categories != nil }

// covers reports whether a point's shifted numbers are within the source's range.
func (s shift) covers(point []float64) bool {
	return !slices.ContainsFunc(s.numbers, func(k int) bool { return !s.source[k].Covers(point[k]) })
}

// move takes two copies of a point. It matches the first's shifted numbers to the source's, and
// gives the second the source's values nearest to the barycenter's. Both get the barycenter's foreign
// columns, whose own values mean nothing in the source.
func (s shift) move(matched, moved, barycenter []float64) {
	for _, k := range s.numbers {
		matched[k], moved[k] = s.matches[k].At(matched[k]), s.source[k].Nearest(barycenter[k])
	}
	for _, k := range s.foreign {
		matched[k], moved[k] = barycenter[k], barycenter[k]
	}
}
