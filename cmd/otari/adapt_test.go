package main

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

const (
	sourceText = "id,label,x,y\n007,NA,0,0\n8,NA,1,0.5\n18446744073709551615,EU,5,5\n10,EU,6,5.5\n"
	targetText = "y,x\n1e-9,10\n1e-9,11\n1e-9,15\n1e-9,16\n1e-9,13\n"
	adapt      = "adapt --source s.csv --target t.csv --label label --keep id "
)

// workspace makes a folder with the two tables the working directory.
func workspace(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Check(t, os.WriteFile("s.csv", []byte(sourceText), 0o600))
	fixture.Check(t, os.WriteFile("t.csv", []byte(targetText), 0o600))
}

func execute(t *testing.T, stdin, command string) (code int, stdout, stderr string) {
	var out, messages strings.Builder
	code = run(t.Context(), strings.Fields(command), strings.NewReader(stdin), &out, &messages)
	return code, out.String(), messages.String()
}

func readJSON(t testing.TB, path string) (fields map[string]any) {
	text, err := os.ReadFile(path)
	fixture.Check(t, err)
	fixture.Check(t, json.Unmarshal(text, &fields))
	return fields
}

func TestAdapt(t *testing.T) {
	workspace(t)
	if code, stdout, stderr := execute(t, "", adapt+"--plain --perplexity 2 --out o.csv.gz --report r.json"); code != 0 || stdout != "" {
		t.Fatalf("exit %d, output %q: %s", code, stdout, stderr)
	}
	mean := 0.0
	for i, record := range fixture.Records(t, "o.csv.gz") {
		if want := strings.Split(strings.Split(sourceText, "\n")[i], ","); !slices.Equal(record[:2], want[:2]) || i > 0 && record[3] != "1e-09" {
			t.Errorf("line %d is %q", i+1, record)
		}
		if i > 0 {
			mean += fixture.Number(t, record[2]) / 4
		}
	}
	if !(math.Abs(mean-13) < 1e-3) {
		t.Errorf("the mapped x has mean %g, and the target's 13", mean)
	}
	report := readJSON(t, "r.json")
	for name, bounds := range map[string][2]float64{
		"cost": {113, 116}, "marginal_error": {0, 1e-4}, "min_source_perplexity": {1.999, 2.001},
		"min_target_perplexity": {1, 4}, "seconds": {1e-9, math.Inf(1)},
	} {
		if value, ok := report[name].(float64); !ok || value < bounds[0] || value > bounds[1] || report["converged"] != true {
			t.Errorf("%s should be in %v: %v", name, bounds, report)
		}
	}
}

func TestStandardStreams(t *testing.T) {
	workspace(t)
	execute(t, "", adapt+"--out o.csv")
	want, err := os.ReadFile("o.csv")
	fixture.Check(t, err)
	if code, stdout, stderr := execute(t, sourceText, adapt+"--source - --out -"); code != 0 || stdout != string(want) {
		t.Errorf("exit %d, output %q: %s", code, stdout, stderr)
	}
}

func TestNotConvergingFails(t *testing.T) {
	workspace(t)
	code, _, stderr := execute(t, "", adapt+"--max-iterations 1 --perplexity 1.1 --out o.csv --report r.json")
	if _, err := os.Stat("o.csv"); code != 1 || !strings.Contains(stderr, "not converged") || err == nil || readJSON(t, "r.json")["converged"] != false {
		t.Errorf("exit %d, output error %v: %s", code, err, stderr)
	}
}

