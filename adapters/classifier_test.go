//go:build cgo

package adapters

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/ensemble"
	"github.com/sjwhitworth/golearn/evaluation"
	"github.com/sjwhitworth/golearn/knn"
	"github.com/sjwhitworth/golearn/meta"
	"github.com/sjwhitworth/golearn/trees"

	"github.com/go-otari/otari/adapters/internal/grids"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform"
)

// grid reads two classes with golearn's CSV reader. The second lies 6 further along
// both features, of which the one named y has twice the values.
func grid(t *testing.T, seed uint64, shift float64, features, classes [2]string) *base.DenseInstances {
	points, text := fixture.Points(fixture.Gaussian, seed, 60, 2), strings.Join(features[:], ",")+",class\n"
	for i := range 60 {
		class := (i + int(seed)) % 2
		for k, name := range features {
			text += fmt.Sprintf("%f,", (points.At(i, k)+shift+6*float64(class))*map[string]float64{"x": 1, "y": 2}[name])
		}
		text += classes[class] + "\n"
	}
	instances, err := base.ParseCSVToInstancesFromReader(strings.NewReader(text), true)
	fixture.Check(t, err)
	return instances
}

// twoGrids returns a source, and a shifted target with its columns and classes in the other order.
func twoGrids(t *testing.T, classes ...string) (source, target *base.DenseInstances) {
	names := [2]string(append(classes, "a", "b"))
	return grid(t, 2, 0, [2]string{"x", "y"}, names), grid(t, 3, 20, [2]string{"y", "x"}, names)
}

func checkAccurate(t *testing.T, name string, predict func(base.FixedDataGrid) (base.FixedDataGrid, error), rows base.FixedDataGrid) {
	t.Helper()
	predicted, err := predict(rows)
	fixture.Check(t, err)
	confusion, err := evaluation.GetConfusionMatrix(rows, predicted)
	if fixture.Check(t, err); !(evaluation.GetAccuracy(confusion) >= 0.9) {
		t.Errorf("%s: %v", name, confusion)
	}
}

func nearest() base.Classifier { return knn.NewKnnClassifier("euclidean", "linear", 1) }

func TestClassifierWrapsAndSaves(t *testing.T) {
	for name, inner := range map[string]func() base.Classifier{
		"linear": nearest,
		"kdtree": func() base.Classifier { return knn.NewKnnClassifier("euclidean", "kdtree", 1) },
		"tree":   func() base.Classifier { return trees.NewID3DecisionTree(0) },
	} {
		for _, classes := range [][]string{{"a", "b"}, {"2.4", "2.5"}} {
			source, target := twoGrids(t, classes...)
			classifier, path := NewClassifier(inner(), target, Config{Perplexity: 5}), filepath.Join(t.TempDir(), "model")
			fixture.Check(t, classifier.Fit(source))
			checkAccurate(t, name, classifier.Predict, target)
			fixture.Check(t, classifier.Save(path))
			loaded := NewClassifier(inner(), nil, Config{})
			fixture.Check(t, loaded.Load(path))
			checkAccurate(t, name+", loaded", loaded.Predict, target)
		}
	}
}

// golearn's forest pairs the values of a bootstrap sample with the wrong labels, and is
// near chance on floats even unwrapped. So the wrapper must only give the forest's answers.
func TestClassifierWrapsAForest(t *testing.T) {
	source, target := twoGrids(t)
	forest, path := ensemble.NewRandomForest(7, 2), filepath.Join(t.TempDir(), "model")
	classifier, loaded := NewClassifier(forest, target, Config{}), NewClassifier(ensemble.NewRandomForest(7, 2), nil, Config{})
	fixture.Check(t, classifier.Fit(source))
	fixture.Check(t, classifier.Save(path))
	fixture.Check(t, loaded.Load(path))
	frame, _ := grids.Frame("target", target)
	rows, err := classifier.Adapter().Instances(frame)
	fixture.Check(t, err)
	want, err := forest.Predict(rows)
	fixture.Check(t, err)
	for _, c := range []*Classifier{classifier, loaded} {
		got, err := c.Predict(target)
		if fixture.Check(t, err); !slices.Equal(classesOf(got), classesOf(want)) {
			t.Errorf("got %v, want %v", classesOf(got), classesOf(want))
		}
	}
}

