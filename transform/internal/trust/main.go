// Trust measures the verdict, the class probabilities and the suggested rows on the reference
// data's real tasks, and prints a Markdown table. Run it from the module's root:
//
//	go run ./transform/internal/trust
//
// The library sees no target labels but the twenty that it asks for.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
	"github.com/go-otari/otari/transform/internal/classify"
)

var (
	shared  = flag.String("shared", "../shared", "`folder` of the reference data")
	verbose = flag.Bool("v", false, "print each verdict")
	ctx     = context.Background()
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	var (
		plain, refined tally
		gaps           []float64
		families       = map[string][]float64{}
	)
	for _, listed := range read("tasks.csv").Maps() {
		source, target := fmt.Sprint(listed["source"]), fmt.Sprint(listed["target"])
		m := must(adapters.NewOTARIAdapter(adapters.Config{Label: "label"}).Matrices(read(source), read(target)))
		t := task{name: source + " to " + target, source: m.Source, target: transform.Sample{Points: m.Target.Points}, truth: m.Target.Labels}
		plain.add(t, transform.Config{})
		gaps = append(gaps, t.gap(refined.add(t, transform.Config{Refine: true, Space: transform.ModelSpace})))
		family := fmt.Sprint(listed["family"])
		families[family] = append(families[family], t.scoreSuggested(20))
	}
	suggested := 0.0
	for _, scores := range families {
		suggested += stat.Mean(scores, nil) / float64(len(families))
	}
	fmt.Print("| | plain OTARI | `--refine --space model` |\n|---|---|---|\n")
	theirs := refined.figures()
	for k, figure := range plain.figures() {
		fmt.Printf("| %s | %s | %s |\n", figureNames[k], figure, theirs[k])
	}
	fmt.Printf("| Mean gap between a task's mean top probability and its accuracy | | %.1f |\n", stat.Mean(gaps, nil))
	fmt.Printf("| Score of the classes with 20 suggested labels | | %.1f |\n", suggested)
}

// task is a pair of tables, with the target's labels kept apart.
type task struct {
	name           string
	source, target transform.Sample
	truth          []int
}

// score is the mean of accuracy and balanced accuracy on some rows.
func (t task) score(predicted, among []int) float64 {
	sizes, right := make([]float64, slices.Max(t.truth)+1), make([]float64, slices.Max(t.truth)+1)
	for _, j := range among {
		if sizes[t.truth[j]]++; predicted[j] == t.truth[j] {
			right[t.truth[j]]++
		}
	}
	present := rows.Positive(sizes)
	recalls := floats.DivTo(make([]float64, len(present)), rows.Pick(right, present), rows.Pick(sizes, present))
	return 50 * (floats.Sum(right)/float64(len(among)) + stat.Mean(recalls, nil))
}

func (t task) scoreNearest(train, test mat.Matrix) float64 {
	return t.score(must(classify.Nearest(ctx, mat.DenseCopyOf(train), t.source.Labels, mat.DenseCopyOf(test), 1)), rows.All(len(t.truth)))
}

// gap returns how far the mean top probability is from the accuracy, in points.
func (t task) gap(model *transform.Model) (gap float64) {
	probabilities := must(model.TargetProbabilities(ctx))
	for j, class := range classify.Likeliest(probabilities) {
		if gap += probabilities.At(j, class); class == t.truth[j] {
			gap--
		}
	}
	return 100 * math.Abs(gap) / float64(len(t.truth))
}

// scoreSuggested labels the suggested rows, and scores the classes of the others.
func (t task) scoreSuggested(count int) float64 {
	asked := must(transform.Suggest(ctx, t.source, t.target, transform.Config{}, count))
	t.target.Labels = slices.Repeat([]int{-1}, len(t.truth))
	for _, j := range asked {
		if slices.Contains(t.source.Labels, t.truth[j]) {
			t.target.Labels[j] = t.truth[j]
		}
	}
	model := transform.NewModel(transform.Config{SemiSupervised: true})
	must(model.FitTransformContext(ctx, t.source, t.target))
	others := slices.DeleteFunc(rows.All(len(t.truth)), func(j int) bool { return slices.Contains(asked, j) })
	return t.score(classify.Likeliest(must(model.TargetProbabilities(ctx))), others)
}

func read(name string) dataframe.DataFrame {
	return must(files.ReadFile(filepath.Join(*shared, "data", name), files.ReadOptions{Text: []string{"label"}}))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
