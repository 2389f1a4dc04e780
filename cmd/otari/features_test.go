package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// writeBlobs writes two classes under the given names of features.
func writeBlobs(t *testing.T, path string, seed uint64, shift float64, names ...string) {
	cells, classes := fixture.Classes(seed, []int{30, 30}, len(names), 5, shift)
	text := strings.Join(names, ",") + ",label\n"
	for i, class := range classes {
		for _, value := range cells.RawRowView(i) {
			text += fmt.Sprintf("%.2f,", math.Abs(value))
		}
		text += fmt.Sprintln(class)
	}
	fixture.Check(t, os.WriteFile(path, []byte(text), 0o600))
}

func TestTablesWhoseColumnsDiffer(t *testing.T) {
	const pair = " --source s.csv --target t.csv --label label --refine "
	t.Chdir(t.TempDir())
	var names []string
	for k := range 20 {
		names = append(names, fmt.Sprint("f", k))
	}
	writeBlobs(t, "s.csv", 1, 0, names...)
	writeBlobs(t, "t.csv", 2, 3, append(names[:17:17], "own")...)
	code, _, stderr := execute(t, "", "adapt"+pair+"--out o.csv")
	if code != 1 || !strings.Contains(stderr, `"f17": no such column, nor "f18", "f19"; --auto or --features shared`) {
		t.Errorf("exit %d: %s", code, stderr)
	}
	for flags, want := range map[string][]string{
		"--features shared":               slices.Concat(names[:17], []string{"own", "label"}),
		"--features shared --space model": slices.Concat(names[:17], []string{"label"}),
		"--features f0,f1":                slices.Concat(names, []string{"label"}),
	} {
		for _, command := range []string{
			"adapt" + pair + flags + " --out o.csv --target-out mirror.csv --html page.html", "fit" + pair + flags + " --model m",
			"transform --model m --in s.csv --out again.csv", "transform --model m --in t.csv --out back.csv --inverse",
			"evaluate" + pair + flags + " --trials 1",
		} {
			if code, _, stderr := execute(t, "", command); code != 0 {
				t.Fatalf("%s: exit %d: %s", command, code, stderr)
			}
		}
		out, mirror := fixture.Records(t, "o.csv")[0], fixture.Records(t, "mirror.csv")[0]
		if !slices.Equal(out, want) || !slices.Equal(fixture.Records(t, "again.csv")[0], want) || strings.Contains(flags, "shared") && !slices.Equal(mirror, want) {
			t.Errorf("%s: the columns are %q and %q", flags, out, mirror)
		}
	}
}

func TestColumnsAreMatchedWhateverPartsTheirWords(t *testing.T) {
	t.Chdir(t.TempDir())
	writeBlobs(t, "s.csv", 1, 0, "fixed_acidity", "free_so2")
	outputs := map[string]bool{}
	for _, names := range [][]string{{"fixed_acidity", "free_so2"}, {"Fixed Acidity", "Free.SO2"}} {
		writeBlobs(t, "t.csv", 2, 3, names...)
		code, stdout, stderr := execute(t, "", "adapt --source s.csv --target t.csv --label label --features shared --out -")
		outputs[stdout] = true
		if code != 0 || len(outputs) != 1 {
			t.Errorf("%q: exit %d: %s", names, code, stderr)
		}
	}
}

func TestWarningsAboutTheMap(t *testing.T) {
	const fit, inverse = "fit --source s.csv --target t.csv --label label --model m ", "transform --model m --in t.csv --out o.csv --inverse "
	t.Chdir(t.TempDir())
	writeBlobs(t, "s.csv", 1, 9, "x", "y", "z")
	writeBlobs(t, "t.csv", 2, 0, "x", "y", "z")
	for _, c := range []struct{ fit, inverse, want string }{
		{"--plain", "", "comes from a plain fit"},
		{"", "", ""},
		{"--refine --space model", "", "needs --space data"},
		{"--refine --space model", "--space data", ""},
		{"--map linear", "", `a sign that neither table has, in "x"`},
	} {
		_, _, ofFit := execute(t, "", fit+c.fit)
		code, _, ofInverse := execute(t, "", inverse+c.inverse)
		if code != 0 || !strings.Contains(ofFit+ofInverse, c.want) || c.want == "" && strings.Contains(ofInverse, "warning") {
			t.Errorf("%+v: exit %d: %s%s", c, code, ofFit, ofInverse)
		}
	}
}
