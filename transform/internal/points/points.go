package points

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
)

// Set is at least one point. Its copies share their slices, which no method changes.
type Set struct {
	// Name is what errors call it, such as "source".
	Name string
	// Matrix has no gaps between its rows.
	Matrix *mat.Dense
	// Given, if not nil, holds the points as they were before their domains were aligned.
	Given *mat.Dense
	// Filled, if not nil, marks the cells of the Matrix that were gaps.
	Filled []bool
	// Shares sum to 1. Only the points of a fit have them.
	Shares []float64
	// These are as the user gave them, and may be nil.
	Weights, Perplexities, Values []float64
	Labels, Domains               []int
	// Lacking lists the columns that the side does not have. They are gaps until they are filled.
	Lacking []int

	ranks  func() []int // see Ranked
	merged bool         // Distinct has returned them, so they are in its order.
}

// Len returns the number of points.
func (s Set) Len() int { return s.Matrix.RawMatrix().Rows }

// EffectiveLen returns the number of equal points that would be as spread as the shares.
func (s Set) EffectiveLen() float64 { return 1 / floats.Dot(s.Shares, s.Shares) }

// Dim returns the number of columns.
func (s Set) Dim() int { return s.Matrix.RawMatrix().Cols }

// Labeled returns the rows whose class is known.
func (s Set) Labeled() []int { return rows.Labeled(s.Labels) }

// Valued returns the rows that have a share, and whose value is known.
func (s Set) Valued() []int {
	return rows.Where(rows.All(len(s.Values)), func(i int) bool { return s.Shares[i] > 0 && !math.IsNaN(s.Values[i]) })
}

// Answered returns the rows whose class or value is known.
func (s Set) Answered() []int {
	return append(s.Labeled(), rows.Where(s.Values, func(value float64) bool { return !math.IsNaN(value) })...)
}

// Observed returns the points with NaN in the cells that were filled, for statistics to pass over.
func (s Set) Observed() *mat.Dense {
	if s.Filled == nil {
		return s.Matrix
	}
	observed := s.Clone().Matrix
	for at, filled := range s.Filled {
		if filled {
			observed.RawMatrix().Data[at] = math.NaN()
		}
	}
	return observed
}

// Blank returns the rows that have no value in any feature by which points are compared.
func (s Set) Blank(coding space.Coding) []int {
	return rows.Where(rows.All(s.Len()), func(i int) bool {
		for k, value := range s.Matrix.RawRowView(i) {
			gap := s.Filled != nil && s.Filled[i*s.Dim()+k] || coding.At(k).Category && value == space.Missing
			if !gap && !coding.At(k).Uncompared {
				return false
			}
		}
		return true
	})
}

// Weighted returns the rows that have a share.
func (s Set) Weighted() []int { return rows.Positive(s.Shares) }

// Fault returns an error about a cell. A row or column of −1 stands for all.
func (s Set) Fault(row, column int, cause error) error {
	return &otari.InputError{Input: s.Name, Row: row, Column: column, Err: cause}
}

// With returns the points with other coordinates, none of which is marked as filled.
func (s Set) With(coordinates *mat.Dense) Set {
	s.Matrix, s.Filled = coordinates, nil
	return s
}

// Clone returns the points with a copy of their coordinates.
func (s Set) Clone() Set {
	s.Matrix = mat.NewDense(s.Len(), s.Dim(), slices.Clone(s.Matrix.RawMatrix().Data))
	return s
}

// WithShares returns the points with shares in proportion to some weights. Nil means equal ones.
func (s Set) WithShares(weights []float64) (Set, error) {
	shares, _, fault := mass.Shares(s.Len(), weights)
	if fault != nil {
		cause := fmt.Errorf("%w: %s", otari.ErrWeight, fault.Reason)
		return s, &otari.InputError{Input: s.Name, Part: otari.Weights, Row: fault.Index, Column: -1, Err: cause}
	}
	s.Shares = shares
	return s, nil
}

// Without returns the points with no share for some rows, which must leave one that has.
func (s Set) Without(excluded []int) Set {
	if len(excluded) == 0 {
		return s
	}
	weights := slices.Clone(s.Shares)
	for _, i := range excluded {
		weights[i] = 0
	}
	s.Shares, _, _ = mass.Shares(s.Len(), weights)
	return s
}

// Sample returns the first rows of the points that Draw does.
func (s Set) Sample(limit int) []int {
	return rows.SampleOf(s.Firsts(), limit)
}

// Subset returns some rows, at least one. Their shares of the whole become their weights.
func (s Set) Subset(chosen []int) Set {
	part := Set{
		Name: s.Name, Matrix: rows.Take(s.Matrix, chosen), Weights: rows.Pick(s.Shares, chosen),
		Labels: rows.Pick(s.Labels, chosen), Domains: rows.Pick(s.Domains, chosen), Values: rows.Pick(s.Values, chosen), Lacking: s.Lacking,
	}
	for k := 0; s.Filled != nil && k < len(chosen); k++ {
		part.Filled = append(part.Filled, s.Filled[chosen[k]*s.Dim():][:s.Dim()]...)
	}
	if ranks := s.ranks; ranks != nil {
		part.ranks = func() []int { return rows.Pick(ranks(), chosen) }
	}
	if s.Given != nil {
		part.Given = rows.Take(s.Given, chosen)
	}
	if part.Weights != nil {
		part.Shares, _, _ = mass.Shares(len(chosen), part.Weights) // Nil if none has any.
	}
	return part
}

// Known returns the Distinct points of those that have a label, with shares that sum to 1, and whether there are any.
func (s Set) Known() (Set, bool) {
	unknown := rows.Where(s.Labels, func(label int) bool { return label < 0 })
	if s.Labels == nil || !slices.ContainsFunc(s.Labeled(), func(i int) bool { return s.Shares[i] > 0 }) {
		return s, false
	}
	return s.Without(unknown).Merged(), true
}

// CheckLevels refuses a category that the points lack, or that does not hold levels.
func (s Set) CheckLevels(categories []int) error {
	for _, k := range categories {
		if k >= s.Dim() {
			return s.Fault(-1, -1, fmt.Errorf("%w: column %d is to be a category, but there are %d", otari.ErrShape, k, s.Dim()))
		}
		for i := range s.Len() {
			if level := s.Matrix.At(i, k); level < space.Missing || level > math.MaxInt32 || level > math.Floor(level) {
				return s.Fault(i, k, fmt.Errorf("%g is not a level: those are whole numbers from 0, or %d if missing", level, space.Missing))
			}
		}
	}
	return nil
}
