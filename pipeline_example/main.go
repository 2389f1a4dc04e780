// Pipeline_example trains golearn's KNN on one table and tests it on another,
// without adaptation, with classical regularized transport, with the paper's OTARI,
// and with the settings that we recommend.
//
//	go run ./pipeline_example                          # a generated problem
//	go run ./pipeline_example source.csv target.csv    # your own, with a column "label"
package main

import (
	"flag"
	"fmt"
	"log"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/evaluation"
	"github.com/sjwhitworth/golearn/knn"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/adapters/plots"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

func main() {
	log.SetFlags(0)
	label := flag.String("label", "label", "class `column` of both tables")
	perplexity := flag.Float64("perplexity", 0, "least number of neighbors (default 30)")
	picture := flag.String("plot", "", "`file` for a picture of the result, .png or .svg")
	flag.Parse()
	source, target, err := load(flag.Args(), *label)
	check(err)

	// OTARI: every source row spreads its mass over 30 target rows.
	adapter := adapters.NewOTARIAdapter(adapters.Config{Label: *label, Plain: true, Perplexity: *perplexity})
	mapped, err := adapter.FitTransform(source, target)
	check(err)

	// The classical method: 30 on average, which leaves outliers with one or two.
	global := adapters.NewOTARIAdapter(adapters.Config{Label: *label, Plain: true, Perplexity: *perplexity, Constraint: otari.Global})
	globallyMapped, err := global.FitTransform(source, target)
	check(err)

	// What we recommend: infer the target's classes first. KNN also wants comparable scales.
	config := adapters.RecommendedConfig(*label)
	config.Space = transform.ModelSpace
	recommended := adapters.NewOTARIAdapter(config)
	refined, err := recommended.FitTransform(source, target)
	check(err)

	report, err := adapter.Report()
	check(err)
	fmt.Printf("%d source rows, %d target rows, %d features; OTARI took %.2f s on the %s kernels\n",
		report.SourceRows, report.TargetRows, len(adapter.Features()), report.Seconds, report.Kernels)
	fmt.Println("1-NN accuracy on the target:")
	fmt.Printf("  no adaptation          %5.1f%%\n", accuracy(adapter, source, target))
	fmt.Printf("  global regularization  %5.1f%%\n", accuracy(adapter, globallyMapped, target))
	fmt.Printf("  OTARI                  %5.1f%%\n", accuracy(adapter, mapped, target))
	fmt.Printf("  recommended settings   %5.1f%%\n", accuracy(recommended, refined, target))

	if *picture != "" {
		figure, err := plots.Points(adapter, source, target)
		check(err)
		check(figure.SaveFile(*picture))
	}
}

// accuracy returns the percentage of test rows that 1-NN gets right.
func accuracy(adapter *adapters.OTARIAdapter, trainFrame, testFrame dataframe.DataFrame) float64 {
	train, err := adapter.Instances(trainFrame)
	check(err)
	test, err := adapter.TargetInstances(testFrame)
	check(err)

	classifier := knn.NewKnnClassifier("euclidean", "linear", 1)
	check(classifier.Fit(train))
	predicted, err := classifier.Predict(test)
	check(err)

	confusion, err := evaluation.GetConfusionMatrix(test, predicted)
	check(err)
	return 100 * evaluation.GetAccuracy(confusion)
}

func load(paths []string, label string) (source, target dataframe.DataFrame, err error) {
	if len(paths) == 0 {
		source, target = generate()
		return source, target, nil
	}
	if len(paths) != 2 {
		return source, target, fmt.Errorf("want a source and a target file after the flags, or none; got %q", paths)
	}
	options := files.ReadOptions{Text: []string{label}}
	if source, err = files.ReadFile(paths[0], options); err != nil {
		return source, target, err
	}
	if target, err = files.ReadFile(paths[1], options); err == nil && target.Col(label).Err != nil {
		err = fmt.Errorf("%s has no column %q to score against", paths[1], label)
	}
	return source, target, err
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
