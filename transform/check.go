package transform

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/names"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform/internal/drift"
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
	// Summary says in a sentence which columns changed, and how.
	Summary string `json:"summary"`
	// Columns names those columns, the most changed first.
	Columns []string `json:"columns"`
	// Rows counts the points that were compared.
	Rows int `json:"rows"`
}

func (d Drift) String() string { return d.Summary }

// Check compares new points with the fitted ones of a side. It finds features that have another
// distribution, values far out of range, new levels, more gaps, or other correlations. A change must be large,
// and beyond chance, so few points show little. The points may have gaps, even without Impute.
// It calls the features by the given names, or by their numbers if those are nil.
func (m *Model) Check(sample Sample, side Side, features []string) (Drift, error) {
	f, p, err := m.read(sample, side, true)
	if err == nil {
		p, err = p.WithShares(p.Weights)
	}
	if err != nil {
		return Drift{}, err
	}
	p = p.Subset(p.Weighted())
	fitted, coding := f.side(side).Raw, f.problem.Pair.Coding
	usual := drift.Table{Gaps: space.Gaps(fitted.Observed(), fitted.Shares, coding.Categories())}
	fresh := drift.Table{Gaps: space.Gaps(p.Matrix, p.Shares, coding.Categories())}
	if f.found.Gaps[side].Fills == nil {
		space.Fill(p.Matrix, space.Mean(fitted.Matrix, fitted.Shares))
	}
	fresh.Points, err = f.admit(p, side)
	if err != nil {
		return Drift{}, err
	}
	usual.Points = f.alignment(side).Matching(fitted, p)
	features = slices.Clip(features)
	for len(features) < p.Dim() {
		features = append(features, fmt.Sprint(len(features)))
	}
	d := Drift{Columns: []string{}, Rows: p.Len()}
	var kinds []wording.Kind
	for _, change := range drift.Compare(usual, fresh, coding) {
		d.Columns, kinds = append(d.Columns, features[change.Column]), append(kinds, change.Kind)
	}
	d.Drifted, d.Summary = kinds != nil, wording.Drift(d.Rows, side, d.Columns, kinds)
	return d, nil
}

// Strays counts the values that are unlike any of a fitted side: numbers that are outside its range by
// over three times that range, and levels that it never had. Maps and predictions make them look plausible.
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
