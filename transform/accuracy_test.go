package transform

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/classify"
)

func sharedSample(t testing.TB, name string) Sample {
	points, labels := fixture.Data(t, name)
	s := Sample{Points: points}
	for _, label := range labels {
		s.Labels = append(s.Labels, int(fixture.Number(t, label)))
	}
	return s
}

// task is a labeled pair.
type task struct {
	name           string
	source, target Sample
}

// sharedTasks returns the two digit tasks, then the twelve of Office.
func sharedTasks(t testing.TB) (tasks []task) {
	fixture.Slow(t)
	for _, names := range [][]string{{"digits/mnist", "digits/usps"}, {"office/amazon", "office/caltech", "office/dslr", "office/webcam"}} {
		var samples []Sample
		for _, name := range names {
			samples = append(samples, sharedSample(t, name))
		}
		for i, source := range samples {
			for j, target := range samples {
				if i != j {
					tasks = append(tasks, task{names[i] + "→" + names[j][7:], source, target})
				}
			}
		}
	}
	return tasks
}

// score returns the percentage of target rows that 1-NN gets right, trained on the
// given coordinates of the source. It leaves out rows that have a label in skip.
func (k task) score(t testing.TB, train mat.Matrix, skip []int) float64 {
	predicted, err := classify.Nearest(t.Context(), mat.DenseCopyOf(train), k.source.Labels, mat.DenseCopyOf(k.target.Points), 1)
	fixture.Check(t, err)
	scored := slices.DeleteFunc(rows.Labeled(k.target.Labels), func(j int) bool { return skip != nil && skip[j] >= 0 })
	right := slices.DeleteFunc(slices.Clone(scored), func(j int) bool { return predicted[j] != k.target.Labels[j] })
	return 100 * float64(len(right)) / float64(len(scored))
}

func (k task) unadapted(t testing.TB) float64 { return k.score(t, k.source.Points, nil) }

// adapt fits with the given target labels, and scores the rows that have none.
func (k task) adapt(t testing.TB, config Config, known []int) (*Model, float64) {
	model := NewModel(config)
	images, err := model.FitTransformContext(t.Context(), k.source, Sample{Points: k.target.Points, Weights: k.target.Weights, Labels: known})
	fixture.Check(t, err)
	k.target.Points, err = model.TransformTarget(k.target.Points)
	fixture.Check(t, err)
	return model, k.score(t, images, known)
}

// firstLabels returns the target's labels with all but the first few of each class unknown.
func (k task) firstLabels(count int) []int {
	known, shown := slices.Clone(k.target.Labels), map[int]int{}
	for j, class := range known {
		if shown[class]++; shown[class] > count {
			known[j] = -1
		}
	}
	return known
}

// summary returns the figures of the two digit tasks and the mean of Office.
func summary(figures []float64) []float64 {
	return []float64{figures[0], figures[1], stat.Mean(figures[2:], nil)}
}

// Refinement must reach 73 and 67 on the digits and 45 on Office, and lose no more than a point on any pair. Its
// quantile map serves other learners. The manual offers the barycentric one for 1-NN on sparse counts, such as
// Office's, so that must gain there, and be within a point elsewhere.
func TestRefineOnRealData(t *testing.T) {
	tasks, got := sharedTasks(t), map[Map][]float64{}
	for _, how := range []Map{Barycentric, Quantile} {
		var refined []float64
		for _, k := range tasks {
			_, accuracy := k.adapt(t, Config{Refine: true, Map: how}, nil)
			refined = append(refined, accuracy)
			if accuracy < k.unadapted(t)-1 {
				t.Errorf("%v, %s: %.1f is below %.1f without adaptation", how, k.name, accuracy, k.unadapted(t))
			}
		}
		got[how] = summary(refined)
		t.Logf("%v: %.1f", how, got[how])
	}
	for k, want := range []float64{73, 67, 45} {
		if got[Quantile][k] < want {
			t.Errorf("the quantile map reaches %.1f, want %g", got[Quantile][k], want)
		}
		if least := got[Quantile][k] + []float64{-1, -1, 1}[k]; got[Barycentric][k] < least {
			t.Errorf("the barycentric map reaches %.1f, want %.1f", got[Barycentric][k], least)
		}
	}
}

