package transform

import (
	"bytes"
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

// tallTask has a class of 12 rows among 3000, and a shift that leaves an ordinary model lost.
func tallTask() (source, target Sample) {
	sizes := []int{1800, 1188, 12}
	return cloudOf(1, sizes, 4, 8), cloudOf(2, sizes, 4, 8, 9, -6)
}

func classesOf(t *testing.T, model *Model, target Sample) []int {
	t.Helper()
	predictions, err := model.Predict(t.Context(), Sample{Points: target.Points, Domains: target.Domains})
	fixture.Check(t, err)
	return classify.Likeliest(predictions.Probabilities)
}

func TestASampledFitServesEveryRow(t *testing.T) {
	source, target := tallTask()
	model := NewModel(Config{Sample: 300})
	images, err := model.FitTransform(source, target)
	fixture.Check(t, err)
	r, err := model.Report()
	fixture.Check(t, err)
	got := []int{r.SourceRows, r.TargetRows, r.SourceSample, r.TargetSample}
	if !slices.Equal(got, []int{3000, 3000, 300, 300}) {
		t.Errorf("the report counts %v rows", got)
	}
	table, err := model.TargetProbabilities(t.Context())
	fixture.Check(t, err)
	classes := classify.Likeliest(table)
	if wrong := rows.Where(rows.All(3000), func(j int) bool { return classes[j] != target.Labels[j] }); wrong != nil {
		t.Errorf("rows of the classes %v are wrong", rows.Pick(target.Labels, wrong))
	}
	if got := percentRight(classesOf(t, model, Sample{Points: images}), source.Labels); got < 99.9 {
		t.Errorf("%.1f%% of the source lands in its own class", got)
	}

	loaded, err := Load(bytes.NewReader(savedBytes(t, model)), LoadOptions{})
	fixture.Check(t, err)
	again, err := loaded.Transform(source)
	fixture.Check(t, err)
	checkClose(t, "the images after loading", again, images, 0)
	kept, _ := loaded.Samples()
	checkClose(t, "the sample", kept.Points, rows.Take(source.Points.(*mat.Dense), loaded.SampledRows(SourceSide)), 0)
	if _, err := loaded.Transform(Sample{Points: target.Points}); !errors.Is(err, ErrTargetRows) {
		t.Errorf("mapping the target as if it were the source gives %v", err)
	}
}

func TestOnlyARefinedFitSamplesUnasked(t *testing.T) {
	fixture.Slow(t)
	source, target := cloudOf(1, []int{5001, 5000}, 2, 8), cloudOf(2, []int{50, 50}, 2, 8, 3)
	for want, configs := range map[int][]Config{10_000: {{}}, 0: {{Plain: true}, {Sample: AllRows}}} {
		for _, config := range configs {
			if got := reportOf(t, config, source, target).SourceSample; got != want {
				t.Errorf("%+v: the sample has %d rows, want %d", config, got, want)
			}
		}
	}
}

// The target's points are the corners of a simplex, so an image shows the shares that it was made of.
func TestRowsOutsideTheSampleKeepThePerplexity(t *testing.T) {
	const corners, perplexity = 40, 8
	source := fixture.Points(fixture.Gaussian, 1, 2000, corners)
	source.Set(1234, 0, 300)
	target := mat.NewDiagDense(corners, slices.Repeat([]float64{1}, corners))
	config := Config{Sample: 100, Scale: NoScale, Solver: otari.Settings{Perplexity: perplexity}}
	_, images := fitTransform(t, config, source, target)
	for i := range 2000 {
		if got := math.Exp(stat.Entropy(images.RawRowView(i))); got < perplexity*(1-1e-3) {
			t.Fatalf("row %d has the perplexity %g", i, got)
		}
	}
}

func TestASampledFitIsTheSameOnAnyCores(t *testing.T) {
	source, target := tallTask()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var want *mat.Dense
	for _, cores := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(cores)
		_, got := fitTransform(t, Config{Sample: 300}, source, target)
		if want == nil {
			want = got
		}
		checkClose(t, "the images", got, want, 0)
	}
}

func TestNothingJumpsWhereSamplingStarts(t *testing.T) {
	source, target := cloudOf(1, []int{300, 200, 100}, 4, 3), cloudOf(2, []int{300, 200, 100}, 4, 3, 4, -3)
	whole, _ := fitTransform(t, Config{Sample: 600}, source, target)
	sampled, _ := fitTransform(t, Config{Sample: 599}, source, target)
	if whole.SampledRows(TargetSide) != nil || len(sampled.SampledRows(TargetSide)) != 599 {
		t.Fatal("the fits are not on either side of the start")
	}
	if same := percentRight(classesOf(t, sampled, target), classesOf(t, whole, target)); same < 99 {
		t.Errorf("%.1f%% of the classes stay", same)
	}
}

