//go:build cgo

package adapters

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform"
)

// mixedFrame returns rows of two classes that differ in a small feature, beside noise in a
// large unit.
func mixedFrame(seed uint64, shift float64) dataframe.DataFrame {
	points, text := fixture.Points(fixture.Gaussian, seed, 80, 2), "id,small,large,label"
	for i := range 80 {
		text += fmt.Sprintf("|r%d,%f,%f,c%d", i, shift+points.At(i, 0)+8*float64(i%2), 1e4*points.At(i, 1)+5e4, i%2)
	}
	return csv(text)
}

func TestModelSpaceServesNewTargetRows(t *testing.T) {
	source, target, fresh := mixedFrame(1, 0), mixedFrame(2, 20), mixedFrame(3, 20)
	config := Config{Label: "label", Refine: true, Space: transform.ModelSpace}
	adapter := NewOTARIAdapter(config)
	mapped, err := adapter.FitTransform(source, target)
	fixture.Check(t, err)
	train, err := adapter.Instances(mapped)
	fixture.Check(t, err)
	test, err := adapter.TargetInstances(fresh)
	fixture.Check(t, err)
	classifier := nearest()
	fixture.Check(t, classifier.Fit(train))
	checkAccurate(t, "instances", classifier.Predict, test)

	scaled, err := adapter.TransformTarget(fresh)
	fixture.Check(t, err)
	if _, err := adapter.Instances(scaled); err != nil || !reflect.DeepEqual(scaled.Select([]int{0, 3}), fresh.Select([]int{0, 3})) {
		t.Errorf("got %v, %v", scaled, err)
	}
	if _, err := adapter.Instances(fresh); err == nil || !strings.Contains(err.Error(), "TargetInstances") {
		t.Errorf("rows in the wrong units gave %v", err)
	}

	var grids []base.FixedDataGrid
	for _, frame := range []dataframe.DataFrame{source, target, fresh} {
		grid, err := adapter.WithSpace(transform.DataSpace).Instances(frame)
		fixture.Check(t, err)
		grids = append(grids, grid)
	}
	fromGrid, err := adapter.TransformTargetGrid(grids[2])
	fixture.Check(t, err)
	checkAccurate(t, "grid", classifier.Predict, fromGrid)

	wrapper, loaded, path := NewClassifier(nearest(), grids[1], config), NewClassifier(nearest(), nil, Config{}), filepath.Join(t.TempDir(), "model")
	fixture.Check(t, wrapper.Fit(grids[0]))
	fixture.Check(t, wrapper.Save(path))
	fixture.Check(t, loaded.Load(path))
	checkAccurate(t, "wrapper", wrapper.Predict, grids[2])
	checkAccurate(t, "loaded wrapper", loaded.Predict, grids[2])
}

func TestWarningsAfterRefinement(t *testing.T) {
	source := mixedFrame(1, 0)
	target := mixedFrame(2, 0).Filter(dataframe.F{Colname: "label", Comparator: series.Eq, Comparando: "c0"})
	for space, want := range map[transform.Space][]string{
		transform.DataSpace:  {"the model's space"}, // No row needs to move.
		transform.ModelSpace: {`40 source rows were only shifted and scaled, not mapped, since the target seems to lack their classes: "c1"`},
	} {
		adapter := NewOTARIAdapter(Config{Label: "label", Refine: true, Space: space})
		fixture.Check(t, adapter.Fit(source, target))
		if d, err := adapter.Diagnose(t.Context()); err != nil || !slices.EqualFunc(d.Warnings, want, strings.Contains) {
			t.Errorf("%v: got %q, %v", space, d.Warnings, err)
		}
	}
}
