package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
)

const suggestPair = "suggest --source s.csv --target t.csv --label label --keep id --missing drop "

// fillIn labels a file of suggestions as a user would, who saves it with semicolons and in another order.
func fillIn(t *testing.T, path string, class func(row int) string) {
	records := fixture.Records(t, path)
	slices.Reverse(records[1:])
	text := "\ufeff"
	for k, record := range records {
		if k > 0 {
			record[1] = class(int(fixture.Number(t, record[0])))
		}
		text += strings.ReplaceAll(strings.Join(record, ";"), ".", ",") + "\r\n"
	}
	fixture.Check(t, os.WriteFile(path, []byte(text), 0o600))
}

func TestSuggestionsAreHandedBack(t *testing.T) {
	ids := pairFile{header: ",id", more: func(i int) string { return fmt.Sprintf("%03d", i+1) }}
	target := ids
	target.edit = func(i int, line string) string {
		if i < 3 {
			return line[strings.Index(line, ","):] // It is dropped, but still counts.
		}
		return line
	}
	writePair(t, ids, target)
	// These are the opposite of the classes in the file and of those inferred, so they show where they go.
	swapped := func(row int) string { return fmt.Sprint(row % 2) }
	expect(t, suggestPair+"--rows 4 --out a.csv", 0, "--target-labels")
	if header := fixture.Records(t, "a.csv")[0]; !slices.Equal(header, []string{"row", "label", "id", "u", "v"}) || strings.Join(column(t, "a.csv", "label"), "") != "" {
		t.Fatalf("the suggestions are %q", fixture.Records(t, "a.csv"))
	}
	asked := column(t, "a.csv", "row")
	for k, id := range column(t, "a.csv", "id") {
		if strings.TrimLeft(id, "0") != asked[k] || len(id) != 3 {
			t.Errorf("row %s has the id %s", asked[k], id)
		}
	}
	expect(t, adaptPair+"--keep id --missing drop --target-labels a.csv", 1, "no row has one", "a.csv")
	fillIn(t, "a.csv", swapped)
	expect(t, suggestPair+"--rows 100 --out b.csv --target-labels a.csv", 0, "only 53 rows")
	if slices.ContainsFunc(column(t, "b.csv", "row"), func(row string) bool { return slices.Contains(asked, row) }) {
		t.Errorf("the second round repeats one of %q", asked)
	}
	expect(t, adaptPair+"--keep id --missing drop --target-labels a.csv --target-labels b.csv --target-classes c.csv", 0)
	for _, row := range asked {
		if k := slices.Index(column(t, "c.csv", "row"), row); column(t, "c.csv", "label")[k] != swapped(int(fixture.Number(t, row))) {
			t.Errorf("row %s lost its label", row)
		}
	}
	expect(t, suggestPair+"--out a.csv --target-labels a.csv", 2, "overwrite")
	ids.write(t, "t.csv", 3, 20)
	expect(t, adaptPair+"--keep id --target-labels a.csv", 1, "a.csv", "changed or sorted")
}

func TestBadLabelFiles(t *testing.T) {
	writePair(t, pairFile{}, pairFile{})
	for text, want := range map[string]string{
		"row,label\n61,0\n":         "has no row 61",
		"row,label\n1.5,0\n":        "has no row 1.5",
		"row,label\n2,0\n2,1\n":     `also has the label "0"`,
		"row,class\n2,0\n":          "no such column",
		"line,label\n2,0\n":         `"row"`,
		"row,label\n2,cat\n3,dog\n": "none of them is a class of the source",
	} {
		fixture.Check(t, os.WriteFile("a.csv", []byte(text), 0o600))
		expect(t, adaptPair+"--target-labels a.csv", 1, want, "a.csv")
	}
}

func TestVerdictReachesTheUser(t *testing.T) {
	writePair(t, pairFile{}, pairFile{})
	expect(t, adaptPair+"--plain --fail-if-harmful", 0, "verdict: Adaptation shows no clear gain", "an estimate without labels", "otari audit")
	pairFile{edit: func(i int, line string) string {
		if i%2 == 1 && i > 6 {
			return ""
		}
		return line
	}}.write(t, "t.csv", 2, 0)
	expect(t, adaptPair+"--plain", 0, "warning: verdict: Adaptation is likely to be harmful", "next: run this again without --plain")
	fixture.Check(t, os.Remove("o.csv"))
	expect(t, adaptPair+"--plain --fail-if-harmful --quiet", 3, "harmful")
	if verdict := readJSON(t, "r.json")["verdict"].(map[string]any); verdict["harmful"] != true || verdict["baseline"].(map[string]any)["worthwhile"] != false || len(column(t, "o.csv", "u")) != 60 {
		t.Errorf("the verdict is %v", verdict)
	}
	expect(t, adaptPair+"--fail-if-harmful", 0)
	expect(t, "adapt --source s.csv --target t.csv --out o.csv --fail-if-harmful", 2, "needs --label")
}
