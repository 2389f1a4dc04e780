package adapters

import (
	"context"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/transform"
)

// Transform returns a copy of a frame from the source's domain, with its features mapped into the target's domain,
// in the units of the Config's Space. Its rows, column order and other columns stay. The rows may be fitted or new
// ones; each is mapped by itself. After a fit with a Label, rows move only as far as the tables give reason to, and
// not at all if nothing has shifted.
//
// After a SemiSupervised Regression its label is changed too, as [transform.Model.MappedValues] does.
//
// A category gets the level that receives most of the row's mass, in the column's own type. In
// [transform.ModelSpace] it becomes a column for each level, such as "color=red", with its share.
func (a *OTARIAdapter) Transform(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.TransformContext(context.Background(), frame)
}

// TransformContext is like Transform, with cancellation.
func (a *OTARIAdapter) TransformContext(ctx context.Context, frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.transform(ctx, frame, transform.SourceSide)
}

// InverseTransform maps a frame from the target's domain into the source's, so that a
// classifier trained on the source as it is can serve it. Fit with a Label for that: see
// [transform.Model.InverseTransform]. It does not read labels.
func (a *OTARIAdapter) InverseTransform(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.InverseTransformContext(context.Background(), frame)
}

// InverseTransformContext is like InverseTransform, with cancellation.
func (a *OTARIAdapter) InverseTransformContext(ctx context.Context,
	frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.transform(ctx, frame, transform.TargetSide)
}

func (a *OTARIAdapter) transform(ctx context.Context, frame dataframe.DataFrame,
	from transform.Side) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return table.Failed(err)
	}
	sample, err := f.Rows(t, from)
	if err != nil {
		return table.Failed(err)
	}
	images, err := f.images(ctx, sample, from)
	if err != nil {
		return table.Failed(err)
	}
	if from == transform.TargetSide {
		return f.Output(t, images, transform.SourceSide, false)
	}
	return f.Mapped(ctx, t, sample, images)
}

// images maps new points from a side's domain into the other's.
func (f *fit) images(ctx context.Context, sample transform.Sample, from transform.Side) (*mat.Dense, error) {
	apply := f.Model.TransformContext
	if from == transform.TargetSide {
		apply = f.Model.InverseTransformContext
	}
	images, err := apply(ctx, sample)
	return images, f.Explain(err, table.Input)
}

// TransformTarget returns a frame from the target's domain, fitted or new, with its features
// in the units of mapped frames, so that a classifier trained on those can serve it. They
// take the source's order and spelling. Its rows and other columns stay. Apart from
// gaps, the values change only in [transform.ModelSpace] or if the target has several domains.
func (a *OTARIAdapter) TransformTarget(frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.TransformTargetContext(context.Background(), frame)
}

// TransformTargetContext is like TransformTarget, with cancellation.
func (a *OTARIAdapter) TransformTargetContext(ctx context.Context,
	frame dataframe.DataFrame) (dataframe.DataFrame, error) {
	return a.transformTarget(ctx, frame, true)
}

func (a *OTARIAdapter) transformTarget(ctx context.Context,
	frame dataframe.DataFrame, reorder bool) (dataframe.DataFrame, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return table.Failed(err)
	}
	sample, err := f.Bare(t, f.OutputFeatures(transform.TargetSide))
	if err != nil {
		return table.Failed(err)
	}
	points, err := f.Model.TransformTargetContext(ctx, sample)
	if err != nil {
		return table.Failed(f.Explain(err, t.Name))
	}
	return f.Output(t, points, transform.TargetSide, reorder)
}
