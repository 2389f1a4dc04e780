package transform

import (
	"context"

	"github.com/go-otari/otari/transform/internal/labels"
)

// Shift says to what a Regression has put down the difference between the two sides.
type Shift struct {
	// Measurement is the part of the difference in means and spreads that the map undoes, from 0 to 1.
	// Population is the rest, which is left alone.
	Measurement float64 `json:"measurement"`
	Population  float64 `json:"population"`
	// Within is true if the target is the source, or a part of it, and so needs no map.
	Within bool `json:"within"`
	// A label y of the source is LabelOffset + LabelScale·y in the target. Only target labels make them
	// other than 0 and 1.
	LabelOffset float64 `json:"label_offset"`
	LabelScale  float64 `json:"label_scale"`
}

// TransformValues returns values of the source at the level of the target's. They change only after a
// SemiSupervised fit. The predictions of a frozen model, behind InverseTransform, need that.
func (m *Model) TransformValues(values []float64) ([]float64, error) {
	f, err := m.usable()
	if err != nil {
		return nil, err
	}
	return f.found.Sign.Keep(f.values.Level.Apply(values)), nil
}

// MappedValues returns the Values of points of the source's domain, for a regressor that is trained on their images.
// After a SemiSupervised fit they are at the target's level, and have the errors that its values showed around each
// image.
func (m *Model) MappedValues(ctx context.Context, sample Sample) ([]float64, error) {
	f, p, err := m.open(sample, SourceSide)
	if err == nil {
		err = labels.CheckLength(p, len(sample.Values))
	}
	if err != nil {
		return nil, err
	}
	images, err := f.forward[DataSpace].New(ctx, p)
	if err != nil {
		return nil, err
	}
	return f.values.Mend(ctx, images, sample.Values)
}

// shift returns nil unless the fit has made a regression's linear map.
func (f *fitted) shift() *Shift {
	o := f.found.Outcome
	if o == nil {
		return nil
	}
	return &Shift{o.Undone, 1 - o.Undone, o.Within, o.Lesson.Level.Offset, 1 + o.Lesson.Level.Growth}
}
