package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/go-otari/otari/internal/fixture"
)

// compareKernels times the program beside a build with the plain Go kernels, and beside the
// release if there is one. It leaves out the digits if they are not there.
func compareKernels() {
	plain := filepath.Join(scratch, "plain.exe")
	output(exec.Command("go", "build", "-tags", "purego", "-o", plain, "./cmd/otari"))
	programs := []string{plain, *binary}
	if *release != "" {
		programs = append(programs, *release)
	}
	source, target := fixture.OneCloud.Draw(0, 4000)
	problems := []problem{{name: "one cloud, 4000 a side", source: save("source", source), target: save("target", target)}}
	digits := func(name string) string { return filepath.Join(*shared, "data", "digits", name+".csv.gz") }
	if _, err := os.Stat(digits("usps")); err == nil {
		problems = append(problems, problem{name: "digits", source: digits("mnist"), target: digits("usps")})
	}
	fmt.Print("\nMedian seconds.\n\n| problem | plain Go | with assembly | the release |\n|---|---|---|---|\n")
	for _, p := range problems {
		for _, regularizer := range []string{"entropic", "quadratic"} {
			seconds := make([][]float64, 3)
			for range *runs {
				for k, program := range programs {
					seconds[k] = append(seconds[k], run(program, p.source, p.target, "--regularizer", regularizer).Seconds)
				}
			}
			ours, theirs := median(seconds[0]), ""
			if *release != "" {
				theirs = fmt.Sprintf("%.3f (%.2f× as long as plain Go)", median(seconds[2]), median(seconds[2])/ours)
			}
			fmt.Printf("| %s, %s | %.3f | %.3f (%.1f× as fast) | %s |\n", p.name, regularizer, ours, median(seconds[1]), ours/median(seconds[1]), theirs)
		}
	}
}
