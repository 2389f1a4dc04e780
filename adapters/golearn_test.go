//go:build cgo

package adapters

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/evaluation"
	"github.com/sjwhitworth/golearn/knn"
	"github.com/sjwhitworth/golearn/linear_models"
	"github.com/sjwhitworth/golearn/trees"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform"
)

// readers holds golearn's and ours.
var readers = map[string]func(path string) *base.DenseInstances{
	"golearn": func(path string) *base.DenseInstances { return must(base.ParseCSVToInstances(path, true)) },
	"ours":    func(path string) *base.DenseInstances { return must(files.ReadGrid(path, "label")) },
}

// csvFile writes 120 rows of two classes that lie apart in x and y. A function makes each line.
func csvFile(t *testing.T, seed uint64, shift float64, header string, line func(i int, x, y float64, class int) string) string {
	points, classes := fixture.Classes(seed, []int{60, 60}, 2, 6, shift, shift)
	text, path := header+"\n", filepath.Join(t.TempDir(), "table.csv")
	for i, class := range classes {
		text += line(i, points.At(i, 0), points.At(i, 1), class) + "\n"
	}
	fixture.Check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func plainLine(_ int, x, y float64, class int) string {
	return fmt.Sprintf("%.4f,%.4f,%c", x, y, 'a'+class)
}

// withoutCgoChecks reports whether Go's check of cgo pointers is off. If it is not, it runs the test again without it:
// golearn's binding of liblinear fails that check, and only the environment can turn it off.
func withoutCgoChecks(t *testing.T) bool {
	if strings.Contains(os.Getenv("GODEBUG"), "cgocheck=0") {
		return true
	}
	command := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v")
	command.Env = append(os.Environ(), "GODEBUG=cgocheck=0")
	if output, err := command.CombinedOutput(); err != nil || !strings.Contains(string(output), "--- PASS: "+t.Name()) {
		t.Fatalf("%v: %s", err, output)
	}
	return false
}

// The tables have a huge column of noise, an ID, and text of which a later batch has a new level.
func TestEveryWrappedLearnerFromBothReaders(t *testing.T) {
	if !withoutCgoChecks(t) {
		return
	}
	table := func(seed uint64, shift float64, names, kinds []string) string {
		return csvFile(t, seed, shift, "id,noise,kind,x,y,label", func(i int, x, y float64, class int) string {
			noise := 1e4 * math.Sin(float64(i)*float64(i)+float64(seed))
			return fmt.Sprintf("%d,%.2f,%s,%.4f,%.4f,%s", 1000*int(seed)+i, noise, kinds[i%len(kinds)], x, y, names[class])
		})
	}
	for name, learner := range map[string]struct {
		make func() base.Classifier
		form GridForm
	}{
		"KNN":           {make: nearest},
		"KNN by a tree": {make: func() base.Classifier { return knn.NewKnnClassifier("euclidean", "kdtree", 1) }},
		"KNN by blocks": {make: func() base.Classifier { return knn.NewKnnClassifier("manhattan", "linear", 1) }},
		"ID3":           {make: func() base.Classifier { return trees.NewID3DecisionTree(0) }},
		"LinearSVC": {
			func() base.Classifier { return must(linear_models.NewLinearSVC("l2", "l2", true, 1, 1e-4)) }, Liblinear,
		},
	} {
		for reader, read := range readers {
			for _, names := range [][]string{{"a", "b"}, {"3", "7"}} {
				t.Run(fmt.Sprint(name, reader, names), func(t *testing.T) {
					kinds := []string{"p", "q"}
					source, target := read(table(1, 0, names, kinds)), read(table(2, 9, names, kinds))
					later := read(table(3, 9, names, append(slices.Repeat(kinds, 20), "new")))
					wrapped, path := NewClassifier(learner.make(), target, Config{Grid: learner.form}), filepath.Join(t.TempDir(), "m")
					fixture.Check(t, wrapped.Fit(source))
					before := classesOf(must(wrapped.Predict(target)))
					loaded := NewClassifier(learner.make(), nil, Config{})
					fixture.Check(t, errors.Join(wrapped.Save(path), loaded.Load(path)))
					for _, c := range []*Classifier{wrapped, loaded} {
						checkAccurate(t, "a later batch", c.Predict, later)
						checkAccurate(t, "the target", c.Predict, target)
						if !slices.Equal(classesOf(must(c.Predict(target))), before) {
							t.Error("the predictions have changed")
						}
					}
					unshifted := NewClassifier(learner.make(), read(table(4, 0, names, kinds)), Config{Grid: learner.form})
					folds := must(evaluation.GenerateCrossFoldValidationConfusionMatrices(source, unshifted, 3))
					if mean, _ := evaluation.GetCrossValidatedMetric(folds, evaluation.GetAccuracy); !(mean >= 0.9) {
						t.Errorf("cross-validation gives %.2f", mean)
					}
				})
			}
		}
	}
}

func TestEmptyCellsAreKeptOrRefused(t *testing.T) {
	source := csvFile(t, 1, 0, "x,y,label", plainLine)
	semi := Config{SemiSupervised: true, Impute: true}
	for name, c := range map[string]struct {
		line    func(i int, x, y float64, class int) string
		refusal error // of golearn's grid
	}{
		"labels": {func(i int, x, y float64, class int) string {
			return strings.TrimRight(plainLine(i, x, y, class), map[bool]string{true: "ab"}[i > 8])
		}, transform.ErrLabels},
		"numbers": {func(i int, x, y float64, class int) string {
			line := strings.TrimRight(plainLine(i, x, y, class), map[bool]string{true: "ab"}[i > 8])
			return map[bool]string{true: line[strings.Index(line, ","):], false: line}[i%9 == 4]
		}, ErrMissing},
	} {
		target := csvFile(t, 2, 30, "x,y,label", c.line)
		frames, options := NewOTARIAdapter(semi), files.ReadOptions{Missing: files.KeepNaN}
		frames.config.Label = "label"
		want := must(frames.FitTransform(must(files.ReadFile(source, options)), must(files.ReadFile(target, options))))

		adapter := NewOTARIAdapter(semi)
		fixture.Check(t, adapter.FitGrid(readers["ours"](source), readers["ours"](target)))
		if got := must(adapter.Transform(must(files.ReadFile(source, options)))); !sameFeatures(got, want) {
			t.Errorf("empty %s: our reader gives %v, and frames %v", name, got, want)
		}
		err := adapter.FitGrid(readers["golearn"](source), readers["golearn"](target))
		if !errors.Is(err, c.refusal) || !strings.Contains(err.Error(), "files.ReadGrid") {
			t.Errorf("empty %s: golearn's reader gives %v", name, err)
		}
	}
}

func TestMappedGridsFitTogether(t *testing.T) {
	first := func(line string) func(int, float64, float64, int) string {
		return func(i int, x, y float64, class int) string {
			return map[bool]string{true: line, false: plainLine(i, x, y, class)}[i == 0]
		}
	}
	unlabeled := csvFile(t, 2, 9, "x,y", func(_ int, x, y float64, _ int) string { return fmt.Sprintf("%.4f,%.4f", x, y) })
	for reader, read := range readers {
		source, target := read(csvFile(t, 1, 0, "x,y,label", first("?,0,a"))), read(csvFile(t, 2, 9, "x,y,label", first("9,15,b")))
		adapter, learner := NewOTARIAdapter(Config{Impute: true}), nearest()
		fixture.Check(t, adapter.FitGrid(source, target))
		if !slices.Equal(adapter.Features(), []string{"x", "y"}) {
			t.Errorf("%s: the features are %q", reader, adapter.Features())
		}
		fixture.Check(t, learner.Fit(must(adapter.TransformGrid(source))))
		checkAccurate(t, reader, learner.Predict, must(adapter.TransformTargetGrid(target)))
		checkAccurate(t, reader+", unlabeled", func(base.FixedDataGrid) (base.FixedDataGrid, error) {
			return learner.Predict(must(adapter.TransformTargetGrid(read(unlabeled))))
		}, target)
	}
}

func TestARegressionAroundKNNKeepsItsLabel(t *testing.T) {
	for _, unit := range []float64{10, 0.0004} {
		line := func(shift float64, labeled bool) func(int, float64, float64, int) string {
			return func(i int, x, y float64, _ int) string {
				label := map[bool]string{true: fmt.Sprintf(",%.7f", unit*(5+x-shift))}[labeled]
				return fmt.Sprintf("%s,%.4f,%.4f%s", []string{"p", "q"}[i%2], x, y, label)
			}
		}
		for reader, read := range readers {
			source, target := read(csvFile(t, 1, 0, "kind,x,y,label", line(0, true))), read(csvFile(t, 2, 20, "kind,x,y", line(20, false)))
			truth := read(csvFile(t, 2, 20, "kind,x,y,label", line(20, true)))
			wrapped, loaded := NewClassifier(nearest(), target, Config{Regression: true}), NewClassifier(nearest(), nil, Config{})
			path := filepath.Join(t.TempDir(), "m")
			fixture.Check(t, errors.Join(wrapped.Fit(source), wrapped.Save(path), loaded.Load(path)))
			predicted, rmse := must(loaded.Predict(target)), 0.0
			for i, want := range classesOf(truth) {
				rmse = math.Hypot(rmse, (fixture.Number(t, base.GetClass(predicted, i))-fixture.Number(t, want))/math.Sqrt(120))
			}
			// The label's deviation is over 3 units.
			if name := predicted.AllClassAttributes()[0].GetName(); name != "label" || rmse > unit {
				t.Errorf("%s, in units of %g: %q has an RMSE of %g", reader, unit, name, rmse)
			}
		}
	}
}

func TestGotasByteOrderMarkHidesNoColumn(t *testing.T) {
	marked := dataframe.ReadCSV(strings.NewReader("\ufefflabel,x\na,0.5\nb,5.5\n"))
	adapter := NewOTARIAdapter(Config{Label: "label"})
	fixture.Check(t, adapter.Fit(marked, dataframe.ReadCSV(strings.NewReader("\ufeffx\n1.5\n6.5\n"))))
	if got := adapter.Classes(); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("the classes are %q", got)
	}
}
