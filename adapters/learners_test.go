//go:build cgo

package adapters

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/ensemble"
	"github.com/sjwhitworth/golearn/linear_models"
	"github.com/sjwhitworth/golearn/trees"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/transform"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// measured returns normal features a and b, a kind, and a label from all three. The features
// are then offset.
func measured(seed uint64, rows int, offset float64, label func(a, b float64, kind int) string) dataframe.DataFrame {
	points := fixture.Points(fixture.Gaussian, seed, rows, 2)
	frame := dataframe.LoadMatrix(fixture.Affine(points, 1, offset)).Rename("a", "X0").Rename("b", "X1")
	return frame.Mutate(texts("kind", rows, func(i int) string { return []string{"p", "q", "r"}[i%3] })).
		Mutate(texts("y", rows, func(i int) string { return label(points.At(i, 0), points.At(i, 1), i%3) }))
}

// learner is what most of golearn's have in common.
type learner interface {
	Fit(base.FixedDataGrid) error
	Predict(base.FixedDataGrid) (base.FixedDataGrid, error)
}

// trial holds the grids of one fit, and the target's labels.
type trial struct {
	adapter     *OTARIAdapter
	train, test *base.DenseInstances
	want        []string
}

func newTrial(config Config, offset float64, label func(a, b float64, kind int) string) trial {
	config.Label, config.Perplexity = "y", 5
	adapter, target := NewOTARIAdapter(config), measured(2, 120, offset, label)
	mapped := must(adapter.FitTransform(measured(1, 90, 0, label), target.Drop("y")))
	return trial{adapter, must(adapter.Instances(mapped)), must(adapter.TargetInstances(target.Drop("y"))), target.Col("y").Records()}
}

func (r trial) run(t *testing.T, l learner) []string {
	t.Helper()
	fixture.Check(t, l.Fit(r.train))
	return must(r.adapter.Labels(must(l.Predict(r.test))))
}

func (r trial) checkClasses(t *testing.T, name string, got []string) {
	t.Helper()
	right := 0
	for i, label := range got {
		if label == r.want[i] {
			right++
		}
	}
	if t.Logf("%s: %d of %d right", name, right, len(r.want)); right < len(r.want)*85/100 {
		t.Errorf("%s is wrong too often: %q", name, got)
	}
}

func (r trial) checkNumbers(t *testing.T, name string, got []string, most float64) {
	t.Helper()
	squares := 0.0
	for i, want := range r.want {
		squares += math.Pow(fixture.Number(t, got[i])-fixture.Number(t, want), 2) / float64(len(r.want))
	}
	if t.Logf("%s: RMSE %.2f", name, math.Sqrt(squares)); !(math.Sqrt(squares) <= most) {
		t.Errorf("%s should have an RMSE of at most %g", name, most)
	}
}

// twoClasses needs an intercept, and threeClasses the kind.
func twoClasses(a, b float64, _ int) string { return []string{"0", "1"}[min(int(max(a-b+0.5, 0)), 1)] }

func threeClasses(a, _ float64, kind int) string {
	if kind == 0 {
		return "none"
	}
	return map[bool]string{false: "low", true: "high"}[a > 0]
}