func TestASampleKeepsLabelsAndSites(t *testing.T) {
	source, target := tallTask()
	truth := target.Labels
	target = changed(target, func(i, _ int, value float64) float64 { return value + 30*float64(1-min(i%100, 1)) })
	target.Labels = slices.Repeat([]int{-1}, 3000)
	for i := range 3000 {
		target.Domains = append(target.Domains, min(i%100, 1))
		if i%150 == 5 {
			target.Labels[i] = truth[i]
		}
	}
	model, _ := fitTransform(t, Config{Sample: 300, SemiSupervised: true}, source, target)
	if _, kept := model.Samples(); len(rows.Labeled(kept.Labels)) != 20 {
		t.Errorf("%d of 20 labels are kept", len(rows.Labeled(kept.Labels)))
	}
	small := rows.Where(target.Domains, func(site int) bool { return site == 0 })
	if got := percentRight(rows.Pick(classesOf(t, model, target), small), rows.Pick(truth, small)); got < 99.9 {
		t.Errorf("%.1f%% of the small site is right", got)
	}
	if r, _ := model.Report(); r.Domains[0].Rows != 30 || r.Domains[1].Rows != 2970 {
		t.Errorf("the report has the domains %+v", r.Domains)
	}
}

func TestFindingsNameRowsOfTheWholeTable(t *testing.T) {
	source, target := tallTask()
	source.Points.(*mat.Dense).Set(2500, 1, 60)
	model, _ := fitTransform(t, Config{Sample: 300, Plain: true}, source, target)
	if d, err := model.Diagnose(t.Context()); err != nil || d.Farthest[0].Row != 2500 {
		t.Errorf("the farthest moves are %v, with %v; want row 2500 first", d.Farthest, err)
	}
	source.Points.(*mat.Dense).Set(2500, 1, 1e200)
	err := NewModel(Config{Sample: 300, Plain: true, Scale: NoScale}).Fit(source, target)
	if fault, ok := errors.AsType[*otari.InputError](err); !ok || fault.Row != 2500 {
		t.Errorf("got %v, want an error about row 2500", err)
	}
}

func TestASampledModelIsUpdated(t *testing.T) {
	source, target := tallTask()
	model, _ := fitTransform(t, Config{Sample: 300}, source, target)
	batch := cloudOf(3, []int{1800, 1188, 12}, 4, 8, 12, -1)
	updated, err := model.Update(t.Context(), Sample{Points: batch.Points})
	fixture.Check(t, err)
	if got := percentRight(classesOf(t, updated, batch), batch.Labels); got < 99.9 {
		t.Errorf("%.1f%% of the batch is right", got)
	}
	updated, err = Load(bytes.NewReader(savedBytes(t, updated)), LoadOptions{})
	fixture.Check(t, err)
	if !slices.Equal(updated.SampledRows(SourceSide), model.SampledRows(SourceSide)) {
		t.Error("the source's sample has changed")
	}
}

func TestASampledRegressionUndoesAShift(t *testing.T) {
	source, target := sloped(1, 4000, 3), sloped(2, 4000, 3)
	target.Points = fixture.Affine(target.Points, 2, 10)
	_, images := fitTransform(t, Config{Regression: true, Sample: 1000}, source, target)
	// The noise alone gives 1.
	if got := rmse(t, images, source.Values, target); got > 1.05 {
		t.Errorf("the RMSE is %g", got)
	}
}

func TestSuggestionsComeFromAllOfALongTarget(t *testing.T) {
	fixture.Slow(t)
	source, target := cloudOf(1, []int{100, 100, 100}, 4, 8), cloudOf(2, []int{10_000, 10_000, 10_000}, 4, 8, 3)
	chosen, err := Suggest(t.Context(), source, Sample{Points: target.Points}, Config{}, 9)
	fixture.Check(t, err)
	if classes := rows.Pick(target.Labels, chosen); !slices.Contains(classes, 2) || !slices.Contains(classes, 1) {
		t.Errorf("the rows %v have the classes %v", chosen, classes)
	}
}

func TestATableOfFewDistinctRowsIsASmallProblem(t *testing.T) {
	rounded := func(s Sample) Sample {
		return changed(s, func(_, _ int, value float64) float64 { return math.Round(value) })
	}
	source, target := rounded(cloudOf(1, []int{4000, 2000}, 2, 9)), rounded(cloudOf(2, []int{3000, 3000}, 2, 9, 12))
	numbers := Sample{Points: source.Points, Values: mat.Col(nil, 0, fixture.Points(fixture.Gaussian, 3, 6000, 1))}
	limited := otari.Settings{MaxIterations: 200}
	regression, _ := fitTransform(t, Config{Regression: true, Solver: limited}, numbers, target)
	model, images := fitTransform(t, Config{Solver: limited}, source, target)
	for _, plan := range []*otari.Plan{model.Plan(), regression.Plan()} {
		if got := len(rows.Positive(plan.SourceMasses())) + len(rows.Positive(plan.TargetMasses())); got > 800 {
			t.Errorf("the plan joins %d rows", got)
		}
	}
	if got := percentRight(classesOf(t, model, Sample{Points: images}), source.Labels); got < 99.9 {
		t.Errorf("%.1f%% of the source lands in its own class", got)
	}
}
