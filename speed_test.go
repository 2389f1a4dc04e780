//go:build cgo && unix

package otari_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// These benchmarks time fresh processes of the command. Each takes turns with its peer, so that both meet the same
// load on the machine, and reports the two medians and the peer's over ours. docs/figures.md has the commands.

var (
	python  = flag.String("python", "/usr/bin/python3", "`interpreter` that has POT")
	release = flag.String("release", "32a4ab6", "`commit` to compare whole commands with")
	most    = flag.Int("most", 100_000, "most `rows` a side of the large clusters")
)

// build returns the program of a source tree.
func build(b *testing.B, tree string, flags ...string) string {
	program := filepath.Join(b.TempDir(), "otari")
	command(b, tree, slices.Concat([]string{"go", "build", "-buildvcs=false", "-o", program}, flags, []string{"./cmd/otari"})...)
	return program
}

// tables is a source and a target, as files with a column "label".
type tables struct{ source, target string }

func reference(b *testing.B, source, target string) tables {
	return tables{fixture.Shared(b, "data/"+source+".csv.gz"), fixture.Shared(b, "data/"+target+".csv.gz")}
}

// saved writes two sets of points, each cell as a function makes it, with two classes in turn.
func saved(b *testing.B, source, target *mat.Dense, cell func(float64) string) tables {
	save := func(points *mat.Dense) string {
		var text strings.Builder
		for k := range points.RawMatrix().Cols {
			fmt.Fprintf(&text, "x%d,", k)
		}
		text.WriteString("label\n")
		for i := range points.RawMatrix().Rows {
			for _, value := range points.RawRowView(i) {
				text.WriteString(cell(value) + ",")
			}
			fmt.Fprintln(&text, i%2)
		}
		path := filepath.Join(b.TempDir(), "points.csv")
		fixture.Check(b, os.WriteFile(path, []byte(text.String()), 0o600))
		return path
	}
	return tables{save(source), save(target)}
}

func drawn(b *testing.B, shape fixture.Pair, rows int) tables {
	source, target := shape.Draw(0, rows)
	return saved(b, source, target, cell.Format)
}

// whole returns a function that times the whole command, with its verdict and its output.
func (p tables) whole(b *testing.B, program string, flags ...string) func() float64 {
	args := []string{program, "adapt", "--source", p.source, "--target", p.target, "--label", "label", "--out", "out.csv"}
	dir := b.TempDir()
	return func() float64 {
		start := time.Now()
		command(b, dir, append(args, flags...)...)
		return time.Since(start).Seconds()
	}
}

// solving returns a function that times a plain fit, from matrices in memory to the mapped points. It also reports
// the iterations and the peak memory.
func (p tables) solving(b *testing.B, program string, flags ...string) func() float64 {
	args := []string{"adapt", "-q", "--source", p.source, "--target", p.target, "--keep", "label", "--out", os.DevNull}
	return func() float64 {
		cmd := exec.Command(program, slices.Concat(args, []string{"--report", "-"}, flags)...)
		cmd.Stderr = os.Stderr
		output, err := cmd.Output()
		var report struct{ Seconds, Iterations float64 }
		fixture.Check(b, cmp.Or(err, json.Unmarshal(output, &report)))
		b.ReportMetric(report.Iterations, "iterations")
		reportMemory(b, cmd, "MiB")
		return report.Seconds
	}
}

// reportMemory reports the peak of a process that has ended.
func reportMemory(b *testing.B, cmd *exec.Cmd, unit string) {
	if runtime.GOOS == "linux" {
		b.ReportMetric(float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, unit)
	}
}

