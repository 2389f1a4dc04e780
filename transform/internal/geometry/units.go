package geometry

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/points"
)

// Units are those in which a side's points are handed out: the data's, or the model's.
type Units struct {
	Scaler space.Scaler // the side's
	Model  bool
}

// Units returns the side's raw units, or those of the model.
func (s *Side) Units(model bool) Units { return Units{s.Scaling.Scaler, model} }

// Express returns raw points in the units. They may be the same matrix.
func (u Units) Express(raw *mat.Dense) *mat.Dense {
	if u.Model {
		return u.Scaler.Apply(raw)
	}
	return raw
}

// OneHot returns points of these units with an axis for each level of a category, as a
// learner that goes by distance needs them. In the model's they have that already.
func (u Units) OneHot(expressed *mat.Dense) *mat.Dense {
	if u.Model {
		return expressed
	}
	return space.Scaler{Coding: u.Scaler.Coding}.Apply(expressed)
}

// Features returns the feature, among count, that each column comes from.
func (u Units) Features(count int) (features []int) {
	if !u.Model {
		return rows.All(count)
	}
	for _, axis := range u.Scaler.Coding.Axes(count) {
		features = append(features, axis.Feature)
	}
	return features
}

// Finite returns the images of raw points, unless one has overflowed.
func (u Units) Finite(raw points.Set, images *mat.Dense) (*mat.Dense, error) {
	at := slices.IndexFunc(images.RawMatrix().Data, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
	if at < 0 {
		return images, nil
	}
	features := u.Features(raw.Dim())
	i, k := at/len(features), features[at%len(features)]
	return nil, raw.Fault(i, k, fmt.Errorf("%g is %w", raw.Matrix.At(i, k), otari.ErrMagnitude))
}
