package transform

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/names"
)

// Space is the units of mapped points.
type Space int

const (
	// DataSpace is the units of the domain into which points are mapped.
	DataSpace Space = iota
	// ModelSpace is where the fit measures distance. Unless a Scale is set, its features
	// have comparable scales, so a classifier that goes by distance is not ruled by the one
	// with the largest unit. A category has a column for each level; see [Model.Axes]. The
	// target's points get there by TransformTarget.
	ModelSpace
)

var spaces = names.Set{Kind: "space", Names: []string{"data", "model"}}

func (s Space) String() string { return spaces.String(int(s)) }

// MarshalText returns the name that String does.
func (s Space) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads the name that String returns.
func (s *Space) UnmarshalText(text []byte) error { return names.Parse(spaces, s, text) }

// TransformTarget returns points of the target's domain, fitted or new, in the Space of
// mapped points, where a classifier trained on those can serve them. It only changes their
// units and fills their gaps, so in DataSpace it returns a copy. Where the target has several
// domains it needs a [Sample] with those, and also undoes each one's shift, as far as the trust in it goes.
func (m *Model) TransformTarget(points mat.Matrix) (*mat.Dense, error) {
	return m.TransformTargetContext(context.Background(), points)
}

// TransformTargetContext is like TransformTarget, with cancellation.
func (m *Model) TransformTargetContext(ctx context.Context, points mat.Matrix) (*mat.Dense, error) {
	sample := asSample(points)
	f, p, err := m.open(Sample{Points: sample.Points, Domains: sample.Domains}, TargetSide)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if f.partial(m.config.Space) {
		p.Matrix, err = f.alignedLot.Align(ctx, p)
		if err != nil {
			return nil, err
		}
	}
	units := f.units(m.config.Space)
	return units.Finite(p, units.Express(p.Matrix))
}

// WithSpace returns a model that shares this one's fit, and gives points in the given
// space. It does not fit again, so ModelSpace has the Scale that the Report names.
func (m *Model) WithSpace(space Space) *Model {
	other := NewModel(m.config)
	other.config.Space = space
	other.fitted.Store(m.fitted.Load())
	return other
}

// Axis is a column of points in ModelSpace.
type Axis struct {
	// Feature is the column of the data that it comes from.
	Feature int
	// Level is the level of a category whose share it holds. It is NoLevel for a number,
	// for a feature that is not compared, and for the axes that rare levels pool.
	Level int
}

// Axes describes the columns of points in ModelSpace, or returns nil before a fit. Without
// categories there is one for each feature. A category has at most 64.
func (m *Model) Axes() (axes []Axis) {
	if f := m.fitted.Load(); f != nil {
		for _, axis := range f.problem.Pair.Coding.Axes(f.source().Dim()) {
			axes = append(axes, Axis(axis))
		}
	}
	return axes
}
