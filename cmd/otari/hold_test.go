package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

const longRows, longPair = 12_000, "--source s.csv --target t.csv --label label --sample 1000 "

// writeLong writes two tables with an ID and a class of ten rows, and lets the command hold few of their cells.
func writeLong(t *testing.T) {
	fixture.Slow(t)
	t.Chdir(t.TempDir())
	usual := heldCells
	heldCells = 1
	t.Cleanup(func() { heldCells = usual })
	for seed, path := range []string{"s.csv", "t.csv"} {
		points, classes := fixture.Classes(uint64(seed), []int{7000, 4990, 10}, 3, 9, 10*float64(seed))
		lines := []string{"id,x,y,z,label"}
		for i, class := range classes {
			p := points.RawRowView(i)
			lines = append(lines, fmt.Sprintf("%d,%.4f,%.4f,%.4f,c%d", seed*longRows+i, p[0], p[1], p[2], class))
		}
		put(t, path, strings.Join(lines, "\n")+"\n")
	}
}

func TestALongTableIsSampledAndStreamed(t *testing.T) {
	writeLong(t)
	expect(t, "adapt "+longPair+"--out o.csv --target-classes c.csv --report r.json --html p.html", 0,
		"of its 12000 rows are held", "read s.csv, 12000 rows in 3 classes", "solved on a sample, of 1000 and 1000 rows")
	if !slices.Equal(column(t, "o.csv", "id"), column(t, "s.csv", "id")) {
		t.Error("the output lacks some of the source's IDs, or has changed them")
	}
	if !slices.Equal(column(t, "c.csv", "label"), column(t, "t.csv", "label")) {
		t.Error("some of the target's classes are wrong")
	}
	expect(t, "fit "+longPair+"--model m", 0)
	expect(t, "transform --model m --in s.csv --out again.csv", 0)
	if content(t, "again.csv") != content(t, "o.csv") {
		t.Error("the saved model maps the source otherwise")
	}
	if r := readJSON(t, "r.json"); r["target_rows"] != float64(longRows) || r["target_sample"] != 1000.0 {
		t.Errorf("the report has %v rows, and a sample of %v", r["target_rows"], r["target_sample"])
	}
	expect(t, "update --model m --target t.csv --model-out n", 0, "of its 12000 rows are held")
}

func TestALongPipeLosesNoRow(t *testing.T) {
	writeLong(t)
	command := "adapt --source - --target t.csv --label label --sample 1000 --out o.csv"
	if code, _, messages := execute(t, content(t, "s.csv"), command); code != 0 {
		t.Fatal(messages)
	}
	if got := len(column(t, "o.csv", "id")); got != longRows {
		t.Errorf("the output has %d rows", got)
	}
}

func TestLabelsFindTheirRowsInALongTable(t *testing.T) {
	writeLong(t)
	truth := column(t, "t.csv", "label")
	expect(t, "suggest "+longPair+"--rows 8 --out a.csv", 0)
	for k, row := range column(t, "a.csv", "row") {
		if got, want := column(t, "a.csv", "id")[k], fmt.Sprint(longRows+fixture.Number(t, row)-1); got != want {
			t.Errorf("row %s has the ID %s, want %s", row, got, want)
		}
	}
	// No sample would have all of these by chance.
	sheet := "row,label\n"
	for _, i := range rows.All(40) {
		sheet += fmt.Sprintf("%d,%s\n", 299*i+1, truth[299*i])
	}
	put(t, "b.csv", sheet)
	expect(t, "fit "+longPair+"--target-labels b.csv --model m", 0, "40 label")
}

func TestAFaultInALongTableNamesItsLine(t *testing.T) {
	writeLong(t)
	lines := strings.Split(content(t, "t.csv"), "\n")
	lines[9000] = "20999,1,Inf,1,c1"
	put(t, "t.csv", strings.Join(lines, "\n"))
	expect(t, "fit "+longPair+"--model m", 1, `t.csv: line 9001, column "y"`)
}

func TestSampleTakesANumberOrAll(t *testing.T) {
	workspace(t)
	for value, code := range map[string]int{"all": 0, "50": 0, "0": 2, "-1": 2, "most": 2} {
		expect(t, "adapt --source s.csv --target t.csv --out o.csv --sample "+value, code)
	}
}
