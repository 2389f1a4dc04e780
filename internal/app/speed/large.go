package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
)

// compareLarge times large problems once each.
func compareLarge() {
	fmt.Print("\n| problem | seconds | iterations | MiB |\n|---|---|---|---|\n")
	measure := func(name, source, target string, flags ...string) float64 {
		r := run(*binary, source, target, flags...)
		fmt.Printf("| %s | %.1f | %d | %d |\n", name, r.Seconds, r.Iterations, r.mebibytes)
		return r.Seconds
	}
	var growth []string
	for rows, before := 10_000, 0.0; rows <= *most; rows *= 10 {
		source, target := fixture.Clusters(2).Draw(0, rows)
		seconds := measure(fmt.Sprintf("20 overlapping clusters, %d a side", rows), save("source", source), save("target", target))
		if before > 0 {
			growth = append(growth, fmt.Sprintf("%.0f×", seconds/before))
		}
		before = seconds
	}
	measure("MNIST's 60,000 rows to USPS", data("large/mnist"), data("large/usps"))
	a, b := thin(data("large/emg-a"), 50_000), thin(data("large/emg-b"), 50_000)
	measure("arm gestures, 50,000 a side", a, b)
	measure("the same with `--label`", a, b, "--label", "label")
	measure("arm gestures, all 143,000 a side", data("large/emg-a"), data("large/emg-b"))
	fmt.Printf("\nTen times the rows of the clusters take %s the time.\n", strings.Join(growth, " and then "))
}

// thin writes some random rows of a file, and returns their file's path.
func thin(path string, rows int) string {
	frame, err := files.ReadFile(path, files.ReadOptions{Text: []string{"label"}})
	check(err)
	frame, path = frame.Subset(rand.New(rand.NewPCG(1, 1)).Perm(frame.Nrow())[:rows]), filepath.Join(scratch, filepath.Base(path)+".csv")
	check(cmp.Or(frame.Err, files.WriteFile(path, frame, files.WriteOptions{})))
	return path
}
