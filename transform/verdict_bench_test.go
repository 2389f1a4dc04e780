package transform_test

import (
	"math"
	"slices"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
	"github.com/go-otari/otari/transform/internal/classify"
)

// realTask is a pair of tables, with the target's labels kept apart.
type realTask struct {
	family         string
	source, target transform.Sample
	truth          []int
}

func realTasks(b *testing.B) (tasks []realTask) {
	read := func(name string) dataframe.DataFrame {
		frame, err := files.ReadFile(fixture.Shared(b, "data/"+name), files.ReadOptions{Text: []string{"label"}})
		fixture.Check(b, err)
		return frame
	}
	for _, listed := range read("tasks.csv").Maps() {
		m, err := adapters.NewOTARIAdapter(adapters.Config{Label: "label"}).Matrices(read(listed["source"].(string)), read(listed["target"].(string)))
		fixture.Check(b, err)
		tasks = append(tasks, realTask{listed["family"].(string), m.Source, transform.Sample{Points: m.Target.Points}, m.Target.Labels})
	}
	return tasks
}

// score is the mean of accuracy and balanced accuracy on some rows.
func (k realTask) score(predicted, among []int) float64 {
	truth := classify.Indicators(rows.Pick(k.truth, among), max(slices.Max(k.truth), slices.Max(predicted))+1)
	truth.Scale(1/float64(len(among)), truth)
	return classify.Score(rows.Pick(predicted, among), truth)
}

func (k realTask) scoreNearest(b *testing.B, train, test mat.Matrix) float64 {
	predicted, err := classify.Nearest(b.Context(), mat.DenseCopyOf(train), k.source.Labels, mat.DenseCopyOf(test), 1)
	fixture.Check(b, err)
	return k.score(predicted, rows.All(len(k.truth)))
}

// BenchmarkVerdict counts how often the verdict is right, for docs/figures.md.
func BenchmarkVerdict(b *testing.B) {
	tasks := realTasks(b)
	for name, config := range map[string]transform.Config{"plain": {}, "refined": {Refine: true, Space: transform.ModelSpace}} {
		b.Run(name, func(b *testing.B) {
			sums := map[string]float64{}
			for b.Loop() {
				clear(sums)
				for _, k := range tasks {
					k.judge(b, config, 1/float64(len(tasks)), sums)
				}
			}
			for unit, sum := range sums {
				b.ReportMetric(sum, unit)
			}
		})
	}
}

// judge adds a task to the counts, and by the given share to the means.
func (k realTask) judge(b *testing.B, config transform.Config, share float64, sums map[string]float64) {
	model := transform.NewModel(config)
	images, err := model.FitTransformContext(b.Context(), k.source, k.target)
	fixture.Check(b, err)
	queries, err := model.TransformTarget(k.target.Points)
	fixture.Check(b, err)
	v, err := model.Verdict(b.Context(), nil, nil)
	fixture.Check(b, err)
	with := k.scoreNearest(b, images, queries)
	gain := with - k.scoreNearest(b, k.source.Points, k.target.Points)
	for unit, holds := range map[string]bool{
		"harmed": gain < -3, "harmed-called-harmful": gain < -3 && v.Harmful,
		"gained": gain > 0, "gained-called-harmful": gain > 0 && v.Harmful,
		"sure": v.Sure, "sure-and-right": v.Sure && v.Helpful == (gain > 0),
		"within-margin": math.Abs(v.Accuracy-v.AccuracyWithout-gain) <= v.Margin,
	} {
		sums[unit] += map[bool]float64{true: 1}[holds]
	}
	sums["accuracy-error"] += share * math.Abs(v.Accuracy-with)
	probabilities, err := model.TargetProbabilities(b.Context())
	fixture.Check(b, err)
	gap := 0.0
	for j, class := range classify.Likeliest(probabilities) {
		gap += probabilities.At(j, class)
		if class == k.truth[j] {
			gap--
		}
	}
	sums["probability-gap"] += share * 100 * math.Abs(gap) / float64(len(k.truth))
}

// BenchmarkSuggest labels twenty suggested rows, and scores the classes of the others.
func BenchmarkSuggest(b *testing.B) {
	tasks, families := realTasks(b), map[string][]float64{}
	for b.Loop() {
		for _, k := range tasks {
			asked, err := transform.Suggest(b.Context(), k.source, k.target, transform.Config{}, 20)
			fixture.Check(b, err)
			k.target.Labels = slices.Repeat([]int{-1}, len(k.truth))
			for _, j := range asked {
				if slices.Contains(k.source.Labels, k.truth[j]) {
					k.target.Labels[j] = k.truth[j]
				}
			}
			model := transform.NewModel(transform.Config{SemiSupervised: true})
			fixture.Check(b, model.FitContext(b.Context(), k.source, k.target))
			probabilities, err := model.TargetProbabilities(b.Context())
			fixture.Check(b, err)
			others := slices.DeleteFunc(rows.All(len(k.truth)), func(j int) bool { return slices.Contains(asked, j) })
			families[k.family] = append(families[k.family], k.score(classify.Likeliest(probabilities), others))
		}
	}
	mean := 0.0
	for _, scores := range families {
		mean += stat.Mean(scores, nil) / float64(len(families))
	}
	b.ReportMetric(mean, "score")
}
