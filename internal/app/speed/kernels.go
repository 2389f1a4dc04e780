package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/go-otari/otari/internal/fixture"
)

// compareKernels times the program beside a build with the plain Go kernels. It leaves out the
// digits if they are not there.
func compareKernels() {
	plain := filepath.Join(scratch, "plain.exe")
	output(exec.Command("go", "build", "-tags", "purego", "-o", plain, "./cmd/otari"))
	source, target := fixture.OneCloud.Draw(0, 4000)
	problems := []problem{{name: "one cloud, 4000 a side", source: save("source", source), target: save("target", target)}}
	if _, err := os.Stat(data("digits/usps")); err == nil {
		problems = append(problems, problem{name: "digits", source: data("digits/mnist"), target: data("digits/usps")})
	}
	fmt.Print("\nMedian seconds.\n\n| problem | plain Go | with assembly |\n|---|---|---|\n")
	for _, p := range problems {
		for _, regularizer := range []string{"entropic", "quadratic"} {
			var seconds [2][]float64
			for range *runs {
				for k, program := range []string{plain, *binary} {
					seconds[k] = append(seconds[k], run(program, p.source, p.target, "--regularizer", regularizer).Seconds)
				}
			}
			slow, fast := median(seconds[0]), median(seconds[1])
			fmt.Printf("| %s, %s | %.3f | %.3f (%.1f× as fast) |\n", p.name, regularizer, slow, fast, slow/fast)
		}
	}
}
