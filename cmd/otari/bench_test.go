package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// BenchmarkDigits reports how much of the command's time lies outside the solver:
// reading, converting and writing.
func BenchmarkDigits(b *testing.B) {
	report, solving := filepath.Join(b.TempDir(), "report.json"), 0.0
	args := []string{
		"adapt", "--source", fixture.Shared(b, "data/digits/mnist.csv.gz"), "--target", fixture.Shared(b, "data/digits/usps.csv.gz"),
		"--label", "label", "--plain", "--out", filepath.Join(b.TempDir(), "out.csv"), "--report", report,
	}
	for b.Loop() {
		var messages strings.Builder
		if run(b.Context(), args, nil, &messages, &messages) != 0 {
			b.Fatal(messages.String())
		}
		solving += readJSON(b, report)["seconds"].(float64)
	}
	b.ReportMetric((b.Elapsed().Seconds()-solving)/float64(b.N), "files-s/op")
}
