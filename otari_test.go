//go:build cgo

// Package otari_test checks the module from outside, as its users meet it.
package otari_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
)

func command(t testing.TB, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(args, " "), err, output)
	}
	return string(output)
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	fixture.Check(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// example runs the pipeline example and returns its output and four accuracies.
func example(t *testing.T, files ...string) (output string, none, global, pointwise, recommended float64) {
	t.Helper()
	fixture.Slow(t)
	output = command(t, ".", append([]string{"go", "run", "./pipeline_example"}, files...)...)
	figures := regexp.MustCompile(`([0-9.]+)%`).FindAllStringSubmatch(output, -1)
	if len(figures) != 4 {
		t.Fatalf("want four accuracies in:\n%s", output)
	}
	return output, fixture.Number(t, figures[0][1]), fixture.Number(t, figures[1][1]), fixture.Number(t, figures[2][1]), fixture.Number(t, figures[3][1])
}

func TestExampleAdaptsItsOwnProblem(t *testing.T) {
	if output, none, global, pointwise, recommended := example(t); none > 60 || global < 80 || pointwise < 80 || recommended < pointwise {
		t.Error(output)
	}
}

func TestExampleAdaptsTheDigits(t *testing.T) {
	output, none, _, pointwise, recommended := example(t, fixture.Shared(t, "data/digits/usps.csv.gz"), fixture.Shared(t, "data/digits/mnist.csv.gz"))
	// Independent solvers give these, on nine tenths of the rows.
	if math.Abs(none-36.1) > 1 || math.Abs(pointwise-50.3) > 1 {
		t.Errorf("want 36.1 without adaptation and 50.3 by OTARI, to a point:\n%s", output)
	}
	if recommended < 67-1 {
		t.Errorf("want the model's space to be within a point of the 67 that refinement must reach:\n%s", output)
	}
	if kernel.Name() == "avx2" && !strings.Contains(output, "avx2") {
		t.Errorf("want the kernels' name:\n%s", output)
	}
}

// The README's program must build and run in a module of its own.
func TestReadmeProgramRunsElsewhere(t *testing.T) {
	fixture.Slow(t)
	root, dir := fixture.Root(t), t.TempDir()
	program := regexp.MustCompile("(?s)```go\n(package main.*?)```\n\n```text\n(.*?)```").FindStringSubmatch(read(t, "README.md"))
	if program == nil {
		t.Fatal("the README has no program")
	}
	// With this module's requirements the build needs no network.
	const module = "github.com/go-otari/otari"
	for name, text := range map[string]string{
		"main.go": program[1],
		"go.mod":  strings.Replace(read(t, "go.mod"), module, "example.com/user", 1),
		"go.sum":  read(t, "go.sum"),
	} {
		fixture.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	fixture.Check(t, os.CopyFS(filepath.Join(dir, "pipeline_example"), os.DirFS("pipeline_example")))
	command(t, dir, "go", "mod", "edit", "-require="+module+"@v0.0.0", "-replace="+module+"="+root)
	if got := command(t, dir, "go", "run", "."); got != program[2] {
		t.Errorf("predicted %q", got)
	}
}

func TestAdaptersLeaveOutTheFileFormats(t *testing.T) {
	imported := command(t, ".", "go", "list", "-deps", "./adapters")
	if heavy := regexp.MustCompile(`.*(parquet|excelize|klauspost|ulikunitz|gonum.org/v1/plot).*`).FindAllString(imported, -1); heavy != nil || !strings.Contains(imported, "gota") {
		t.Errorf("package adapters imports %q", heavy)
	}
}
