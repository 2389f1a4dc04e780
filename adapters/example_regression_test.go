//go:build cgo

package adapters_test

import (
	"fmt"
	"log"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/linear_models"

	"github.com/go-otari/otari/adapters"
)

// The lab's thermometer reads Celsius and the field's Fahrenheit. The yield is twice the former.
func ExampleOTARIAdapter_regression() {
	lab := dataframe.New(
		series.New([]float64{10, 15, 20, 25, 30}, series.Float, "temperature"),
		series.New([]float64{20, 30, 40, 50, 60}, series.Float, "yield"))
	field := dataframe.New(series.New([]float64{86, 50, 68, 59, 77}, series.Float, "temperature"))

	adapter := adapters.NewOTARIAdapter(adapters.Config{Label: "yield", Regression: true})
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

	regressor := linear_models.NewLinearRegression()
	if err := regressor.Fit(train); err != nil {
		log.Fatal(err)
	}
	predicted, err := regressor.Predict(test)
	if err != nil {
		log.Fatal(err)
	}
	for row := range field.Nrow() {
		fmt.Println(base.GetClass(predicted, row))
	}
	// Output:
	// 60.00
	// 20.00
	// 40.00
	// 30.00
	// 50.00
}