func TestRegressors(t *testing.T) {
	r := newTrial(Config{Plain: true, Grid: NumericClass}, 1, func(a, b float64, _ int) string { return fmt.Sprint(3*a - 2*b + 10) })
	r.checkNumbers(t, "LinearRegression", r.run(t, linear_models.NewLinearRegression()), 1.1)
	tree, got := trees.NewDecisionTreeRegressor("mse", -1), []string{}
	fixture.Check(t, tree.Fit(r.train))
	for _, value := range tree.Predict(r.test) {
		got = append(got, fmt.Sprint(value))
	}
	r.checkNumbers(t, "CART", got, 1.8) // The label's deviation is 3.6.

	r = newTrial(Config{Plain: true, Grid: NumericClass, AutoCategorical: true, Space: transform.ModelSpace}, 1,
		func(a, b float64, kind int) string { return fmt.Sprint(3*a - 2*b + 10*float64(kind)) })
	r.checkNumbers(t, "LinearRegression with a category", r.run(t, linear_models.NewLinearRegression()), 1.1)

	for cell, want := range map[string]string{"": "row 2 (index 1): missing value", "many": `row 2 (index 1): "many" is not a number`} {
		rows := must(r.adapter.Transform(measured(3, 2, 0, twoClasses).Mutate(series.New([]string{"1", cell}, series.String, "y"))))
		if _, err := r.adapter.Instances(rows); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTreesAndNeighbors(t *testing.T) {
	inModel := Config{AutoCategorical: true, Space: transform.ModelSpace, Refine: true}
	r := newTrial(inModel, 1, threeClasses)
	r.checkClasses(t, "KNN", r.run(t, nearest()))
	if _, err := r.adapter.Instances(measured(2, 9, 1, threeClasses)); err == nil || !strings.Contains(err.Error(), "use TargetInstances") {
		t.Errorf("rows in the target's units gave %v", err)
	}
	r = newTrial(Config{AutoCategorical: true, Keep: []string{"b"}}, 1, func(_, _ float64, kind int) string { return fmt.Sprint("c", kind) })
	r.checkClasses(t, "ID3", r.run(t, trees.NewID3DecisionTree(0)))

	inModel.Grid = CodedClass
	for name, r := range map[string]trial{"CART": newTrial(Config{Grid: CodedClass}, 1, twoClasses), "CART with a category": newTrial(inModel, 1, threeClasses)} {
		classes, got := r.adapter.ClassesByCode(), []string{}
		tree := trees.NewDecisionTreeClassifier("gini", 6, []int64{0, 1, 2}[:len(classes)])
		fixture.Check(t, tree.Fit(r.train))
		for _, code := range tree.Predict(r.test) {
			got = append(got, classes[code])
		}
		r.checkClasses(t, name, got)
	}
}

func TestCodes(t *testing.T) {
	adapter := NewOTARIAdapter(Config{Label: "y", Grid: CodedClass})
	frame := csv("x,y|1,10|2,1|3,0|4,2")
	fixture.Check(t, adapter.Fit(frame, frame))
	grid := must(adapter.Instances(csv("x,y|1,10|2,1|3,0|4,NA")))
	if got := must(adapter.Labels(grid)); !slices.Equal(classesOf(grid), []string{"3.00", "1.00", "0.00", "-1.00"}) || !slices.Equal(got, []string{"10", "1", "0", "NaN"}) {
		t.Errorf("the codes are %q, and their labels %q", classesOf(grid), got)
	}
	if _, err := adapter.Labels(must(adapter.Instances(csv("x,y|1,7")))); err == nil || !strings.Contains(err.Error(), "4 is not the code of one of the 4 classes") {
		t.Errorf("a new class gave %v", err)
	}
}

func TestLiblinear(t *testing.T) {
	if !withoutCgoChecks(t) {
		return
	}
	svc := func() *linear_models.LinearSVC { return must(linear_models.NewLinearSVC("l2", "l2", true, 1, 1e-4)) }
	config := Config{Grid: Liblinear, AutoCategorical: true, Space: transform.ModelSpace, Refine: true}
	for name, r := range map[string]trial{
		"below zero": newTrial(Config{Grid: Liblinear}, -3, twoClasses), "above zero": newTrial(Config{Grid: Liblinear}, 3, twoClasses),
		"with a category": newTrial(config, 1, threeClasses),
	} {
		r.checkClasses(t, "LogisticRegression "+name, r.run(t, must(linear_models.NewLogisticRegression("l2", 10, 1e-6))))
		r.checkClasses(t, "LinearSVC "+name, r.run(t, svc()))
	}
	r := newTrial(Config{}, 1, func(a, b float64, _ int) string { return fmt.Sprint(a > b) })
	r.checkClasses(t, "MultiLinearSVC", r.run(t, ensemble.NewMultiLinearSVC("l2", "l2", true, 1, 1e-4, nil)))

	source, target := twoGrids(t)
	wrapped, path := NewClassifier(svc(), target, config), filepath.Join(t.TempDir(), "model")
	fixture.Check(t, wrapped.Fit(source))
	fixture.Check(t, wrapped.Save(path))
	loaded := NewClassifier(svc(), nil, Config{})
	fixture.Check(t, loaded.Load(path))
	checkAccurate(t, "wrapped LinearSVC", wrapped.Predict, target)
	checkAccurate(t, "loaded LinearSVC", loaded.Predict, target)
	if err := NewClassifier(svc(), target, Config{}).Fit(source); err == nil || !strings.Contains(err.Error(), "Grid") {
		t.Errorf("a categorical class gave %v", err)
	}
}

func TestCategoricalAttributes(t *testing.T) {
	read := func(text string) *base.DenseInstances {
		return must(base.ParseCSVToInstancesFromReader(strings.NewReader("x,kind,known,class\n"+strings.Repeat(strings.ReplaceAll(text, "|", "\n"), 10)), true))
	}
	source, target := read("0.1,p,yes,a|0.2,q,yes,b|0.3,r,yes,c|"), read("5.2,s,yes,c|5.2,q,yes,b|5.2,p,yes,a|")
	for space, inner := range map[transform.Space]func() base.Classifier{
		transform.DataSpace: func() base.Classifier { return trees.NewID3DecisionTree(0) }, transform.ModelSpace: nearest,
	} {
		config := Config{Plain: true, AutoCategorical: true, Keep: []string{"x"}, Space: space, Perplexity: 5}
		wrapped, loaded, path := NewClassifier(inner(), target, config), NewClassifier(inner(), nil, Config{}), filepath.Join(t.TempDir(), "model")
		fixture.Check(t, wrapped.Fit(source))
		fixture.Check(t, wrapped.Save(path))
		fixture.Check(t, loaded.Load(path))
		checkAccurate(t, space.String(), loaded.Predict, target)

		adapter := NewOTARIAdapter(config)
		fixture.Check(t, adapter.FitGrid(source, target))
		train, test := must(adapter.TransformGrid(source)), must(adapter.TransformTargetGrid(target))
		got := []string{train.RowString(2), test.RowString(0)}
		if want := map[transform.Space][]string{
			transform.DataSpace: {"0.3 s yes c", "5.2 s yes c"}, transform.ModelSpace: {"0.3 0.00 0.00 0.00 1.00 yes c", "5.2 0.00 0.00 0.00 1.00 yes c"},
		}[space]; !slices.Equal(got, want) {
			t.Errorf("%v: got %q, want %q", space, got, want)
		}
	}
	if got := base.GetAttributeByName(source, "kind").(*base.CategoricalAttribute).GetValues(); len(got) != 3 {
		t.Errorf("the source's attribute now has %q", got)
	}
}
