package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-otari/otari/internal/fixture"
)

// BenchmarkPredict reports the time of predict over that of transform, for 20,000 rows from file to file.
func BenchmarkPredict(b *testing.B) {
	for _, names := range [][2]string{{"gas/batch1", "gas/batch2"}, {"digits/mnist", "digits/usps"}, {"adult/male", "adult/female"}} {
		b.Run(filepath.Dir(names[0]), func(b *testing.B) {
			dir, paths := b.TempDir(), map[string]string{}
			do := func(args ...string) float64 {
				start := time.Now()
				if code := run(b.Context(), args, nil, io.Discard, io.Discard); code != 0 {
					b.Fatalf("%q: exit %d", args, code)
				}
				return time.Since(start).Seconds()
			}
			for k, command := range []string{"transform", "predict"} {
				paths[names[k]], paths[command] = fixture.Shared(b, "data/"+names[k]+".csv.gz"), filepath.Join(dir, command+".csv")
				records := fixture.Records(b, paths[names[k]])
				lines := []string{strings.Join(records[0], ",")}
				for i := range 20000 {
					cells := slices.Clone(records[1+i%(len(records)-1)])
					cells[1] = fmt.Sprint(fixture.Number(b, cells[1]) + 0.01) // So that it is no fitted row.
					lines = append(lines, strings.Join(cells, ","))
				}
				fixture.Check(b, os.WriteFile(paths[command], []byte(strings.Join(lines, "\n")), 0o600))
			}
			model, seconds := filepath.Join(dir, "model"), map[string]float64{}
			do("fit", "-q", "--refine", "--label", "label", "--source", paths[names[0]], "--target", paths[names[1]], "--model", model)
			for b.Loop() {
				for _, command := range []string{"transform", "predict"} {
					seconds[command] += do(command, "--model", model, "--in", paths[command], "--out", "-")
				}
			}
			b.ReportMetric(seconds["predict"]/seconds["transform"], "ratio")
		})
	}
}
