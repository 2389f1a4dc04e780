package main

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

// pairFile describes one of two files of 60 rows, with the features u and v and two classes in turn.
type pairFile struct {
	header string                          // of more columns, each after a comma
	more   func(i int) string              // their cells
	label  func(i int) string              // in place of 0 and 1
	edit   func(i int, line string) string // an empty line is left out
}

func (f pairFile) write(t *testing.T, path string, seed uint64, offset float64) {
	points, text := fixture.Points(fixture.Gaussian, seed, 60, 2), "u,v,label"+f.header+"\n"
	for i := range 60 {
		points.RawRowView(i)[i%2] += 5
		line := fmt.Sprintf("%f,%f,%d", points.At(i, 0)+offset, points.At(i, 1)+offset, i%2)
		if f.label != nil {
			line = line[:len(line)-1] + f.label(i)
		}
		if f.more != nil {
			line += "," + f.more(i)
		}
		if f.edit != nil {
			line = f.edit(i, line)
		}
		text += line + "\n"
	}
	fixture.Check(t, os.WriteFile(path, []byte(text), 0o600))
}

func writePair(t *testing.T, source, target pairFile) {
	t.Chdir(t.TempDir())
	source.write(t, "s.csv", 1, 0)
	target.write(t, "t.csv", 2, 2)
}

const adaptPair = "adapt --source s.csv --target t.csv --out o.csv --report r.json --label label "

// expect runs a command, whose output and messages must hold the given texts.
func expect(t *testing.T, command string, code int, texts ...string) string {
	t.Helper()
	got, stdout, stderr := execute(t, "", command)
	if got != code || slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(stdout+stderr, text) }) {
		t.Fatalf("%s: exit %d, want %d with %q: %s%s", command, got, code, texts, stdout, stderr)
	}
	return stdout + stderr
}

func column(t *testing.T, path, name string) (cells []string) {
	t.Helper()
	records := fixture.Records(t, path)
	k := slices.Index(records[0], name)
	if k < 0 {
		t.Fatalf("%s has the columns %q, not %s", path, records[0], name)
	}
	for _, record := range records[1:] {
		cells = append(cells, record[k])
	}
	return cells
}

func cycle(cells ...string) func(int) string {
	return func(i int) string { return cells[i%len(cells)] }
}

func checkField(t *testing.T, field, want string) {
	t.Helper()
	if got := fmt.Sprint(readJSON(t, "r.json")[field]); got != want {
		t.Errorf("the report's %s is %s, want %s", field, got, want)
	}
}

func TestTrueAndFalse(t *testing.T) {
	file := pairFile{header: ",member", more: cycle("True", "False", "False")}
	writePair(t, file, file)
	expect(t, adaptPair, 0, `left out "member": text; --auto`)
	if checkField(t, "features", "[u v]"); !slices.Equal(column(t, "o.csv", "member"), column(t, "s.csv", "member")) {
		t.Error("the column did not pass through")
	}
	expect(t, "evaluate --source s.csv --target t.csv --label label --trials 2", 0, `left out "member"`)
	for _, flag := range []string{"auto", "Member", "auto,member"} {
		expect(t, adaptPair+"--categorical "+flag, 0, `categories among them: "member"`)
		if checkField(t, "features", "[u v member]"); !slices.Equal(slices.Compact(slices.Sorted(slices.Values(column(t, "o.csv", "member")))), []string{"False", "True"}) {
			t.Errorf("%s: got %q", flag, column(t, "o.csv", "member"))
		}
	}
}

func TestAColumnOfQuestionMarks(t *testing.T) {
	file := pairFile{header: ",w", more: cycle("?", "?", "1.5", "?", "?", "2.5", "?", "?", "3.5", "?")}
	writePair(t, file, file)
	expect(t, adaptPair, 1, `s.csv: line 2, column "w": missing value, such as an empty cell, ? or NA (see --missing`, "--auto")
	expect(t, adaptPair+"--missing impute", 0, `missing values imputed: 84, in "w"`, `not compared by "w"`)
	checkField(t, "filled", "[map[column:w feature:2 source:42 target:42]]")
}

