package transform

import (
	"errors"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestASampleKeepsItsLabelsWhereAMatrixIsAskedFor(t *testing.T) {
	source, target := cloudOf(1, []int{40, 40}, 3, 4), cloudOf(2, []int{60, 20}, 3, 4)
	want, err := NewModel(Config{Refine: true}).FitTransformContext(t.Context(), source, Sample{Points: target.Points})
	fixture.Check(t, err)
	model := NewModel(Config{Refine: true})
	got, err := model.FitTransform(&source, target.Points)
	fixture.Check(t, err)
	checkClose(t, "the fitted points", got, want, 0)

	source.Labels = append(source.Labels[1:], source.Labels[0])
	want, err = model.TransformContext(t.Context(), source)
	fixture.Check(t, err)
	got, err = model.Transform(source)
	fixture.Check(t, err)
	checkClose(t, "points of other classes", got, want, 0)

	if err := model.Fit(source.Points, target); !errors.Is(err, ErrLabels) {
		t.Errorf("without labels: %v", err)
	}
	if model.Fit((*Sample)(nil), target) == nil {
		t.Error("a nil sample was fitted")
	}
}
