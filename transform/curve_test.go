package transform

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform/internal/baseline"
	"github.com/go-otari/otari/transform/internal/classify"
)

var curveFile = flag.String("curve", "", "measure accuracy against the number of labels, and draw it in this `file`")

var (
	curveCounts = []int{0, 5, 20, 50, 100, 300}
	curveNames  = []string{"otari, suggested labels", "otari, random labels", "random labels added to the source", "a forest of random labels alone"}
)

// curveTasks returns the first pair of each family of the reference data whose target has enough rows and few features.
func curveTasks(t *testing.T) (tasks []task) {
	const leastRows, mostFeatures = 750, 64
	for _, record := range fixture.Records(t, fixture.Shared(t, "data/tasks.csv"))[1:] {
		if len(tasks) > 0 && tasks[len(tasks)-1].name == record[0] {
			continue
		}
		var sides [2]Sample
		var classes []string
		for k, file := range record[1:] {
			points, labels := fixture.Data(t, strings.TrimSuffix(file, ".csv.gz"))
			sides[k].Points = points
			for _, label := range labels {
				if !slices.Contains(classes, label) {
					classes = append(classes, label)
				}
				sides[k].Labels = append(sides[k].Labels, slices.Index(classes, label))
			}
		}
		if size, dim := sides[1].Points.Dims(); size >= leastRows && dim <= mostFeatures {
			tasks = append(tasks, task{record[0], sides[0], sides[1]})
		}
	}
	return tasks
}

// showing returns the target with only some of its labels.
func (k task) showing(shown []int) Sample {
	target := Sample{Points: k.target.Points, Labels: slices.Repeat([]int{-1}, len(k.target.Labels))}
	for _, j := range shown {
		target.Labels[j] = k.target.Labels[j]
	}
	return target
}

// taught fits with some labels. It returns the accuracies on the other rows: the fit's, the ordinary model's, and
// that of a forest of the labeled rows.
func (k task) taught(t *testing.T, shown []int) (ours, pooled, alone float64) {
	model, target := NewModel(Config{SemiSupervised: len(shown) > 0}), k.showing(shown)
	fixture.Check(t, model.FitContext(t.Context(), k.source, target))
	f := model.fitted.Load()
	accuracy := func(table *mat.Dense) float64 {
		return 100 * classify.Accuracy(classify.Likeliest(table), k.target.Labels, f.target().Without(shown).Shares)
	}
	theirs, err := f.classes.Rival(t.Context(), f.target())
	fixture.Check(t, err)
	if len(shown) > 0 {
		own, err := baseline.Task{Coding: f.problem.Pair.Coding, Classes: f.problem.Classes.Count()}.TrainOnFew(t.Context(), f.target())
		fixture.Check(t, err)
		alone = accuracy(own.Each(f.target().Matrix)[1])
	}
	return accuracy(f.classes.Probabilities), accuracy(classify.Mix(theirs[0], theirs[1], 0.5)), alone
}

// TestLearningCurve makes the guide's plot. Each count of suggested labels is a further round.
func TestLearningCurve(t *testing.T) {
	if *curveFile == "" {
		t.Skip("takes minutes; give -curve")
	}
	tasks, curves := curveTasks(t), mat.NewDense(len(curveNames), len(curveCounts), nil)
	for _, k := range tasks {
		random := rand.New(rand.NewPCG(0, 0)).Perm(len(k.target.Labels))
		var suggested []int
		for at, count := range curveCounts {
			ours, pooled, alone := k.taught(t, random[:count])
			chosen := ours
			if count > 0 {
				next, err := Suggest(t.Context(), k.source, k.showing(suggested), Config{}, count-len(suggested))
				fixture.Check(t, err)
				suggested = append(suggested, next...)
				chosen, _, _ = k.taught(t, suggested)
			}
			for curve, accuracy := range []float64{chosen, ours, pooled, alone} {
				curves.Set(curve, at, curves.At(curve, at)+accuracy/float64(len(tasks)))
			}
		}
	}
	t.Logf("%d pairs, with %v labels:\n%.1f", len(tasks), curveCounts, mat.Formatted(curves))
	for at := 1; at < len(curveCounts); at++ {
		if column := mat.Col(nil, at, curves); !slices.IsSorted([]float64{max(column[2], column[3]), column[1], column[0]}) {
			t.Errorf("with %d labels, %q score %.1f", curveCounts[at], curveNames, column)
		}
	}
	drawCurves(t, curves)
}

func drawCurves(t *testing.T, curves *mat.Dense) {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "labeled rows of the target", "accuracy on the other rows (%)"
	p.Add(plotter.NewGrid())
	p.NominalX(strings.Fields(strings.Trim(fmt.Sprint(curveCounts), "[]"))...)
	var lines []any
	for curve, name := range curveNames {
		var points plotter.XYs
		for _, at := range rows.Positive(curves.RawRowView(curve)) {
			points = append(points, plotter.XY{X: float64(at), Y: curves.At(curve, at)})
		}
		lines = append(lines, name, points)
	}
	fixture.Check(t, plotutil.AddLinePoints(p, lines...))
	p.Y.Min, p.Y.Max = 5*math.Floor(p.Y.Min/5), 5*math.Ceil(p.Y.Max/5)
	var ticks plot.ConstantTicks
	for value := p.Y.Min; value <= p.Y.Max; value += 5 {
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprint(value)})
	}
	p.Y.Tick.Marker, p.Legend.Padding, p.Legend.YOffs, p.Legend.XOffs = ticks, 3, 8, -16
	fixture.Check(t, p.Save(18*vg.Centimeter, 11*vg.Centimeter, *curveFile))
}
