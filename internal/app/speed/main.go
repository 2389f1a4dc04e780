// Speed times this module beside Python's POT, on the same data and cores, and
// prints a Markdown table. Run it from the module's root:
//
//	go run ./internal/app/speed
//
// Both sides are timed from matrices in memory to mapped points. It needs the
// reference data, whose peer/pot.py lists the Debian packages that POT needs.
package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

var (
	shared = flag.String("shared", "../shared", "`folder` of the reference data")
	python = flag.String("python", "/usr/bin/python3", "`interpreter` that has POT")
	only   = flag.String("only", "", "time only the problems whose name has this `prefix`")
	rounds = flag.Int("rounds", 3, "times to alternate between the two sides")
)

type problem struct {
	name, source, target string
	perplexity           float64
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	scratch, err := os.MkdirTemp("", "otari-speed")
	check(err)
	defer func() { check(os.RemoveAll(scratch)) }()
	data := func(name string) string { return filepath.Join(*shared, "data", name+".csv.gz") }
	clusters := func(seed uint64, rows int) string {
		path := filepath.Join(scratch, fmt.Sprint(seed, ".csv"))
		check(files.WriteFile(path, dataframe.LoadMatrix(fixture.Points(fixture.Clustered, seed, rows, 2)), files.WriteOptions{}))
		return path
	}
	fmt.Printf("%d cores, %s kernels. Median seconds, and POT's time over ours.\n\n", runtime.GOMAXPROCS(0), kernel.Name())
	names := []string{"POT entropic", "POT exact"}
	for _, settings := range variants() {
		names = append(names, name(settings))
	}
	header, rule := "| |", "|---|"
	for _, p := range []problem{
		{"digits", data("digits/mnist"), data("digits/usps"), 30},
		{"wide digits", data("digits/mnist"), data("digits/usps"), 300},
		{"Office", data("office/amazon"), data("office/caltech"), 30},
		{"clusters", clusters(1, 2000), clusters(2, 1800), 30},
	} {
		if strings.HasPrefix(p.name, *only) {
			header, rule = fmt.Sprintf("%s %s, ξ = %g |", header, p.name, p.perplexity), rule+"---|"
			for k, figure := range p.compare() {
				names[k] += " | " + figure
			}
		}
	}
	fmt.Printf("%s\n%s\n| %s |\n", header, rule, strings.Join(names, " |\n| "))
}

func variants() (all []otari.Settings) {
	for _, regularizer := range []otari.Regularizer{otari.Entropic, otari.Quadratic} {
		for _, constraint := range []otari.Constraint{otari.Source, otari.Target, otari.Global, otari.Both} {
			all = append(all, otari.Settings{Regularizer: regularizer, Constraint: constraint})
		}
	}
	return append(all, otari.Settings{Regularizer: otari.None})
}

func name(s otari.Settings) string {
	if s.Regularizer == otari.None {
		return "exact"
	}
	return fmt.Sprint(s.Regularizer, " ", s.Constraint)
}

// compare returns the problem's column of the table. The two sides take turns, so
// that both meet the same load on the machine.
func (p problem) compare() []string {
	source, target := load(p.source), load(p.target)
	seconds, note := map[string][]float64{}, ""
	for range *rounds {
		for _, r := range p.timePOT() {
			seconds["POT "+r.Method] = append(seconds["POT "+r.Method], r.Seconds)
			if r.Error > 1e-4 {
				note = fmt.Sprintf(" (not converged: %.0e)", r.Error)
			}
		}
		for _, settings := range variants() {
			settings.Perplexity = p.perplexity
			for range 7 { // In a row, as the peer runs each method.
				start := time.Now()
				_, err := transform.NewModel(transform.Config{Solver: settings}).FitTransform(source, target)
				check(err)
				seconds[name(settings)] = append(seconds[name(settings)], time.Since(start).Seconds())
			}
		}
	}
	median := func(name string) float64 {
		slices.Sort(seconds[name])
		return seconds[name][len(seconds[name])/2]
	}
	column := []string{fmt.Sprintf("%.3f%s", median("POT entropic"), note), fmt.Sprintf("%.3f", median("POT exact"))}
	for _, settings := range variants() {
		ours, peer := median(name(settings)), median("POT entropic")
		if settings.Regularizer == otari.None {
			peer = median("POT exact")
		}
		column = append(column, fmt.Sprintf("%.3f (%.1f×)", ours, peer/ours))
	}
	return column
}

type potResult struct {
	Method  string
	Seconds float64
	Error   float64 `json:"marginal_error"`
}

func (p problem) timePOT() (results []potResult) {
	cmd := exec.Command(*python, filepath.Join(*shared, "peer", "pot.py"), p.source, p.target,
		"--perplexity", fmt.Sprint(p.perplexity), "--only", "entropic,exact")
	// These would hold OpenBLAS to an older processor's kernels.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OPENBLAS_CORETYPE=") || strings.HasPrefix(v, "OPENBLAS_L2_SIZE=")
	})
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	check(err)
	// Python writes NaN, which JSON lacks, when POT's iterations overflow.
	for lines := json.NewDecoder(bytes.NewReader(bytes.ReplaceAll(output, []byte("NaN"), []byte("1e300")))); lines.More(); {
		var r potResult
		check(lines.Decode(&r))
		results = append(results, r)
	}
	return results
}

func load(path string) *mat.Dense {
	frame, err := files.ReadFile(path, files.ReadOptions{})
	check(err)
	names := slices.DeleteFunc(frame.Names(), func(name string) bool { return name == "label" })
	points := mat.NewDense(frame.Nrow(), len(names), nil)
	for k, name := range names {
		points.SetCol(k, frame.Col(name).Float())
	}
	return points
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
