package transform

import (
	"bytes"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/transport"
)

// cloudOf is a sample of fixture.Classes.
func cloudOf(seed uint64, sizes []int, dim int, gap float64, offsets ...float64) Sample {
	points, labels := fixture.Classes(seed, sizes, dim, gap, offsets...)
	return Sample{Points: points, Labels: labels}
}

func changed(s Sample, change func(i, k int, value float64) float64) Sample {
	var points mat.Dense
	points.Apply(change, s.Points)
	return Sample{Points: &points, Labels: s.Labels}
}

func TestRefineSurvivesOtherSharesAndAbsentClasses(t *testing.T) {
	fixture.Slow(t)
	seeds := uint64(4)
	if testing.Short() {
		seeds = 1
	}
	for _, c := range []struct {
		name           string
		source, target []int
		gap, offset    float64
		unmapped       int
	}{
		{"other shares", []int{80, 80, 80}, []int{200, 20, 20}, 6, 0.3, 0},
		{"reversed shares", []int{200, 20, 20}, []int{20, 20, 200}, 6, 0.3, 0},
		{"reversed shares, shifted", []int{200, 20, 20}, []int{20, 20, 200}, 6, 3, 0},
		{"a skewed source, shifted", []int{200, 20, 20}, []int{80, 80, 80}, 6, 3, 0},
		{"other shares, far away", []int{80, 80, 80}, []int{200, 20, 20}, 6, 50, 0},
		{"a rare class", []int{150, 150, 10}, []int{150, 150, 10}, 6, 1, 0},
		{"three classes absent", []int{30, 30, 30, 30, 30}, []int{50, 50}, 8, 0.3, 90},
		{"one class absent, far away", []int{40, 40, 40, 40}, []int{50, 50, 50}, 8, 20, 40},
		{"only one class", []int{50, 50, 50}, []int{0, 60}, 6, 0.3, 100},
	} {
		for seed := range seeds {
			k := task{c.name, cloudOf(2*seed, c.source, 8, c.gap), cloudOf(2*seed+1, c.target, 8, c.gap, c.offset)}
			for _, space := range []Space{DataSpace, ModelSpace} {
				model, accuracy := k.adapt(t, Config{Refine: true, Space: space}, nil)
				if report, _ := model.Report(); accuracy < 97 || report.UnmappedRows != c.unmapped || report.MinSourcePerplexity < report.Perplexity*(1-1e-4) {
					t.Errorf("%s, seed %d, %v: accuracy %.1f, %d rows unmapped, least perplexity %g", c.name, seed, space, accuracy, report.UnmappedRows, report.MinSourcePerplexity)
				}
			}
		}
	}
}

func TestRefineWithTwoBatchesInTheTarget(t *testing.T) {
	fixture.Slow(t)
	gain, harmed := 0.0, 0
	for seed := range uint64(12) {
		sizes := []int{25, 25, 25}
		a, b := cloudOf(3*seed+1, sizes, 7, 5, 2, -1, 0, -3, -3, 3, -4), cloudOf(3*seed+2, sizes, 7, 5, 3, 5, -3, 1, -3, -2, -1)
		var both mat.Dense
		both.Stack(a.Points, b.Points)
		k := task{"", cloudOf(3*seed, []int{50, 50, 50}, 7, 5), Sample{Points: &both, Labels: slices.Concat(a.Labels, b.Labels)}}
		_, accuracy := k.adapt(t, Config{Refine: true}, nil)
		if gain += (accuracy - k.unadapted(t)) / 12; accuracy < k.unadapted(t)-5 {
			harmed++
		}
	}
	if gain < 10 || harmed > 1 {
		t.Errorf("mean gain %.1f, with %d seeds harmed", gain, harmed)
	}
}

