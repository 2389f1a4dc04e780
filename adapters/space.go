package adapters

import (
	"errors"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform"
)

// TransformTarget returns a frame from the target's domain, fitted or new, with its
// features in the units of mapped frames, so that a classifier trained on those can serve
// it. Its rows and other columns stay. Only in [transform.ModelSpace] do the values change.
func (a *OTARIAdapter) TransformTarget(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return failed(err)
	}
	points, err := t.matrix(f.features)
	if err != nil {
		return failed(err)
	}
	if points, err = f.model.TransformTarget(points); err != nil {
		return failed(f.explain(err, t.name))
	}
	return t.replace(f.features, points)
}

// WithSpace returns an adapter that shares this one's fit, and gives frames in the given
// space. See [transform.Model.WithSpace].
func (a *OTARIAdapter) WithSpace(space transform.Space) *OTARIAdapter {
	other := NewOTARIAdapter(a.config)
	other.config.Space = space
	if f := a.fitted.Load(); f != nil {
		other.fitted.Store(f.withModel(f.model.WithSpace(space)))
	}
	return other
}

// box is the range of each feature.
type box struct{ low, high []float64 }

func newBox(points *mat.Dense) (b box) {
	b.low, b.high = space.Bounds(points, space.Equal(points.RawMatrix().Rows))
	return b
}

// holds reports whether a point is in the box, widened on each side by a part of its size.
func (b box) holds(point []float64, margin float64) bool {
	for k, value := range point {
		if slack := margin * (b.high[k] - b.low[k]); value < b.low[k]-slack || value > b.high[k]+slack {
			return false
		}
	}
	return true
}

// targetBoxes returns the fitted target's ranges in the data's units and in the output's.
func targetBoxes(model *transform.Model) ([2]box, error) {
	_, target := model.Samples()
	scaled, err := model.TransformTarget(target.Points)
	if err != nil {
		return [2]box{}, err
	}
	return [2]box{newBox(mat.DenseCopyOf(target.Points)), newBox(scaled)}, nil
}

// checkUnits refuses a table of the target's rows that should have been put into the model's
// space, and plainly was not: most of them lie where the target does in the data's units,
// and far from where it does in that space. A classifier would misread them in silence.
func (f *fit) checkUnits(t *table) error {
	if f.model.Config().Space == transform.DataSpace {
		return nil
	}
	boxes, err := f.boxes()
	if err != nil {
		return err
	}
	points, err := t.matrix(f.features)
	if err != nil {
		return err
	}
	raw := rows.Where(rows.All(t.frame.Nrow()), func(i int) bool {
		return boxes[0].holds(points.RawRowView(i), 0.1) && !boxes[1].holds(points.RawRowView(i), 1)
	})
	if 2*len(raw) > t.frame.Nrow() {
		return t.fault("", -1, errors.New("the rows are in the target's units, but mapped ones are in the model's space: use TargetInstances"))
	}
	return nil
}
