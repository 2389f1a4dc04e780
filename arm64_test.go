//go:build cgo && linux && amd64

package otari_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
)

var withArm64 = flag.Bool("arm64", false, "compare with the command for arm64, under qemu-aarch64")

func TestArm64GivesTheSameRows(t *testing.T) {
	if !*withArm64 {
		t.Skip("needs -arm64")
	}
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	command(t, ".", "go", "build", "-o", in("amd64"), "./cmd/otari")
	command(t, ".", "env", "GOARCH=arm64", "CGO_ENABLED=0", "go", "build", "-o", in("arm64"), "./cmd/otari")
	// Both commands write rows, which must agree to a part of their range.
	compare := func(t *testing.T, part float64, args ...string) {
		t.Helper()
		command(t, ".", append([]string{in("amd64"), "--out", in("want.csv")}, args...)...)
		command(t, ".", append([]string{"qemu-aarch64", in("arm64"), "--out", in("got.csv")}, args...)...)
		got, want := numbers(t, in("got.csv")), numbers(t, in("want.csv"))
		got.Sub(got, want)
		if off := max(mat.Max(got), -mat.Min(got)) / (mat.Max(want) - mat.Min(want)); !(off <= part) {
			t.Errorf("%s: the rows differ by %g of their range", strings.Join(args, " "), off)
		}
	}
	for k, shape := range []fixture.Pair{fixture.OneCloud, fixture.Clusters(20)} {
		source, target := shape.Draw(1, 300+2700*k)
		write(t, in(fmt.Sprint("source", k)), csvOf(source))
		write(t, in(fmt.Sprint("target", k)), csvOf(target))
	}
	t.Run("kernels", func(t *testing.T) {
		text, err := exec.Command("qemu-aarch64", in("arm64"), "adapt", "--source", in("source0"), "--target", in("target0"), "--out", in("got.csv"), "--report", "-").Output()
		fixture.Check(t, err)
		var report struct{ Kernels string }
		if fixture.Check(t, json.Unmarshal(text, &report)); report.Kernels != "neon" {
			t.Errorf("got %q", report.Kernels)
		}
	})
	t.Run("saved models", func(t *testing.T) {
		command(t, ".", in("amd64"), "fit", "--source", in("source0"), "--target", in("target0"), "--model", in("model"))
		_, fresh := fixture.OneCloud.Draw(2, 300)
		write(t, in("fresh"), csvOf(fresh))
		compare(t, 1e-6, "transform", "--model", in("model"), "--in", in("fresh"))
		write(t, in("rows"), "x,y\n0.5,1\n4,4\n9,2\n")
		compare(t, 1e-6, "transform", "--model", "adapters/testdata/v1-refined.otari", "--in", in("rows"))
	})
	t.Run("a sieve", func(t *testing.T) {
		compare(t, 1e-3, "adapt", "--quiet", "--source", in("source1"), "--target", in("target1"), "--memory", "1")
	})
	for _, regularizer := range []string{"entropic", "quadratic"} {
		t.Run("digits, "+regularizer, func(t *testing.T) {
			compare(t, 1e-3, "adapt", "--quiet", "--plain", "--regularizer", regularizer, "--label", "label",
				"--source", fixture.Shared(t, "data/digits/mnist.csv.gz"), "--target", fixture.Shared(t, "data/digits/usps.csv.gz"))
		})
	}
}

func csvOf(points *mat.Dense) string {
	var text strings.Builder
	text.WriteString("a,b,c,d,e,f,g,h\n")
	for i := range points.RawMatrix().Rows {
		text.WriteString(strings.ReplaceAll(strings.Trim(fmt.Sprint(points.RawRowView(i)), "[]"), " ", ",") + "\n")
	}
	return text.String()
}

func numbers(t *testing.T, path string) *mat.Dense {
	records := fixture.Records(t, path)[1:]
	m := mat.NewDense(len(records), len(records[0]), nil)
	m.Apply(func(i, k int, _ float64) float64 { return fixture.Number(t, records[i][k]) }, m)
	if math.IsNaN(mat.Sum(m)) {
		t.Fatalf("%s has a NaN", path)
	}
	return m
}