func TestFailures(t *testing.T) {
	workspace(t)
	fixture.Check(t, os.WriteFile("bad.csv", []byte("x,y\n1,2\n3,oops\n"), 0o600))
	for _, c := range []struct {
		command string
		code    int
		message string
	}{
		{"", 2, "name a command"},
		{"adopt", 2, "adapt"},
		{adapt, 2, `"out" not set`},
		{adapt + "--out o.csv extra", 2, "extra"},
		{adapt + "--out o.csv --frob", 2, "--frob"},
		{adapt + "--out o.csv --regularizer l1", 2, "entropic, quadratic"},
		{adapt + "--out o.csv --perplexity 0", 2, "feasible range"},
		{adapt + "--out o.csv --perplexity NaN", 2, "[1, 5]"},
		{adapt + "--out o.csv --tolerance 3", 2, "tolerance"},
		{adapt + "--out o.csv --target-perplexity 2", 2, "both or target"},
		{adapt + "--out o.csv --source - --target -", 2, "standard input"},
		{adapt + "--out ./s.csv", 2, "overwrite the input"},
		{adapt + "--out - --report -", 2, "both -"},
		{adapt + "--out o.csv --target-out t.csv", 2, "overwrite the input"},
		{adapt + "--out o.csv --space raw", 2, "data, model"},
		{"transform --model s.csv --target t.csv", 2, "target-out"},
		{adapt + "--out o.csv --perplexity 6", 1, "[1, 5]"},
		{adapt + "--out o.csv --target none.csv", 1, "none.csv"},
		{adapt + "--out none/o.csv", 1, "none/o.csv"},
		{adapt + "--out o.csv --label class", 1, `s.csv: column "class": no such column`},
		{adapt + "--out o.csv --label lable", 1, `did you mean "label"?`},
		{adapt + "--out o.csv --perplexty 3", 2, `did you mean "--perplexity"?`},
		{adapt + "--out o.csv --perplexity many", 2, "not a number or auto"},
		{adapt + "--out o.csv --label= --refine", 2, "need --label"},
		{adapt + "--out o.csv --class-shares NA=1", 2, `"EU" has no share`},
		{adapt + "--out o.csv --max-columns 2", 1, "--max-columns"},
		{adapt + "--out o.csv --decimal dot", 2, "point or comma"},
		{"transform --model s.csv --in t.csv --out o.csv", 1, "s.csv: not a whole, undamaged model"},
		{adapt + "--out o.csv --target bad.csv", 1, `bad.csv: line 3, column "y": "oops" is not a number`},
	} {
		code, stdout, stderr := execute(t, "", c.command)
		if _, err := os.Stat("o.csv"); code != c.code || !strings.Contains(stderr, c.message) || stdout != "" || err == nil {
			t.Errorf("otari %s: exit %d, want %d with %q: %s", c.command, code, c.code, c.message, stderr)
		}
	}
}

func TestHTML(t *testing.T) {
	workspace(t)
	code, page, stderr := execute(t, "", adapt+"--out o.csv --html -")
	if code != 0 || strings.Count(page, "<img ") != 5 || !strings.Contains(page, "4 source, 5 target") {
		t.Errorf("exit %d, %d figures: %s", code, strings.Count(page, "<img "), stderr)
	}
	if code, _, stderr := execute(t, "", adapt+"--out o.csv --html s.csv"); code != 2 {
		t.Errorf("overwriting an input: exit %d: %s", code, stderr)
	}
}

func TestModelSpaceThroughEveryCommand(t *testing.T) {
	workspace(t)
	const fit = "fit --source s.csv --target t.csv --label label --keep id --refine "
	for _, command := range []string{
		adapt + "--refine --space model --out o.csv --target-out m.csv --report r.json",
		adapt + "--refine --out plain.csv --target-out same.csv",
		fit + "--space model --model spaced.otari --target-out m1.csv",
		fit + "--model plain.otari",
		"transform --model spaced.otari --target t.csv --target-out m2.csv",
		"transform --model plain.otari --space model --in s.csv --out o3.csv --target t.csv --target-out m3.csv",
	} {
		if code, _, stderr := execute(t, "", command); code != 0 {
			t.Fatalf("otari %s: exit %d: %s", command, code, stderr)
		}
	}
	mirror := fixture.Records(t, "m.csv")
	for _, name := range []string{"m1.csv", "m2.csv", "m3.csv"} {
		if got := fixture.Records(t, name); !reflect.DeepEqual(got, mirror) {
			t.Errorf("%s is %v, want %v", name, got, mirror)
		}
	}
	if same := fixture.Records(t, "same.csv"); !slices.Equal(slices.Concat(same[:2]...), []string{"x", "y", "10", "1e-09"}) || math.Abs(fixture.Number(t, mirror[1][0])) > 2 || readJSON(t, "r.json")["space"] != "model" {
		t.Errorf("the target is %v in its own units, and %v in the model's", same, mirror)
	}
	again := fixture.Records(t, "o3.csv")
	for i, record := range fixture.Records(t, "o.csv")[1:] {
		if x := fixture.Number(t, record[2]); !slices.Equal(record[:2], again[i+1][:2]) || math.Abs(x) > 5 || math.Abs(x-fixture.Number(t, again[i+1][2])) > 1e-3 {
			t.Errorf("adapt gave %v, and transform %v", record, again[i+1])
		}
	}
}