func TestTheCommandFillsGapsAsTheModelDoes(t *testing.T) {
	file := pairFile{header: ",w", more: func(i int) string { return cycle("?", fmt.Sprint(float64(i)/7), "0.1")(i) }}
	writePair(t, file, file)
	expect(t, "fit --source s.csv --target t.csv --label label --missing impute --model m --target-out want.csv", 0)
	expect(t, "transform --model m --missing impute --target t.csv --target-out got.csv", 0, `20 in "w"`)
	if got, want := column(t, "got.csv", "w"), column(t, "want.csv", "w"); !slices.Equal(got, want) {
		t.Errorf("filled with %s, want %s", got[0], want[0])
	}
}

func TestUnitsInTheSourcesCells(t *testing.T) {
	writePair(t, pairFile{header: ",w", more: func(i int) string { return fmt.Sprint(i, " mm") }}, pairFile{header: ",w", more: cycle("1.5", "2")})
	expect(t, adaptPair, 0, `left out "w": numbers in the target but text in the source`)
}

func TestGapsInCategories(t *testing.T) {
	writePair(t, pairFile{header: ",kind", more: cycle("1", "2")}, pairFile{header: ",kind", more: cycle("1.0", "2.0", "1.0", "2.0", "?")})
	const fit, mapTarget = "fit --source s.csv --target s.csv --label label --categorical kind --model m", "transform --model m --inverse --in t.csv --out o.csv "
	expect(t, adaptPair+"--categorical kind", 1, `t.csv: line 6, column "kind": missing value "?" (see --missing`)
	expect(t, adaptPair+"--categorical kind --missing drop", 0, "t.csv: rows dropped for missing values: 12")
	expect(t, adaptPair+"--categorical kind --missing impute --space model --target-out x.csv", 0, `12, in "kind"`)
	if got := fixture.Records(t, "x.csv"); !slices.Equal(got[0][3:], []string{"kind=?", "kind=1", "kind=2"}) || !slices.Equal(got[5][3:], []string{"1", "0", "0"}) {
		t.Errorf("got %q", got[:6])
	}
	expect(t, fit, 0)
	expect(t, mapTarget, 1, `t.csv: line 6, column "kind": missing value`)
	expect(t, mapTarget+"--missing drop", 0, "dropped for missing values: 12")
	if expect(t, mapTarget+"--missing impute", 0, `12 in "kind"`); !slices.Equal(column(t, "o.csv", "kind")[:4], []string{"1", "2", "1", "2"}) {
		t.Errorf("got %q", column(t, "o.csv", "kind"))
	}

	writePair(t, pairFile{header: ",kind", more: cycle("p", "q")}, pairFile{header: ",kind", more: cycle("p", "q", "")})
	expect(t, adaptPair+"--categorical auto", 1, `t.csv: line 4, column "kind": missing value "" (see --missing`)
	expect(t, adaptPair+"--categorical auto --missing drop --target-classes c.csv", 0, "t.csv: rows dropped for missing values: 20")
	if got := column(t, "c.csv", "row"); len(got) != 40 || !slices.Equal(got[:3], []string{"1", "2", "4"}) {
		t.Errorf("the rows are %q", got)
	}
}

func TestLabelsThatAreNumbers(t *testing.T) {
	writePair(t, pairFile{label: cycle("3.1", "3.10")}, pairFile{label: cycle("3.1", "3.10")})
	expect(t, adaptPair+"--semi-supervised --target-classes c.csv", 0)
	if checkField(t, "classes", "[3.1 3.10]"); !slices.Equal(column(t, "c.csv", "label"), column(t, "t.csv", "label")) {
		t.Error("the target's labels were not told apart")
	}
	writePair(t, pairFile{label: cycle("0.5", "1", "0.5", "1.0")}, pairFile{label: cycle("0.50", "1.0")})
	expect(t, adaptPair+"--semi-supervised", 0)
	checkField(t, "classes", "[0.5 1]")
}

func TestMistypedLabels(t *testing.T) {
	const cafe = "caf\u00e9"
	for _, typed := range []string{"CAF\u00c9", cafe + ".", "cafe", "\uff43af\u00e9", "cafe\u0301"} {
		writePair(t, pairFile{label: func(i int) string {
			if i == 8 {
				return typed
			}
			return []string{cafe, "C", cafe, "C++"}[i%4]
		}}, pairFile{})
		messages := expect(t, adaptPair, 0)
		if typed == "cafe\u0301" {
			checkField(t, "classes", "["+cafe+" C C++]")
		} else if !strings.Contains(messages, fmt.Sprintf("%q and %q count as two classes", cafe, typed)) || strings.Count(messages, "count as two") != 1 {
			t.Errorf("%q: %s", typed, messages)
		}
	}
}