// The target is shifted by the gap between two classes, and scaled. What a map can reach is the
// accuracy on the same target without that shift.
func TestAccuracyOnGeneratedData(t *testing.T) {
	fixture.Slow(t)
	const seeds = 4
	for name, sizes := range map[string][]int{"the same shares": {100, 100, 100}, "other shares": {190, 80, 30}} {
		var unshifted, unadapted, plain, refined, behind float64
		for seed := range uint64(seeds) {
			k := task{name, cloudOf(2*seed, []int{100, 100, 100}, 8, 3), cloudOf(2*seed+1, sizes, 8, 3)}
			unshifted += k.unadapted(t) / seeds
			k.target = changed(k.target, func(_, feature int, value float64) float64 { return 1.5*value + 4*float64(feature%3-1) })
			_, byPlain := k.adapt(t, Config{Plain: true}, nil)
			_, byRefined := k.adapt(t, Config{Refine: true, Map: Barycentric}, nil)
			model, byQuantile := k.adapt(t, Config{Refine: true}, nil)
			inferred, err := model.TargetProbabilities(t.Context())
			fixture.Check(t, err)
			behind += (percentRight(classify.Likeliest(inferred), k.target.Labels) - byQuantile) / seeds
			unadapted, plain, refined = unadapted+k.unadapted(t)/seeds, plain+byPlain/seeds, refined+byRefined/seeds
		}
		t.Logf("%s: %.1f unshifted, %.1f unadapted, %.1f plain, %.1f refined; the quantile map is %.1f behind its classes", name, unshifted, unadapted, plain, refined, behind)
		if refined < unshifted-2 || behind > 1 || sizes[0] == sizes[1] && plain < unshifted-2 || unadapted > unshifted-20 {
			t.Fail()
		}
	}
}

// BenchmarkAutoPerplexity compares the chosen perplexity with the best, for docs/figures.md.
func BenchmarkAutoPerplexity(b *testing.B) {
	for _, k := range sharedTasks(b) {
		b.Run(strings.ReplaceAll(k.name, "/", "-"), func(b *testing.B) {
			var (
				model    *Model
				accuracy float64
			)
			for b.Loop() {
				model, accuracy = k.adapt(b, Config{Plain: true, AutoPerplexity: true}, nil)
			}
			best, byPerplexity := 3.0, map[float64]float64{}
			for _, perplexity := range []float64{3, 10, 30, 100, 300} {
				if perplexity < float64(len(k.target.Labels)) {
					_, byPerplexity[perplexity] = k.adapt(b, Config{Plain: true, Solver: otari.Settings{Perplexity: perplexity}}, nil)
				}
				if byPerplexity[perplexity] > byPerplexity[best] {
					best = perplexity
				}
			}
			b.ReportMetric(model.Plan().Settings().Perplexity, "chosen")
			b.ReportMetric(accuracy, "accuracy")
			b.ReportMetric(best, "best")
			b.ReportMetric(byPerplexity[best]-accuracy, "regret")
			b.ReportMetric(byPerplexity[best]-byPerplexity[30], "regret-of-30")
		})
	}
}

func BenchmarkRefine(b *testing.B) {
	mnist, usps := sharedSample(b, "digits/mnist"), sharedSample(b, "digits/usps")
	for b.Loop() {
		_, err := NewModel(Config{Refine: true}).FitTransformContext(b.Context(), mnist, usps)
		fixture.Check(b, err)
	}
}

// BenchmarkTransform maps new rows, all at once and one at a time.
func BenchmarkTransform(b *testing.B) {
	mnist, usps := sharedSample(b, "digits/mnist"), sharedSample(b, "digits/usps")
	var model Model
	fixture.Check(b, model.Fit(usps.Points, mnist.Points))
	whole := usps.Points.(*mat.Dense)
	for name, rows := range map[string]*mat.Dense{"whole": whole, "fractional": fixture.Affine(whole, 0.99, 0.3), "one": fixture.Rows(whole, 0)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := model.Transform(rows)
				fixture.Check(b, err)
			}
			b.ReportMetric(float64(b.N*rows.RawMatrix().Rows)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