func TestGivenLabelsAreNeverOverruled(t *testing.T) {
	k := task{"", cloudOf(1, []int{30, 30, 30}, 4, 9), cloudOf(2, []int{70, 10, 10}, 4, 9, 2)}
	rotated, oneWrong := slices.Clone(k.target.Labels), k.firstLabels(2)
	for j := range rotated {
		rotated[j] = (rotated[j] + 1) % 3
	}
	oneWrong[89] = (k.target.Labels[89] + 1) % 3
	for name, c := range map[string]struct {
		known  []int
		shares []float64
		least  float64 // accuracy of 1-NN on the given labels
	}{
		"all": {k.target.Labels, nil, 98}, "against the source": {rotated, nil, 98},
		"one against its neighbors": {oneWrong, nil, 0}, "against the shares": {k.target.Labels, []float64{1, 1, 1}, 0},
	} {
		model := NewModel(Config{SemiSupervised: true, ClassShares: c.shares})
		images, err := model.FitTransformContext(t.Context(), k.source, Sample{Points: k.target.Points, Labels: c.known})
		fixture.Check(t, err)
		probabilities, err := model.TargetProbabilities(t.Context())
		fixture.Check(t, err)
		for _, j := range rows.Labeled(c.known) {
			if probabilities.At(j, c.known[j]) != 1 {
				t.Errorf("%s: row %d has %v", name, j, probabilities.RawRowView(j))
			}
		}
		if accuracy := (task{"", k.source, Sample{Points: k.target.Points, Labels: c.known}}).score(t, images, nil); accuracy < c.least {
			t.Errorf("%s: accuracy %.1f", name, accuracy)
		}
	}
}

func TestAFewLabelsSpeakForTheirClusters(t *testing.T) {
	// Two classes have changed places, which nothing but labels can show.
	k := task{"", cloudOf(1, []int{60, 60, 60}, 4, 8), cloudOf(2, []int{60, 60, 60}, 4, 8, 1)}
	for j, class := range k.target.Labels {
		k.target.Labels[j] = []int{1, 0, 2}[class]
	}
	_, without := k.adapt(t, Config{Refine: true}, nil)
	if _, with := k.adapt(t, Config{SemiSupervised: true}, k.firstLabels(3)); with < 97 || without > 40 {
		t.Errorf("accuracy %.1f with labels, and %.1f without", with, without)
	}
}

func TestKnownSharesWinOverEstimates(t *testing.T) {
	k := task{"", cloudOf(1, []int{50, 50, 50}, 4, 3), cloudOf(2, []int{50, 50, 50}, 4, 3, 2)}
	for _, shares := range [][]float64{{0.6, 0.3, 0.1}, {0.5, 0.5, 0}} {
		model, _ := k.adapt(t, Config{Refine: true, ClassShares: shares}, nil)
		report, _ := model.Report()
		inferred, err := model.TargetProbabilities(t.Context())
		fixture.Check(t, err)
		planned, err := transport.Arrivals(t.Context(), model.Plan(), k.source.Labels, 3)
		fixture.Check(t, err)
		for name, got := range map[string][]float64{"reported": report.ClassShares, "inferred": space.Mean(inferred, space.Equal(150)), "planned": space.Mean(planned, space.Equal(150))} {
			if !floats.EqualApprox(got, shares, 0.01) {
				t.Errorf("%s %.3f, want %v", name, got, shares)
			}
		}
	}
}