func TestATargetOfOneRow(t *testing.T) {
	writePair(t, pairFile{}, pairFile{edit: func(i int, line string) string { return line[:len(line)*max(1-i, 0)] }})
	expect(t, adaptPair+"--plain", 0, "warning: the target has only one row")
}

func TestTargetClassesJoinBack(t *testing.T) {
	file := pairFile{header: ",id", more: func(i int) string { return fmt.Sprintf("%03d", i+1) }}
	gaps := file
	gaps.edit = func(i int, line string) string {
		if i == 1 || i == 30 {
			return line[strings.Index(line, ","):]
		}
		return line
	}
	writePair(t, file, gaps)
	expect(t, adaptPair+"--keep id --missing drop --target-classes c.csv", 0)
	got := fixture.Records(t, "c.csv")
	if len(got) != 59 || !slices.Equal(got[0], []string{"label", "label=0", "label=1", "id", "row", "novelty", "unknown"}) || !slices.Equal(got[2][3:5], []string{"003", "3"}) || !slices.Equal(got[58][3:5], []string{"060", "60"}) {
		t.Errorf("got %q", got)
	}
}

func TestEvaluatePrintsFewDigits(t *testing.T) {
	file := pairFile{label: cycle("a", "b", "c"), edit: func(i int, line string) string { return line[:len(line)*min(max(23-i, 0), 1)] }}
	writePair(t, file, file)
	if output := expect(t, "evaluate --source s.csv --target t.csv --label label --refine --trials 2", 0, "entropic source"); regexp.MustCompile(`\d{5}`).MatchString(output) {
		t.Errorf("got %s", output)
	}
}

// A mark for the rows without a label must not become a class.
func TestMarksForUnknownAreRefused(t *testing.T) {
	for mark, labeled := range map[string]int{"-1": 50, "-9999": 50, "-": 50, "Unknown": 50, "9": 6, "todo": 6} {
		writePair(t, pairFile{}, pairFile{label: func(i int) string { return map[bool]string{false: mark, true: fmt.Sprint(i % 2)}[i < labeled] }})
		expect(t, adaptPair+"--semi-supervised", 1, fmt.Sprintf(`t.csv: line %d, column "label"`, labeled+2), "an empty cell marks an unknown label")
	}
}

func TestALabelThatWasNotNamed(t *testing.T) {
	file := pairFile{header: ",floor,target", more: func(i int) string { return fmt.Sprintf("%d,%d.5", i%3, i%3) }}
	writePair(t, file, file)
	if messages := expect(t, "adapt --source s.csv --target t.csv --out o.csv", 0, `"label" looks like the label`); strings.Count(messages, "looks like the label") != 1 {
		t.Errorf("got %s", messages)
	}
}

// No table may lose 3 points against the ordinary model, and the penguins, whose sexes differ in size, must gain one.
func TestMixedTables(t *testing.T) {
	for pair, least := range map[[2]string]float64{{"adult/male", "adult/female"}: -3, {"heart/cleveland", "heart/hungarian"}: -3, {"penguins/male", "penguins/female"}: 1} {
		if testing.Short() && pair[0] == "adult/male" {
			continue
		}
		source, target, folder := fixture.Shared(t, "data/mixed/"+pair[0]+".csv.gz"), fixture.Shared(t, "data/mixed/"+pair[1]+".csv.gz"), t.TempDir()
		expect(t, fmt.Sprintf("fit --source %s --target %s --label label --auto --model %s/m", source, target, folder), 0)
		expect(t, fmt.Sprintf("audit --model %s/m --in %s --report %[1]s/r.json", folder, target), 0)
		gain := readJSON(t, folder+"/r.json")["gain"].(float64)
		if t.Logf("%s to %s: %+.1f", pair[0], pair[1], gain); gain < least {
			t.Errorf("want at least %+g", least)
		}
	}
}
