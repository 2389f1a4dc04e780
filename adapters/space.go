package adapters

import (
	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/transform"
)

// TransformTarget returns a frame from the target's domain, fitted or new, with its features
// in the units of mapped frames, so that a classifier trained on those can serve it. They
// take the source's order and spelling. Its rows and other columns stay. Only in
// [transform.ModelSpace] do the values change.
func (a *OTARIAdapter) TransformTarget(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	f, t, points, err := a.targetPoints(frame)
	if err != nil {
		return failed(err)
	}
	return t.renamed(f.features).replace(f.features, points)
}

// targetPoints is open, and returns the frame's features in the units of mapped frames.
func (a *OTARIAdapter) targetPoints(frame dataframe.DataFrame) (f *fit, t *table, points *mat.Dense, err error) {
	if f, t, err = a.open(frame); err != nil {
		return nil, nil, nil, err
	}
	if points, err = t.matrix(f.features); err != nil {
		return nil, nil, nil, err
	}
	points, err = f.model.TransformTarget(points)
	return f, t, points, f.explain(err, t.name)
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
