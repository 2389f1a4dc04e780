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

// newShift compares two sides whose labels are all of count classes. A column has shifted if
// neither the source's class shares nor the target's explain its difference. The second alone
// would not do, since those shares are only inferred.
func newShift(source, target points.Set, count int, coding space.Coding) shift {
	factors := classify.Masses(target.Labels, target.Shares, count)
	for class, mass := range classify.Masses(source.Labels, source.Shares, count) {
		factors[class] /= max(mass, 1e-300)
	}
	weights := rows.Pick(factors, source.Labels)
	floats.Mul(weights, source.Shares)
	chances := func(a, b []marginal.Distribution) (all []float64) {
		for k := range min(len(a), len(b)) {
			all = append(all, marginal.Chance(a[k], b[k], coding.At(k).Category))
		}
		return all
	}
	own, reweighted := marginal.Columns(target.Matrix, target.Shares), marginal.Columns(source.Matrix, weights)
	s := shift{classes: make([]bool, count), source: marginal.Columns(source.Matrix, source.Shares), matches: matchColumns(own, reweighted)}
	likelier := chances(reweighted, own)
	for k, chance := range chances(s.source, own)[:len(likelier)] {
		likelier[k] = max(likelier[k], chance)
	}
	for _, k := range marginal.Beyond(likelier) {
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
		byColumn := chances(marginal.Columns(source.Matrix, ofClass(source.Shares, source.Labels, class)), marginal.Columns(target.Matrix, ofClass(target.Shares, target.Labels, class)))
		s.classes[class] = marginal.Beyond(rows.Pick(byColumn, slices.Concat(s.numbers, s.categories))) != nil
	}
	return s
}

// any reports whether a column has shifted by which points are compared.
func (s shift) any() bool { return s.numbers != nil || s.categories != nil }

// covers reports whether a point's shifted numbers are within the source's range.
func (s shift) covers(point []float64) bool {
	return !slices.ContainsFunc(s.numbers, func(k int) bool { return !s.source[k].Covers(point[k]) })
}

// move takes three copies of a point. It matches the second's shifted numbers to the source's, and
// gives the third the barycenter's. All get its foreign columns, whose own values mean nothing in the source.
func (s shift) move(asIs, matched, moved, barycenter []float64) {
	for _, k := range s.numbers {
		matched[k], moved[k] = s.matches[k].At(matched[k]), barycenter[k]
	}
	for _, k := range s.foreign {
		asIs[k], matched[k], moved[k] = barycenter[k], barycenter[k], barycenter[k]
	}
}
