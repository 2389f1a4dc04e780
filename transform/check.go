package transform

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/classify"
	"github.com/go-otari/otari/transform/internal/drift"
	"github.com/go-otari/otari/transform/internal/geometry"
)

// Side is one of the two of a fit.
type Side int

const (
	// SourceSide is the labeled one.
	SourceSide Side = iota
	// TargetSide is the side to which points are mapped, and which Predict classifies.
	TargetSide
)

var sides = names.Set{Kind: "side", Names: []string{"source", "target"}}

func (s Side) String() string { return sides.String(int(s)) }

// MarshalText returns the name that String does.
func (s Side) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads the name that String returns.
func (s *Side) UnmarshalText(text []byte) error { return names.Parse(sides, s, text) }

// Drift says whether new points are still like the fitted ones.
type Drift struct {
	Drifted bool `json:"drifted"`
	// Broken says that a finding looks like a fault in the feed, and not like a drift that Update can follow.
	Broken bool `json:"broken"`
	// Summary says in a sentence which columns changed, and how.
	Summary string `json:"summary"`
	// Findings has the broken columns first, and then the most changed. Columns names them in that order.
	Findings []Change `json:"findings"`
	Columns  []string `json:"columns"`
	// Rows counts the points that were compared.
	Rows int `json:"rows"`
}

func (d Drift) String() string { return d.Summary }

// Change is that of one column. docs/batches.md lists the kinds.
type Change struct {
	Column string      `json:"column"`
	Kind   FindingKind `json:"kind"`
	// Size runs from 0 to 1. It is the share of the rows that have changed, or half the change of a correlation.
	Size float64 `json:"size"`
	// Factor is that by which another unit has multiplied the values.
	Factor float64 `json:"factor,omitempty"`
	Broken bool    `json:"broken"`
	// Bins is a histogram of the column.
	Bins []Bin `json:"-"`
}

// Bin holds the shares of the fitted points and of the batch that are near a number, or have a level. For gaps its
// Value is NaN.
type Bin struct{ Value, Fitted, Batch float64 }

// Check compares new points with the fitted ones of a side. It finds features that have another distribution or unit,
// have gone dead, or have values far out of range, new levels, more gaps or other correlations. A change must be large,
// and beyond chance. Keep the points in their order, since that shows how far they follow one another. They may have
// gaps, even without Impute. It calls the features by the given names, or by their numbers if those are nil.
func (m *Model) Check(sample Sample, side Side, features []string) (Drift, error) {
	f, p, err := m.read(sample, side, true)
	if err == nil {
		p, err = p.WithShares(p.Weights)
	}
	if err != nil {
		return Drift{}, err
	}
	fitted := f.side(side).Raw
	if f.found.Gaps[side].Fills == nil {
		geometry.Gaps{Fills: space.Mean(fitted.Matrix, fitted.Shares)}.Fill(&p)
	}
	p, err = f.admit(p, side)
	if err != nil {
		return Drift{}, err
	}
	classes := fitted.Labels
	if side == TargetSide && f.classes.Probabilities != nil {
		classes = classify.Likeliest(f.classes.Probabilities)
	}
	features = slices.Clip(features)
	for len(features) < p.Dim() {
		features = append(features, fmt.Sprint(len(features)))
	}
	d := Drift{Findings: []Change{}, Columns: []string{}, Rows: len(p.Weighted())}
	var kinds []wording.Kind
	for _, c := range drift.Compare(f.alignment(side).Matching(fitted, p), p, classes, f.problem.Pair.Coding) {
		change := Change{Column: features[c.Column], Kind: c.Kind, Size: c.Size, Factor: c.Factor, Broken: c.Broken}
		for _, bin := range c.Bins {
			change.Bins = append(change.Bins, Bin(bin))
		}
		d.Findings = append(d.Findings, change)
		d.Columns, kinds = append(d.Columns, change.Column), append(kinds, c.Kind)
		d.Drifted, d.Broken = true, d.Broken || c.Broken
	}
	d.Summary = wording.Drift(d.Rows, side, d.Columns, kinds, d.Broken)
	return d, nil
}

// Strays counts the values that are unlike any of a fitted side: numbers that lie well beyond its tails,
// and levels that it never had. Maps and predictions make them look plausible.
type Strays struct {
	// Rows counts the points that have any, and ByFeature the values.
	Rows      int
	ByFeature []int
}

// Strays counts those among new points of a side. Unlike Check it is quick, and sees a single one.
func (m *Model) Strays(sample Sample, side Side) (s Strays, err error) {
	f, p, err := m.open(sample, side)
	if err == nil {
		s.Rows, s.ByFeature = f.ranges[side]().Strays(p)
	}
	return s, err
}
