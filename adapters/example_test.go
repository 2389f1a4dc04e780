//go:build cgo

package adapters_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/knn"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/transform"
)

// The field scale reads 10 too high, so without adaptation every fruit would be a melon.
func ExampleOTARIAdapter() {
	lab := dataframe.ReadCSV(strings.NewReader("mass,fruit\n1,plum\n2,plum\n8,melon\n9,melon"))
	field := dataframe.ReadCSV(strings.NewReader("mass\n18.5\n11.2\n11.9\n19.1"))

	adapter := adapters.NewOTARIAdapter(adapters.Config{Label: "fruit"})
	mapped, err := adapter.FitTransform(lab, field)
	if err != nil {
		log.Fatal(err)
	}
	train, err := adapter.Instances(mapped)
	if err != nil {
		log.Fatal(err)
	}
	test, err := adapter.TargetInstances(field)
	if err != nil {
		log.Fatal(err)
	}

	classifier := knn.NewKnnClassifier("euclidean", "linear", 1)
	if err := classifier.Fit(train); err != nil {
		log.Fatal(err)
	}
	predicted, err := classifier.Predict(test)
	if err != nil {
		log.Fatal(err)
	}
	for row := range field.Nrow() {
		fmt.Println(base.GetClass(predicted, row))
	}
	// Output:
	// melon
	// plum
	// plum
	// melon
}

// Two lines add adaptation to a golearn program: load the target, and wrap the classifier.
func ExampleClassifier() {
	read := func(text string) *base.DenseInstances {
		grid, err := base.ParseCSVToInstancesFromReader(strings.NewReader(text), true)
		if err != nil {
			log.Fatal(err)
		}
		return grid
	}
	lab := read("mass,fruit\n1.0,plum\n2.0,plum\n8.0,melon\n9.0,melon\n")
	field := read("mass,fruit\n11.2,unknown\n18.5,unknown\n11.9,unknown\n19.1,unknown\n")

	var classifier base.Classifier = knn.NewKnnClassifier("euclidean", "linear", 1)
	classifier = adapters.NewClassifier(classifier, field, adapters.Config{Space: transform.ModelSpace})

	if err := classifier.Fit(lab); err != nil {
		log.Fatal(err)
	}
	predicted, err := classifier.Predict(field)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(base.GetClass(predicted, 0), base.GetClass(predicted, 1))
	// Output: plum melon
}
