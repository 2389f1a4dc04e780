package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// job is a whole command on a pair of tables.
type job struct {
	name, source, target string
	flags                []string
}

var mixed = []string{"--categorical", "auto", "--missing", "impute"}

// seconds times one run from the start of its process to the end, with the verdict and the output.
func (j job) seconds(program string, refine bool) float64 {
	cmd := exec.Command(program, slices.Concat([]string{"adapt", "--source", j.source, "--target", j.target, "--label", "label",
		"--out", filepath.Join(scratch, "out.csv"), fmt.Sprint("--refine=", refine)}, j.flags)...)
	start := time.Now()
	if text, err := cmd.CombinedOutput(); err != nil {
		check(fmt.Errorf("%w: %s", err, text))
	}
	return time.Since(start).Seconds()
}

// inTurn returns the median of each measure. They take turns, so that all meet the same load on the machine.
func inTurn(measures ...func() float64) (medians []float64) {
	seconds := make([][]float64, len(measures))
	for range *runs {
		for k, measure := range measures {
			seconds[k] = append(seconds[k], measure())
		}
	}
	for _, each := range seconds {
		medians = append(medians, median(each))
	}
	return medians
}

func printRatio(name string, peer, ours func() float64) {
	medians := inTurn(peer, ours)
	fmt.Printf("| %s | %.3f | %.3f | %.1f× |\n", name, medians[0], medians[1], medians[0]/medians[1])
}

// compareJobs times whole commands beside the release, and the solve and the map beside POT's Sinkhorn.
func compareJobs() {
	released := buildRelease()
	digits := job{"digits", data("digits/mnist"), data("digits/usps"), nil}
	googlenet := job{"googlenet", data("googlenet/amazon"), data("googlenet/webcam"), nil}
	fmt.Print("\nMedian seconds.\n\n| job | peer | ours | as fast |\n|---|---|---|---|\n")
	for _, refine := range []bool{false, true} {
		for _, j := range []job{digits, googlenet, {"gas", data("gas/batch1"), data("gas/batch2"), nil}, {"adult", data("mixed/adult/male"), data("mixed/adult/female"), mixed}} {
			name := fmt.Sprintf("%s, the whole command%s, against %s", j.name, map[bool]string{false: " with `--plain`"}[refine], *release)
			printRatio(name, func() float64 { return j.seconds(released, refine) }, func() float64 { return j.seconds(*binary, refine) })
		}
	}
	for _, j := range []job{digits, googlenet, {"cells", data("cells/half"), data("cells/jurkat"), nil}} {
		pot := func() float64 { return problem{j.name, j.source, j.target, 30}.timePOT("entropic")[0].Seconds }
		printRatio(j.name+", solve and map, against POT", pot, func() float64 { return adapt(j.source, j.target) })
	}
}

func buildRelease() (program string) {
	folder := filepath.Join(scratch, "release")
	check(os.Mkdir(folder, 0o755))
	unpack := exec.Command("tar", "-x", "-C", folder)
	unpack.Stdin = bytes.NewReader(output(exec.Command("git", "archive", *release)))
	output(unpack)
	program = filepath.Join(scratch, "release.exe")
	output(exec.Command("go", "build", "-C", folder, "-o", program, "./cmd/otari"))
	return program
}

// compareCategories times whole commands on tables of categories, each beside the numbers that it was cut from.
func compareCategories() {
	fmt.Print("\nMedian seconds, at 3000 rows a side.\n\n| columns | numbers | categories | as slow |\n|---|---|---|---|\n")
	for _, columns := range []int{8, 21} {
		cloud, cut := twinJobs(columns)
		for _, refine := range []bool{false, true} {
			medians := inTurn(func() float64 { return cloud.seconds(*binary, refine) }, func() float64 { return cut.seconds(*binary, refine) })
			fmt.Printf("| %d%s | %.2f | %.2f | %.1f× |\n", columns, map[bool]string{false: ", with `--plain`"}[refine], medians[0], medians[1], medians[1]/medians[0])
		}
	}
}

// twinJobs draws two overlapping classes, and writes them as numbers and as four categories of unequal sizes.
func twinJobs(columns int) (cloud, cut job) {
	r := rand.New(rand.NewPCG(1, 1))
	var paths [2][2]string
	for side := range 2 {
		var texts [2]strings.Builder
		for k := range columns {
			fmt.Fprintf(&texts[0], "x%d,", k)
		}
		texts[0].WriteString("label\n")
		texts[1].WriteString(texts[0].String())
		for i := range 3000 {
			for k := range columns {
				value := r.NormFloat64() + float64((i+k)%2) + 0.3*float64(side)
				fmt.Fprintf(&texts[0], "%.4f,", value)
				fmt.Fprintf(&texts[1], "%c,", 'a'+min(max(int(value), 0), 3))
			}
			fmt.Fprintln(&texts[0], i%2)
			fmt.Fprintln(&texts[1], i%2)
		}
		for kind := range texts {
			paths[kind][side] = filepath.Join(scratch, fmt.Sprint("twin", kind, side, ".csv"))
			check(os.WriteFile(paths[kind][side], []byte(texts[kind].String()), 0o644))
		}
	}
	return job{source: paths[0][0], target: paths[0][1]}, job{source: paths[1][0], target: paths[1][1], flags: mixed}
}
