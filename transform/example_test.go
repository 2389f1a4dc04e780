package transform_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// The source is in meters and the target in centimeters. Mapped points keep their
// order, and land among the target's.
func ExampleModel() {
	source := mat.NewDense(4, 1, []float64{1.5, 1.6, 1.8, 1.9})
	target := mat.NewDense(4, 1, []float64{190, 150, 180, 160})

	model := transform.NewModel(transform.Config{Solver: otari.Settings{Perplexity: 2}})
	mapped, err := model.FitTransform(source, target)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", mat.Col(nil, 0, mapped))
	// Output: [154 157 183 186]
}
