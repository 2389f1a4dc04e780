package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-otari/otari/internal/fixture"
)

type problem struct {
	name, source, target string
	perplexity           float64
}

var variants = []string{
	"entropic source", "entropic target", "entropic global", "entropic both",
	"quadratic source", "quadratic target", "quadratic global", "quadratic both", "exact",
}

// compareVariants times both sides from matrices in memory to mapped points.
func compareVariants() {
	clusters := func(seed uint64, rows int) string {
		return save(fmt.Sprint(seed), fixture.Points(fixture.Clustered, seed, rows, 2))
	}
	lines, header, rule := append([]string{"POT entropic", "POT exact"}, variants...), "| |", "|---|"
	for _, p := range []problem{
		{"digits", data("digits/mnist"), data("digits/usps"), 30},
		{"digits", data("digits/mnist"), data("digits/usps"), 300},
		{"Office", data("office/amazon"), data("office/caltech"), 30},
		{"clusters", clusters(1, 2000), clusters(2, 1800), 30},
	} {
		header, rule = fmt.Sprintf("%s %s, ξ = %g |", header, p.name, p.perplexity), rule+"---|"
		for k, figure := range p.compare() {
			lines[k] += " | " + figure
		}
	}
	fmt.Printf("\nMedian seconds, and POT's time over ours.\n\n%s\n%s\n| %s |\n", header, rule, strings.Join(lines, " |\n| "))
}

// compare returns the problem's column of the table. POT runs before, among and after our
// runs, so that both meet the same load on the machine.
func (p problem) compare() []string {
	seconds, note := map[string][]float64{}, ""
	for turn := range *runs {
		if turn == 0 || turn == *runs/2 || turn == *runs-1 {
			for _, r := range p.timePOT("entropic,exact") {
				if seconds["POT "+r.Method] = append(seconds["POT "+r.Method], r.Seconds); r.Error > 1e-4 {
					note = fmt.Sprintf(" (not converged: %.0e)", r.Error)
				}
			}
		}
		for _, variant := range variants {
			flags := []string{"--regularizer", "none"}
			if regularizer, constraint, ok := strings.Cut(variant, " "); ok {
				flags = []string{"--regularizer", regularizer, "--constraint", constraint, "--perplexity", fmt.Sprint(p.perplexity)}
			}
			seconds[variant] = append(seconds[variant], adapt(p.source, p.target, flags...))
		}
	}
	entropic, exact := median(seconds["POT entropic"]), median(seconds["POT exact"])
	column := []string{fmt.Sprintf("%.3f%s", entropic, note), fmt.Sprintf("%.3f", exact)}
	for _, variant := range variants {
		ours, peer := median(seconds[variant]), entropic
		if variant == "exact" {
			peer = exact
		}
		column = append(column, fmt.Sprintf("%.3f (%.1f×)", ours, peer/ours))
	}
	return column
}

type potResult struct {
	Method  string
	Seconds float64 // the median of 7
	Error   float64 `json:"marginal_error"`
}

func (p problem) timePOT(methods string) (results []potResult) {
	cmd := exec.Command(*python, filepath.Join(*shared, "peer", "pot.py"), p.source, p.target,
		"--perplexity", fmt.Sprint(p.perplexity), "--only", methods)
	// These would hold OpenBLAS to an older processor's kernels.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OPENBLAS_CORETYPE=") || strings.HasPrefix(v, "OPENBLAS_L2_SIZE=")
	})
	// Python writes NaN, which JSON lacks, when POT's iterations overflow.
	for lines := json.NewDecoder(bytes.NewReader(bytes.ReplaceAll(output(cmd), []byte("NaN"), []byte("1e300")))); lines.More(); {
		var r potResult
		check(lines.Decode(&r))
		results = append(results, r)
	}
	return results
}
