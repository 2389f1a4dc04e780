//go:build cgo

package adapters

import (
	"slices"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/knn"

	"github.com/go-otari/otari/internal/fixture"
)

func classesOf(grid base.FixedDataGrid) (classes []string) {
	_, rows := grid.Size()
	for i := range rows {
		classes = append(classes, base.GetClass(grid, i))
	}
	return classes
}

// predict adapts, and returns the test frame's classes as given and as 1-NN finds them.
func predict(t *testing.T, source, target, test dataframe.DataFrame) (given, predicted []string) {
	t.Helper()
	adapter := NewOTARIAdapter(Config{Label: "label"})
	mapped, err := adapter.FitTransform(source, target)
	fixture.Check(t, err)
	trainGrid, err := adapter.Instances(mapped)
	fixture.Check(t, err)
	testGrid, err := adapter.Instances(test)
	fixture.Check(t, err)
	if !base.CheckStrictlyCompatible(trainGrid, testGrid) {
		t.Error("KNN would take its slow path")
	}
	classifier := knn.NewKnnClassifier("euclidean", "linear", 1)
	fixture.Check(t, classifier.Fit(trainGrid))
	answers, err := classifier.Predict(testGrid)
	fixture.Check(t, err)
	return classesOf(testGrid), classesOf(answers)
}

func TestKNNTakesAnyTestTable(t *testing.T) {
	source, target := twoFrames()
	for text, want := range map[string][2][]string{
		"x,y,label|15,15,b|10,10,a": {{"b", "a"}, {"b", "a"}},
		"label,y,x|b,15,15":         {{"b"}, {"b"}},
		"label,y,x|new,10,10":       {{"new"}, {"a"}},
		"y,x|15,15|10,10":           {{"NaN", "NaN"}, {"b", "a"}},
	} {
		if given, predicted := predict(t, source, target, csv(text)); !slices.Equal(given, want[0]) || !slices.Equal(predicted, want[1]) {
			t.Errorf("%s: given %q and predicted %q, want %q", text, given, predicted, want)
		}
	}
}

func TestClassesStayAsTheyAre(t *testing.T) {
	source, target := twoFrames()
	for _, c := range []struct {
		labels series.Series
		want   []string
	}{
		{series.Ints([]int{-1, -1, 1, 1}), []string{"-1", "1"}},
		{series.Strings([]string{"NA", "NA", "EU", "EU"}), []string{"NA", "EU"}},
		{series.Floats([]float64{2.4, 2.4, 2.5, 2.5}), []string{"2.4", "2.5"}},
		{series.Floats([]float64{1e-9, 1e-9, 2e-9, 2e-9}), []string{"1e-09", "2e-09"}},
		{series.Bools([]bool{true, true, false, false}), []string{"true", "false"}},
	} {
		c.labels.Name = "label"
		if _, predicted := predict(t, source.Mutate(c.labels), target, csv("x,y|10,10|15,15")); !slices.Equal(predicted, c.want) {
			t.Errorf("got %q, want %q", predicted, c.want)
		}
	}
}