func TestClassifiersShareAnArchive(t *testing.T) {
	source, target := twoGrids(t)
	classifier, path := NewClassifier(nearest(), target, Config{}), filepath.Join(t.TempDir(), "archive")
	fixture.Check(t, classifier.Fit(source))
	writer, err := base.CreateSerializedClassifierStub(path, classifier.GetMetadata())
	fixture.Check(t, err)
	fixture.Check(t, errors.Join(classifier.SaveWithPrefix(writer, "one"), classifier.SaveWithPrefix(writer, "two"), writer.Close()))
	reader, err := base.ReadSerializedClassifierStub(path)
	fixture.Check(t, err)
	defer reader.Close()
	loaded := NewClassifier(nearest(), nil, Config{})
	fixture.Check(t, loaded.LoadWithPrefix(reader, "two"))
	checkAccurate(t, "loaded", loaded.Predict, target)
}

func TestClassifierInCrossValidationAndBagging(t *testing.T) {
	source, target := twoGrids(t)
	// Folds are scored on their own rows, so here those are the target's.
	folds, err := evaluation.GenerateCrossFoldValidationConfusionMatrices(target, NewClassifier(nearest(), target, Config{Refine: true}), 3)
	fixture.Check(t, err)
	if mean, _ := evaluation.GetCrossValidatedMetric(folds, evaluation.GetAccuracy); !(mean >= 0.9) {
		t.Errorf("cross-validated accuracy %g", mean)
	}

	bag := &meta.BaggedModel{RandomFeatures: 1}
	for range 9 {
		bag.AddModel(NewClassifier(nearest(), target, Config{Perplexity: 5}))
	}
	bag.Fit(source)
	checkAccurate(t, "bagged", bag.Predict, grid(t, 2, 20, [2]string{"x", "y"}, [2]string{"a", "b"}))
}

func TestClassifierReportsFailures(t *testing.T) {
	source, target := twoGrids(t)
	classifier := NewClassifier(knn.NewKnnClassifier("euclidean", "linear", 100), target, Config{})
	if _, err := classifier.Predict(target); !errors.Is(err, transform.ErrNotFitted) {
		t.Errorf("before Fit: %v", err)
	}
	fixture.Check(t, classifier.Fit(source))
	if _, err := classifier.Predict(target); err == nil {
		t.Error("k above the rows gave no error")
	}
	var data *DataError
	if err := NewClassifier(nearest(), nil, Config{}).Fit(source); !errors.As(err, &data) || data.Table != "target" {
		t.Errorf("without a target: %v", err)
	}
}

func TestGridsAndViews(t *testing.T) {
	path := filepath.Join(t.TempDir(), "source.arff")
	fixture.Check(t, os.WriteFile(path, []byte("@relation r\n@attribute x real\n@attribute y real\n@attribute class {a, b}\n@data\n0.0, 0.0, a\n0.5, 1.0, a\n6.0, 12.0, b\n6.5, 13.0, b\n"), 0o600))
	source, err := base.ParseDenseARFFToInstances(path)
	fixture.Check(t, err)
	_, target := twoGrids(t)
	var adapter OTARIAdapter
	fixture.Check(t, adapter.FitGrid(source, target))
	all, err := adapter.TransformGrid(source)
	fixture.Check(t, err)
	view, err := adapter.TransformGrid(base.NewInstancesViewFromRows(source, map[int]int{0: 3, 1: 3, 2: 0, 3: 1}))
	fixture.Check(t, err)
	if view.RowString(0) != all.RowString(3) || view.RowString(2) != all.RowString(0) || !slices.Equal(classesOf(view), []string{"b", "b", "a", "a"}) {
		t.Errorf("the view gave %v, and the whole %v", view, all)
	}

	// A classifier trained on the source as it is serves the inverse images.
	inverse, err := adapter.InverseTransformGrid(target)
	fixture.Check(t, err)
	x := base.ResolveAttributes(inverse, []base.Attribute{base.NewFloatAttribute("x")})[0]
	for i, class := range classesOf(inverse) {
		if value := base.UnpackBytesToFloat(inverse.Get(x, i)); (value > 3) != (class == "b") {
			t.Errorf("row %d of class %s maps to x = %g", i, class, value)
		}
	}
}

func TestARegressorIsSavedAndLoaded(t *testing.T) {
	source, target := twoGrids(t, "1.5", "7.5")
	path, config := filepath.Join(t.TempDir(), "model"), Config{Regression: true}
	fitted, loaded := NewClassifier(knn.NewKnnClassifier("euclidean", "linear", 1), target, config), NewClassifier(knn.NewKnnClassifier("euclidean", "linear", 1), nil, config)
	fixture.Check(t, fitted.Fit(source))
	fixture.Check(t, fitted.Save(path))
	fixture.Check(t, loaded.Load(path))
	predicted, err := loaded.Predict(target)
	fixture.Check(t, err)
	for row := range 60 {
		if got, want := base.GetClass(predicted, row), base.GetClass(target, row); got != want {
			t.Errorf("row %d: got %s, want %s", row, got, want)
		}
	}
}
