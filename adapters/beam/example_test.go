package otaribeam_test

import (
	"errors"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/go-otari/otari/adapters"
	otaribeam "github.com/go-otari/otari/adapters/beam"
	"github.com/go-otari/otari/adapters/files"
)

// This fits on samples of two tables and maps the whole source. Any runner can run it.
func Example() {
	_, s := beam.NewPipelineWithRoot()
	options := files.ReadOptions{Numeric: []string{"length", "width"}}
	source, unread, err1 := otaribeam.Read(s, "source", "lab/*.csv", options)
	target, _, err2 := otaribeam.Read(s, "target", "field/*.csv", options)
	check(err1, err2)

	sourceSample, err1 := otaribeam.Sample(s, otaribeam.SampleOptions{Label: "species"}, source)
	targetSample, err2 := otaribeam.Sample(s, otaribeam.SampleOptions{Ignore: []string{"species"}}, target)
	check(err1, err2)
	model, _, err := otaribeam.Fit(s, adapters.Config{Label: "species", Features: options.Numeric}, sourceSample, targetSample)
	check(err)

	mapped, unmapped := otaribeam.Transform(s, model, source)
	otaribeam.Write(s, "mapped", "adapted", true, mapped)
	otaribeam.WriteRejects(s, "rejects", "adapted/rejected", beam.Flatten(s, unread, unmapped))
}

func check(faults ...error) {
	if err := errors.Join(faults...); err != nil {
		log.Fatal(err)
	}
}