// pot returns a function that gives POT's median of 7 runs, by the method "entropic" or "exact".
func (p tables) pot(b *testing.B, method, perplexity string) func() float64 {
	script := fixture.Shared(b, "peer/pot.py")
	return func() float64 {
		cmd := exec.Command(*python, script, p.source, p.target, "--perplexity", perplexity, "--only", method)
		// These would hold OpenBLAS to an older processor's kernels.
		cmd.Env = slices.DeleteFunc(os.Environ(), regexp.MustCompile(`^OPENBLAS_(CORETYPE|L2_SIZE)=`).MatchString)
		cmd.Stderr = os.Stderr
		output, err := cmd.Output()
		var result struct {
			Seconds float64
			Error   float64 `json:"marginal_error"`
		}
		// Python writes NaN, which JSON lacks, when POT's iterations overflow.
		fixture.Check(b, cmp.Or(err, json.Unmarshal(bytes.ReplaceAll(output, []byte("NaN"), []byte("1e300")), &result)))
		b.ReportMetric(result.Error, "peer-error")
		return result.Seconds
	}
}

// inARow takes a measure as POT's is taken: it gives the median of 7 runs in a row.
func inARow(measure func() float64) func() float64 {
	return func() float64 {
		runs := make([]float64, 7)
		for k := range runs {
			runs[k] = measure()
		}
		return rows.Median(runs)
	}
}

