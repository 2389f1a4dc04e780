package plots_test

import (
	"fmt"
	"io"
	"log"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/plots"
)

func ExamplePoints() {
	source := dataframe.New(series.New([]float64{1, 2, 8, 9}, series.Float, "x"), series.New([]string{"a", "a", "b", "b"}, series.String, "label"))
	target := dataframe.New(series.New([]float64{11, 12, 18, 19}, series.Float, "x"))
	adapter := adapters.NewOTARIAdapter(adapters.Config{Label: "label"})
	if err := adapter.Fit(source, target); err != nil {
		log.Fatal(err)
	}
	figure, err := plots.Points(adapter, source, target)
	if err != nil {
		log.Fatal(err)
	}
	if err := figure.WriteSVG(io.Discard); err != nil { // or figure.SaveFile("points.png")
		log.Fatal(err)
	}
	fmt.Println(figure)
	// Output: The source, the target, and the source mapped into the target's domain
}
