package transform

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
)

// blobs returns three classes in four dimensions, in the proportions of the pattern.
// Each coordinate then passes through change.
func blobs(seed uint64, rows int, pattern []int, change func(k int, value float64) float64) Sample {
	points, labels := fixture.Points(fixture.Gaussian, seed, rows, 4), make([]int, rows)
	points.Apply(func(i, k int, value float64) float64 {
		if labels[i] = pattern[i%len(pattern)]; k == labels[i] {
			value += 3.5
		}
		return change(k, value)
	}, points)
	return Sample{Points: points, Labels: labels}
}

var (
	even, skewed = []int{0, 1, 2}, []int{0, 0, 0, 0, 0, 1, 2}
	unchanged    = func(_ int, value float64) float64 { return value }
	shifted      = func(k int, value float64) float64 { return 1.5*value + 5*float64(k) }
)

func shiftedTask() task {
	return task{"shift", blobs(1, 120, even, unchanged), blobs(2, 105, even, shifted)}
}

func TestRefineHelpsOrDoesNoHarm(t *testing.T) {
	units := func(k int, value float64) float64 { return value * math.Pow(3, float64(k)) }
	for _, c := range []struct {
		task
		gain float64
	}{
		{shiftedTask(), 30},
		{task{"no shift", blobs(1, 300, even, unchanged), blobs(2, 300, even, unchanged)}, -1},
		{task{"other class shares", blobs(1, 300, even, unchanged), blobs(2, 300, skewed, unchanged)}, -1},
		{task{"mixed units", blobs(1, 300, even, units), blobs(2, 300, even, units)}, -1},
	} {
		model, accuracy := c.adapt(t, Config{Refine: true}, nil)
		if report, _ := model.Report(); accuracy < c.unadapted(t)+c.gain || report.MinSourcePerplexity < report.Perplexity*(1-1e-4) || len(report.Choices) == 0 {
			t.Errorf("%s: %.1f from %.1f, with %+v", c.name, accuracy, c.unadapted(t), report)
		}
	}
}

func TestRefineWithDistantClasses(t *testing.T) {
	far := func(seed uint64, rows int) Sample {
		s := Sample{Points: fixture.Points(fixture.Apart, seed, rows, 2)}
		for i := range rows {
			s.Labels = append(s.Labels, int(math.Round(s.Points.At(i, 0)/1e4)))
		}
		return s
	}
	if _, accuracy := (task{"", far(1, 90), far(2, 70)}).adapt(t, Config{Refine: true}, nil); accuracy != 100 {
		t.Errorf("accuracy %g", accuracy)
	}
}

func TestTargetLabelsCannotReachAnUnsupervisedFit(t *testing.T) {
	k := shiftedTask()
	for _, config := range []Config{{Plain: true}, {Refine: true}, {Refine: true, Space: ModelSpace}, {Plain: true, AutoPerplexity: true}} {
		var want *mat.Dense
		// Labels of the wrong length would be an error if they were so much as checked.
		for _, labels := range [][]int{nil, k.target.Labels, slices.Repeat([]int{7}, 105), {1}} {
			got, err := NewModel(config).FitTransformContext(t.Context(), k.source, Sample{Points: k.target.Points, Labels: labels})
			if fixture.Check(t, err); want == nil {
				want = got
			} else if !mat.Equal(got, want) {
				t.Errorf("%+v: labels changed the result", config)
			}
		}
	}
}

func TestSemiSupervisionCrossesThePlan(t *testing.T) {
	points := mat.NewDense(2, 1, []float64{0, 1})
	for _, regularizer := range []otari.Regularizer{otari.Entropic, otari.Quadratic, otari.None} {
		model := NewModel(Config{SemiSupervised: true, Scale: NoScale, Space: ModelSpace, Solver: otari.Settings{Regularizer: regularizer, Perplexity: 1}})
		got, err := model.FitTransformContext(t.Context(), Sample{Points: points, Labels: []int{0, 1}}, Sample{Points: points, Labels: []int{1, 0}})
		fixture.Check(t, err)
		checkClose(t, "images", got, mat.NewDense(2, 1, []float64{1, 0}), 1e-6)
		if report, _ := model.Report(); !(math.Abs(report.Cost-1) < 1e-6) {
			t.Errorf("%v: cost %g, want 1", regularizer, report.Cost)
		}
	}
}

