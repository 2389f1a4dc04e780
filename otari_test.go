//go:build cgo

// Package otari_test checks the module from outside, as its users meet it.
package otari_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
)

func command(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(args, " "), err, output)
	}
	return string(output)
}

// example runs the pipeline example and returns its output and three accuracies.
func example(t *testing.T, files ...string) (output string, none, global, pointwise float64) {
	t.Helper()
	if testing.Short() {
		t.Skip("builds a program")
	}
	output = command(t, ".", append([]string{"go", "run", "./pipeline_example"}, files...)...)
	figures := regexp.MustCompile(`([0-9.]+)%`).FindAllStringSubmatch(output, -1)
	if len(figures) != 3 {
		t.Fatalf("want three accuracies in:\n%s", output)
	}
	return output, fixture.Number(t, figures[0][1]), fixture.Number(t, figures[1][1]), fixture.Number(t, figures[2][1])
}

func TestExampleAdaptsItsOwnProblem(t *testing.T) {
	if output, none, global, pointwise := example(t); none > 60 || global < 80 || pointwise < 80 {
		t.Error(output)
	}
}

func TestExampleAdaptsTheDigits(t *testing.T) {
	output, none, _, pointwise := example(t, fixture.Shared(t, "data/digits/usps.csv.gz"), fixture.Shared(t, "data/digits/mnist.csv.gz"))
	if none < 35 || none > 37 || pointwise < 49 || pointwise > 51 || kernel.Name() == "avx2" && !strings.Contains(output, "avx2") {
		t.Error(output)
	}
}

// The README's program must build and run in a module of its own.
func TestReadmeProgramRunsElsewhere(t *testing.T) {
	if testing.Short() {
		t.Skip("builds a program")
	}
	root, dir := fixture.Root(t), t.TempDir()
	read := func(name string) string {
		text, err := os.ReadFile(name)
		fixture.Check(t, err)
		return strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	program := regexp.MustCompile("(?s)```go\n(package main.*?)```").FindStringSubmatch(read("README.md"))
	if program == nil {
		t.Fatal("the README has no program")
	}
	// With this module's requirements the build needs no network.
	const module = "github.com/go-otari/otari"
	for name, text := range map[string]string{
		"main.go":    program[1],
		"go.mod":     strings.Replace(read("go.mod"), module, "example.com/user", 1),
		"go.sum":     read("go.sum"),
		"source.csv": "x,label\n1,a\n2,a\n8,b\n9,b\n",
		"target.csv": "x\n18\n11\n12\n19\n",
	} {
		fixture.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	command(t, dir, "go", "mod", "edit", "-require="+module+"@v0.0.0", "-replace="+module+"="+root)
	if got := strings.Fields(command(t, dir, "go", "run", ".")); strings.Join(got, "") != "baab" {
		t.Errorf("predicted %q", got)
	}
}

func TestAdaptersLeaveOutTheFileFormats(t *testing.T) {
	imported := command(t, ".", "go", "list", "-deps", "./adapters")
	if heavy := regexp.MustCompile(`.*(parquet|excelize|klauspost|ulikunitz|gonum.org/v1/plot).*`).FindAllString(imported, -1); heavy != nil || !strings.Contains(imported, "gota") {
		t.Errorf("package adapters imports %q", heavy)
	}
}
