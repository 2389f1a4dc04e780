package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

func TestEvaluate(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Check(t, os.WriteFile("s.csv", []byte("x,label\n0,1\n1,1\n8,2\n9,2\n"), 0o600))
	fixture.Check(t, os.WriteFile("t.csv", []byte("x,label\n20,1.0\n21,1.0\n20.5,1.0\n29,2.0\n28,2.0\n28.5,\n"), 0o600))
	const evaluate = "evaluate --source s.csv --target t.csv --label label --plain --holdout-every 3 "

	want := "accuracy, %         held-out rows   fitted rows\nno adaptation       50.0            33.3\nentropic source 2   100.0           100.0\n" +
		"linear, as it is    50.0            33.3\nlinear, retrained   100.0           100.0\nlinear, frozen      100.0           100.0\n" +
		"forest, as it is    50.0            66.7\nforest, retrained   50.0            66.7\nforest, frozen      50.0            66.7\n" // Four rows are too few to split.
	if code, stdout, stderr := execute(t, "", evaluate); code != 0 || stdout != want {
		t.Errorf("exit %d: %s%s", code, stdout, stderr)
	}

	for flags, want := range map[string][2]int{"--perplexity 2": {9, 0}, "": {17, 16}} {
		_, stdout, stderr := execute(t, "", evaluate+"--grid --json "+flags)
		var results []result
		if err := json.Unmarshal([]byte(stdout), &results); err != nil {
			t.Fatal(err, stderr)
		}
		if len(results) != want[0] || strings.Count(stdout, `"skipped"`) != want[1] || results[0].Setting != "exact" || results[0].Adapted.HeldOut.Mean != 100 {
			t.Errorf("%q: %s", flags, stdout)
		}
	}

	for flags, want := range map[string]int{"--grid --constraint both": 2, "--holdout-every 1": 2, "--neighbors 0": 2, "--neighbors 9": 1, "--label x": 1} {
		if code, _, stderr := execute(t, "", evaluate+flags); code != want {
			t.Errorf("%s: exit %d, want %d: %s", flags, code, want, stderr)
		}
	}
}