func TestKnownClassShares(t *testing.T) {
	k := task{"", blobs(1, 120, even, unchanged), blobs(2, 140, skewed, shifted)}
	model, accuracy := k.adapt(t, Config{Plain: true, ClassShares: []float64{5, 1, 1}, Solver: otari.Settings{Perplexity: 5}}, nil)
	probabilities, err := model.TargetProbabilities(t.Context())
	fixture.Check(t, err)
	if _, without := k.adapt(t, Config{Plain: true}, nil); accuracy < without+20 || !(math.Abs(mat.Sum(probabilities.ColView(0))/140-5.0/7) < 1e-3) {
		t.Errorf("accuracy %g, and %g without the shares", accuracy, without)
	}
}

func TestAPlainPlanClassifiesTheTarget(t *testing.T) {
	k := shiftedTask()
	model, _ := k.adapt(t, Config{Plain: true}, nil)
	probabilities, err := model.TargetProbabilities(t.Context())
	fixture.Check(t, err)
	wrong := 0
	for i, class := range k.target.Labels {
		if row := probabilities.RawRowView(i); floats.MaxIdx(row) != class || !(math.Abs(floats.Sum(row)-1) < 1e-12) {
			wrong++
		}
	}
	if wrong > len(k.target.Labels)/10 {
		t.Errorf("%d of %d wrong", wrong, len(k.target.Labels))
	}
}

func TestDiagnose(t *testing.T) {
	good := shiftedTask()
	good.source.Points.(*mat.Dense).Set(17, 3, 50)
	// Transport splits the target's large class among all three.
	harmful := task{"", blobs(1, 300, skewed, unchanged), blobs(2, 300, []int{1, 1, 1, 1, 1, 0, 2}, unchanged)}
	for k, warnings := range map[*task]int{&good: 0, &harmful: 1} {
		model, accuracy := k.adapt(t, Config{Plain: true}, nil)
		d, err := model.Diagnose(t.Context())
		fixture.Check(t, err)
		if len(d.Warnings) != warnings || (accuracy < k.unadapted(t)) != (warnings > 0) || k == &good && (d.Farthest[0].Row != 17 || d.Classes.Purity < 0.8) {
			t.Errorf("accuracy %g from %g: %+v, %+v", accuracy, k.unadapted(t), d, d.Classes)
		}
	}
}

func TestClassSettingsRefuse(t *testing.T) {
	k := shiftedTask()
	unlabeled := Sample{Points: k.source.Points}
	for i, c := range []struct {
		config         Config
		source, target Sample
		cause          error
	}{
		{Config{Refine: true}, unlabeled, k.target, ErrLabels},
		{Config{SemiSupervised: true}, k.source, unlabeled, ErrLabels},
		{Config{SemiSupervised: true}, k.source, Sample{Points: k.target.Points, Labels: slices.Repeat([]int{3}, 105)}, ErrLabels},
		{Config{Refine: true}, Sample{Points: k.source.Points, Labels: slices.Repeat([]int{math.MaxInt}, 120)}, k.target, ErrLabels},
		{Config{SemiSupervised: true, ClassShares: []float64{1, 1, 0}}, k.source, k.target, ErrLabels},
		{Config{Plain: true, ClassShares: []float64{1, 1}}, k.source, k.target, otari.ErrSettings},
		{Config{Plain: true, ClassShares: []float64{1, math.NaN(), 1}}, k.source, k.target, otari.ErrSettings},
		{Config{Plain: true, AutoPerplexity: true, Solver: precise}, k.source, k.target, otari.ErrSettings},
	} {
		if err := NewModel(c.config).FitContext(t.Context(), c.source, c.target); !errors.Is(err, c.cause) {
			t.Errorf("case %d: got %v, want %v", i, err, c.cause)
		}
	}
}