func TestRefineRefusesLabelsThatAreNoClasses(t *testing.T) {
	for _, c := range []struct{ rows, classes int }{{3000, 3000}, {3000, 1000}, {12000, 1500}} {
		source := Sample{Points: fixture.Points(fixture.Gaussian, 1, c.rows, 2), Labels: make([]int, c.rows)}
		for i := range source.Labels {
			source.Labels[i] = i % c.classes
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := NewModel(Config{Refine: true}).FitContext(t.Context(), source, Sample{Points: source.Points})
		if runtime.ReadMemStats(&after); !errors.Is(err, ErrLabels) || !strings.Contains(err.Error(), "IDs or measurements") || after.TotalAlloc-before.TotalAlloc > 50<<20 {
			t.Errorf("%+v: got %v after %d bytes", c, err, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestRefineIsDeterministic(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, dim := range []int{3, 130} {
		k := task{"", cloudOf(1, []int{40, 30, 20}, dim, 3), cloudOf(2, []int{20, 30, 40}, dim, 3, 1)}
		var want []byte
		for run := range 6 {
			runtime.GOMAXPROCS(1 + run%3)
			model, _ := k.adapt(t, Config{SemiSupervised: true}, k.firstLabels(1))
			if got := savedBytes(t, model); want == nil {
				want = got
			} else if !bytes.Equal(got, want) {
				t.Fatalf("%d features: run %d differs", dim, run)
			}
		}
	}
}

func TestRefineOnOddTables(t *testing.T) {
	x, y := cloudOf(1, []int{20, 20, 20}, 4, 6), cloudOf(2, []int{20, 20, 20}, 4, 6, 2)
	both := func(change func(i, k int, value float64) float64) task {
		return task{"", changed(x, change), changed(y, change)}
	}
	relabeled := func(s Sample, class func(i, class int) int) Sample {
		s.Labels = slices.Clone(s.Labels)
		for i, old := range s.Labels {
			s.Labels[i] = class(i, old)
		}
		return s
	}
	first := func(s Sample, count int) Sample {
		return Sample{Points: rows.Take(s.Points.(*mat.Dense), rows.All(count)), Labels: s.Labels[:count]}
	}
	spaced, halves := func(_, class int) int { return 3 * class }, slices.Repeat([]float64{0, 2}, 30)
	for name, c := range map[string]struct {
		task
		least float64
	}{
		"huge":              {both(func(_, _ int, v float64) float64 { return 1e300 * v }), 97},
		"tiny":              {both(func(_, _ int, v float64) float64 { return 1e-300 * v }), 97},
		"a constant column": {both(func(_, k int, v float64) float64 { return []float64{v, v, v, 7}[k] }), 97},
		"a wild cell":       {both(func(i, k int, v float64) float64 { return map[bool]float64{true: -1e9, false: v}[i == k] }), 90},
		"whole numbers":     {both(func(_, _ int, v float64) float64 { return math.Floor(v / 3) }), 90},
		"other units":       {task{"", x, changed(y, func(_, k int, v float64) float64 { return 100*v + 1e4*float64(k) })}, 97},
		"all constant":      {both(func(_, _ int, _ float64) float64 { return 1 }), 0},
		"unused classes":    {task{"", relabeled(x, spaced), relabeled(y, spaced)}, 97},
		"one class":         {task{"", relabeled(x, func(_, _ int) int { return 0 }), y}, 33},
		"a class a row":     {task{"", relabeled(x, func(i, _ int) int { return i }), y}, 0},
		"weightless rows":   {task{"", Sample{Points: x.Points, Labels: x.Labels, Weights: halves}, Sample{Points: y.Points, Labels: y.Labels, Weights: halves}}, 97},
		"one source row":    {task{"", first(x, 1), y}, 33},
		"one target row":    {task{"", x, first(y, 1)}, 0},
		"three rows a side": {task{"", first(x, 3), first(y, 3)}, 0},
	} {
		model, accuracy := c.adapt(t, Config{Refine: true, Space: ModelSpace}, nil)
		probabilities, err := model.TargetProbabilities(t.Context())
		fixture.Check(t, err)
		if count, _ := probabilities.Dims(); !(accuracy >= c.least && math.Abs(mat.Sum(probabilities)-float64(count)) < 1e-9) {
			t.Errorf("%s: accuracy %.1f, and probabilities that sum to %g", name, accuracy, mat.Sum(probabilities))
		}
		_, err = Load(bytes.NewReader(savedBytes(t, model)), LoadOptions{})
		fixture.Check(t, err)
	}
}

func TestUnmappedRowsKeepTheirPlace(t *testing.T) {
	k := task{"", cloudOf(1, []int{40, 40, 40, 40}, 8, 8), cloudOf(2, []int{50, 50, 50}, 8, 8, 20)}
	for _, config := range []Config{{Refine: true}, {Refine: true, Solver: otari.Settings{Regularizer: otari.None}}} {
		fitted, _ := k.adapt(t, config, nil)
		model, err := Load(bytes.NewReader(savedBytes(t, fitted)), LoadOptions{})
		fixture.Check(t, err)
		// New rows of the absent class are found with or without their labels.
		fresh := cloudOf(3, []int{0, 0, 0, 200}, 8, 8)
		for _, labels := range [][]int{nil, fresh.Labels} {
			images, err := model.TransformContext(t.Context(), Sample{Points: fresh.Points, Labels: labels})
			fixture.Check(t, err)
			if mean := space.Mean(images, space.Equal(200)); floats.Distance(mean, []float64{20, 20, 20, 28, 20, 20, 20, 20}, math.Inf(1)) > 1.5 {
				t.Errorf("%v: their mean is %.1f", config.Solver.Regularizer, mean)
			}
		}
	}
}
