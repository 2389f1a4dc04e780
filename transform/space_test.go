package transform

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// mixedUnits returns a task whose last feature is noise in a large unit.
func mixedUnits() task {
	units := func(_, k int, value float64) float64 { return value * []float64{1, 0.01, 1, 1e4}[k] }
	return task{"", changed(cloudOf(1, []int{50, 50, 50}, 4, 6), units), changed(cloudOf(2, []int{50, 50, 50}, 4, 6, 2), units)}
}

func TestModelSpaceFreesKNNFromUnits(t *testing.T) {
	k := mixedUnits()
	for _, refine := range []bool{false, true} {
		_, inData := k.adapt(t, Config{Refine: refine, Map: Barycentric}, nil)
		model, inModel := k.adapt(t, Config{Refine: refine, Space: ModelSpace}, nil)
		fresh, err := model.TransformTarget(k.target.Points)
		fixture.Check(t, err)
		_, deviations := space.Moments(fresh, space.Equal(150))
		if inData > 70 || inModel < 97 || floats.Max(deviations) > 2*floats.Min(deviations) {
			t.Errorf("refine %v: %.1f in the data's space and %.1f in the model's, with deviations %.2f", refine, inData, inModel, deviations)
		}
		e, err := Evaluate(t.Context(), k.source, k.target, model.Config(), Protocol{Trials: 2})
		if fixture.Check(t, err); e.Adapted.HeldOut.Mean < 95 || e.NoAdaptation.HeldOut.Mean > 70 {
			t.Errorf("refine %v: evaluated as %+v", refine, e)
		}
	}
}

func TestImagesAreBarycentersInEitherSpace(t *testing.T) {
	k := mixedUnits()
	model, _ := k.adapt(t, Config{Refine: true, Map: Barycentric, Solver: otari.Settings{Tolerance: 1e-9}}, nil)
	plan, err := model.Plan().Dense()
	fixture.Check(t, err)
	for in, tolerance := range map[Space]float64{DataSpace: 1e-2, ModelSpace: 1e-6} {
		target, err := model.WithSpace(in).TransformTarget(k.target.Points)
		fixture.Check(t, err)
		if mat.Equal(target, k.target.Points) != (in == DataSpace) {
			t.Errorf("%v: the target became %v", in, target.RawRowView(0))
		}
		var want mat.Dense
		want.Mul(classify.Normalize(plan), target)
		got, err := model.WithSpace(in).TransformContext(t.Context(), k.source)
		fixture.Check(t, err)
		checkClose(t, in.String(), got, &want, tolerance)
	}
	if _, err := model.WithSpace(7).Transform(k.source.Points); !errors.Is(err, otari.ErrSettings) {
		t.Errorf("an unknown space gave %v", err)
	}
}

func TestModelSpaceDoesNotDependOnUnits(t *testing.T) {
	k, factors := mixedUnits(), []float64{1024, 1, 1.0 / 64, 2}
	rescale := func(_, k int, value float64) float64 { return factors[k] * value }
	var images [2]*mat.Dense
	for n, k := range []task{k, {"", changed(k.source, rescale), changed(k.target, rescale)}} {
		var err error
		images[n], err = NewModel(Config{Refine: true, Space: ModelSpace}).FitTransformContext(t.Context(), k.source, k.target)
		fixture.Check(t, err)
	}
	checkClose(t, "rescaled", images[1], images[0], 1e-9)
}