// race runs a benchmark of two measures, which a function makes for it.
func race(b *testing.B, name string, measures func(*testing.B) (peer, ours func() float64)) {
	b.Run(name, func(b *testing.B) {
		peer, ours := measures(b)
		var theirs, own []float64
		for b.Loop() {
			theirs, own = append(theirs, peer()), append(own, ours())
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(rows.Median(theirs), "peer-s")
		b.ReportMetric(rows.Median(own), "our-s")
		b.ReportMetric(rows.Median(theirs)/rows.Median(own), "as-fast")
	})
}

var realPairs = map[string][2]string{
	"digits": {"digits/mnist", "digits/usps"}, "googlenet": {"googlenet/amazon", "googlenet/webcam"},
	"cells": {"cells/half", "cells/jurkat"}, "gas": {"gas/batch1", "gas/batch2"},
	"census": {"mixed/adult/male", "mixed/adult/female"}, "office": {"office/amazon", "office/caltech"},
}

func named(b *testing.B, name string) tables {
	return reference(b, realPairs[name][0], realPairs[name][1])
}

var mixed = []string{"--categorical", "auto", "--missing", "impute"}

// released returns the program of the release.
func released(b *testing.B) string {
	tree := b.TempDir()
	command(b, ".", "sh", "-ec", `git archive "$0" | tar -x -C "$1"`, *release, tree)
	return build(b, tree)
}

// BenchmarkAgainstRelease times whole recommended jobs.
func BenchmarkAgainstRelease(b *testing.B) {
	old, now := released(b), build(b, ".")
	for _, name := range []string{"digits", "googlenet", "cells", "gas", "census"} {
		race(b, name, func(b *testing.B) (peer, ours func() float64) {
			return named(b, name).whole(b, old, "--auto"), named(b, name).whole(b, now, "--auto")
		})
	}
}

func BenchmarkAgainstPOT(b *testing.B) {
	program := build(b, ".")
	for _, name := range []string{"digits", "googlenet", "cells"} {
		race(b, name, func(b *testing.B) (peer, ours func() float64) {
			return named(b, name).pot(b, "entropic", "30"), inARow(named(b, name).solving(b, program))
		})
	}
}

// BenchmarkVariants compares each regularizer and constraint with POT, which does not converge on the clusters.
func BenchmarkVariants(b *testing.B) {
	program, clusters := build(b, "."), func(seed uint64, n int) *mat.Dense { return fixture.Points(fixture.Clustered, seed, n, 2) }
	pairs := map[string]tables{
		"digits": named(b, "digits"), "office": named(b, "office"),
		"clusters": saved(b, clusters(1, 2000), clusters(2, 1800), cell.Format),
	}
	for _, problem := range []string{"digits/30", "digits/300", "office/30", "clusters/30"} {
		name, perplexity, _ := strings.Cut(problem, "/")
		p := pairs[name]
		race(b, problem+"/exact", func(b *testing.B) (peer, ours func() float64) {
			return p.pot(b, "exact", perplexity), inARow(p.solving(b, program, "--regularizer", "none"))
		})
		for _, regularizer := range []string{"entropic", "quadratic"} {
			for _, constraint := range []string{"source", "target", "global", "both"} {
				flags := []string{"--regularizer", regularizer, "--constraint", constraint, "--perplexity", perplexity}
				race(b, problem+"/"+regularizer+"-"+constraint, func(b *testing.B) (peer, ours func() float64) {
					return p.pot(b, "entropic", perplexity), inARow(p.solving(b, program, flags...))
				})
			}
		}
	}
}

// BenchmarkCategories has two overlapping classes as four categories of unequal sizes. Its peer is the numbers that
// they were cut from.
func BenchmarkCategories(b *testing.B) {
	program, random := build(b, "."), rand.New(rand.NewPCG(1, 1))
	for _, columns := range []int{8, 21} {
		draw := func(shift float64) *mat.Dense {
			points := mat.NewDense(3000, columns, nil)
			points.Apply(func(i, k int, _ float64) float64 { return random.NormFloat64() + float64((i+k)%2) + shift }, points)
			return points
		}
		source, target := draw(0), draw(0.3)
		numbers := saved(b, source, target, func(v float64) string { return fmt.Sprintf("%.4f", v) })
		cut := saved(b, source, target, func(v float64) string { return string(rune('a' + min(max(int(v), 0), 3))) })
		for _, method := range []string{"--plain", "--refine"} {
			race(b, fmt.Sprint(columns, method), func(b *testing.B) (peer, ours func() float64) {
				return numbers.whole(b, program, method), cut.whole(b, program, append(mixed, method)...)
			})
		}
	}
}

// BenchmarkAssembly has the plain Go kernels for its peer.
func BenchmarkAssembly(b *testing.B) {
	plain, program := build(b, ".", "-tags", "purego"), build(b, ".")
	for name, p := range map[string]tables{"cloud": drawn(b, fixture.OneCloud, 4000), "digits": named(b, "digits")} {
		for _, regularizer := range []string{"entropic", "quadratic"} {
			race(b, name+"/"+regularizer, func(b *testing.B) (peer, ours func() float64) {
				return p.solving(b, plain, "--regularizer", regularizer), p.solving(b, program, "--regularizer", regularizer)
			})
		}
	}
}

// BenchmarkShapes has one cloud of the same size for its peer.
func BenchmarkShapes(b *testing.B) {
	program, far := build(b, "."), []fixture.Pair{fixture.FarCell(-9999), fixture.FarCell(1e6)}
	for rows, shapes := range map[int][]fixture.Pair{
		10_000:  append(far, fixture.Clusters(5), fixture.Clusters(20), fixture.Clusters(100), fixture.Clusters(1000)),
		100_000: append(far, fixture.LogNormal, fixture.Student),
	} {
		for _, shape := range shapes {
			race(b, fmt.Sprint(rows, "/", shape.Name), func(b *testing.B) (peer, ours func() float64) {
				return drawn(b, fixture.OneCloud, rows).solving(b, program), drawn(b, shape, rows).solving(b, program)
			})
		}
	}
}

// BenchmarkRelaxed has the balanced problem for its peer.
func BenchmarkRelaxed(b *testing.B) {
	program := build(b, ".")
	race(b, "student", func(b *testing.B) (peer, ours func() float64) {
		p := drawn(b, fixture.Student, 4000)
		return p.solving(b, program), p.solving(b, program, "--relax", "source")
	})
}

// BenchmarkLarge has no peer, since POT cannot hold these problems.
func BenchmarkLarge(b *testing.B) {
	program := build(b, ".")
	run := func(name string, pair func(*testing.B) tables) {
		b.Run(name, func(b *testing.B) {
			for solve := pair(b).solving(b, program); b.Loop(); {
				b.ReportMetric(solve(), "our-s")
			}
		})
	}
	for rows := 10_000; rows <= *most; rows *= 10 {
		run(fmt.Sprint("clusters/", rows), func(b *testing.B) tables { return drawn(b, fixture.Clusters(2), rows) })
	}
	run("digits", func(b *testing.B) tables { return reference(b, "large/mnist", "large/usps") })
	run("gestures/50000", func(b *testing.B) tables { return gestures(b, 50_000) })
	run("gestures/all", func(b *testing.B) tables { return reference(b, "large/emg-a", "large/emg-b") })
}
