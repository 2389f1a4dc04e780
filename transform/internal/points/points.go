package points

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/mass"
	"github.com/go-otari/otari/internal/rows"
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
	// Shares sum to 1. Only the points of a fit have them.
	Shares []float64
	// These are as the user gave them, and may be nil.
	Weights, Perplexities []float64
	Labels, Domains       []int
	// Lacking lists the columns that the side does not have. They are gaps until they are filled.
	Lacking []int
}

// Len returns the number of points.
func (s Set) Len() int { return s.Matrix.RawMatrix().Rows }

// EffectiveLen returns the number of equal points that would be as spread as the shares.
func (s Set) EffectiveLen() float64 { return 1 / floats.Dot(s.Shares, s.Shares) }

// Dim returns the number of columns.
func (s Set) Dim() int { return s.Matrix.RawMatrix().Cols }

// Labeled returns the rows whose class is known.
func (s Set) Labeled() []int { return rows.Labeled(s.Labels) }

// Weighted returns the rows that have a share.
func (s Set) Weighted() []int { return rows.Positive(s.Shares) }

// Fault returns an error about a cell. A row or column of −1 stands for all.
func (s Set) Fault(row, column int, cause error) error {
	return &otari.InputError{Input: s.Name, Row: row, Column: column, Err: cause}
}

// With returns the points with other coordinates.
func (s Set) With(coordinates *mat.Dense) Set {
	s.Matrix = coordinates
	return s
}

// Clone returns the points with a copy of their coordinates.
func (s Set) Clone() Set {
	return s.With(mat.NewDense(s.Len(), s.Dim(), slices.Clone(s.Matrix.RawMatrix().Data)))
}

// WithShares returns the points with shares in proportion to some weights. Nil means equal ones.
func (s Set) WithShares(weights []float64) (Set, error) {
	shares, _, fault := mass.Shares(s.Len(), weights)
	if fault != nil {
		return s, &otari.InputError{Input: s.Name + " weights", Row: fault.Index, Column: -1, Err: fmt.Errorf("%w: %s", otari.ErrWeight, fault.Reason)}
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

// Sample returns up to limit of the rows that have a share, at random but always the same.
func (s Set) Sample(limit int) []int {
	return rows.SampleOf(s.Weighted(), limit)
}

// Subset returns some rows, at least one. Their shares of the whole become their weights.
func (s Set) Subset(chosen []int) Set {
	part := Set{
		Name: s.Name, Matrix: rows.Take(s.Matrix, chosen), Weights: rows.Pick(s.Shares, chosen),
		Labels: rows.Pick(s.Labels, chosen), Domains: rows.Pick(s.Domains, chosen), Lacking: s.Lacking,
	}
	if s.Given != nil {
		part.Given = rows.Take(s.Given, chosen)
	}
	if part.Weights != nil {
		part.Shares, _, _ = mass.Shares(len(chosen), part.Weights) // Nil if none has any.
	}
	return part
}
