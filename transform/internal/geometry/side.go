package geometry

import (
	"context"
	"errors"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/neighbors"
	"github.com/go-otari/otari/transform/internal/pointcost"
	"github.com/go-otari/otari/transform/internal/points"
)

// Scaling takes the raw points of a side to where the metric sees them.
type Scaling struct {
	Scaler space.Scaler
	// Origin is subtracted after the scaler. It is nil unless the sides are far apart.
	Origin []float64
	// NeedsDirection refuses points at the origin, which have no angle.
	NeedsDirection bool
}

// ErrNoDirection is the fault of a point that has no angle.
var ErrNoDirection = errors.New("the point is at the origin, where the cosine metric is undefined")

// Apply scales raw points.
func (s Scaling) Apply(raw points.Set) (*mat.Dense, error) {
	scaled := s.Scaler.Apply(raw.Matrix)
	for i := 0; s.NeedsDirection && i < raw.Len(); i++ {
		if floats.Norm(scaled.RawRowView(i), 1) == 0 {
			return nil, raw.Fault(i, -1, ErrNoDirection)
		}
	}
	return space.Scaler{Center: s.Origin}.Apply(scaled), nil
}

// Side is the fitted points of the source or the target. It does not change.
type Side struct {
	Raw      points.Set
	Weighted []int // the rows that have a share
	Scaling  Scaling
	Scaled   *pointcost.Cloud

	index func() *neighbors.Index // of the weighted rows
}

// NewSide scales points that have shares.
func NewSide(raw points.Set, scaling Scaling) (*Side, error) {
	scaled, err := scaling.Apply(raw)
	if err != nil {
		return nil, err
	}
	s := &Side{Raw: raw, Weighted: raw.Weighted(), Scaling: scaling, Scaled: pointcost.NewCloud(scaled)}
	s.index = sync.OnceValue(func() *neighbors.Index { return neighbors.NewIndex(rows.Take(scaled, s.Weighted)) })
	return s, nil
}

// Sample returns the scaled points of the raw ones' Sample.
func (s *Side) Sample(limit int) *mat.Dense {
	return rows.Take(s.Scaled.Points, s.Raw.Sample(limit))
}

// Nearest returns the nearest fitted row that has a share, for each scaled point.
// Equal points can differ in label or image, so if the points are the fitted ones, all
// and in order, each gets its own row.
func (s *Side) Nearest(ctx context.Context, scaled *mat.Dense) ([]int, error) {
	found := rows.All(scaled.RawMatrix().Rows)
	fitted := floats.Equal(scaled.RawMatrix().Data, s.Scaled.Points.RawMatrix().Data)
	if fitted && len(s.Weighted) == len(found) {
		return found, nil
	}
	nearest, err := s.index().Nearest(ctx, scaled, 1)
	if err != nil {
		return nil, err
	}
	for i := range found {
		if !fitted || s.Raw.Shares[i] == 0 {
			found[i] = s.Weighted[nearest[i][0]]
		}
	}
	return found, nil
}
