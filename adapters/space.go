package adapters

import (
	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/transform"
)

// TransformTarget returns a frame from the target's domain, fitted or new, with its features
// in the units of mapped frames, so that a classifier trained on those can serve it. They
// take the source's order and spelling. Its rows and other columns stay. Apart from
// gaps, the values change only in [transform.ModelSpace] or if the target has several domains.
func (a *OTARIAdapter) TransformTarget(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.transformTarget(frame, true)
}

func (a *OTARIAdapter) transformTarget(frame dataframe.DataFrame, reorder bool) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return failed(err)
	}
	points, err := f.points(t, f.outputFeatures(targetSide), false)
	if err != nil {
		return failed(err)
	}
	domains, err := f.domainsOf(t, targetSide)
	if err != nil {
		return failed(err)
	}
	if points, err = f.model.TransformTarget(transform.Sample{Points: points, Domains: domains}); err != nil {
		return failed(f.explain(err, t.name))
	}
	return f.output(t, points, targetSide, reorder)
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
