package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
)

func TestWhatIdentifiesAPersonStaysInItsTable(t *testing.T) {
	fixture.Slow(t)
	for _, each := range []int{1, 3, 30} {
		for _, form := range []string{"p%d@example.org", "Ann Lee%c", "%d Mill Road", "(212) 555-%04d", "user%d"} {
			if strings.Contains(form, "%c") && each == 1 {
				form = "Ann Lee%d"
			}
			person := func(first int) func(int, string) string {
				return func(i int, _ string) string { return fmt.Sprintf(form, first+i/each) }
			}
			source, target := trio()
			source, target = source.with("who", person(0x430)), target.with("who", person(0x4e00))
			target = target.with("theirs", person(0x5e00)).
				with("phone", func(i int, _ string) string { return fmt.Sprint(2125550000 + 7919*(i/each)%10000) })
			writeRecords(t, source, target)
			expect(t, adaptAuto+"--html p.html --report a.json", 0)
			expect(t, fitPair, 0)
			expect(t, "transform --model m --inverse --in t.csv --out back.csv", 0)
			output, back := records(fixture.Records(t, "o.csv")), records(fixture.Records(t, "back.csv"))
			if !slices.Equal(output[0], source[0]) || !slices.Equal(output.column("who"), source.column("who")) ||
				!slices.Equal(back.column("who"), target.column("who")) {
				t.Errorf("%s, %d rows each: the output has %q and begins with %q", form, each, output[0], output[1])
			}
			held := content(t, "m") + content(t, "p.html") + content(t, "a.json")
			for _, text := range slices.Concat(source.column("who"), target.column("who"), target.column("theirs")) {
				if strings.Contains(held, text) {
					t.Fatalf("%q is in the model, the page or the report", text)
				}
			}
			checkField(t, "features", "[x0 x1 x2 x3]")
		}
	}
}

func TestTheSourcesOwnTextPassesThrough(t *testing.T) {
	source, target := trio()
	source = source.with("fold", func(i int, _ string) string { return fmt.Sprint("fold", i%5) })
	writeRecords(t, source, target)
	if expect(t, adaptAuto, 0, `left out "fold"`); !slices.Equal(column(t, "o.csv", "fold"), source.column("fold")) {
		t.Error("the folds have changed")
	}
}

func TestOutputsAreNoMoreReadableThanInputs(t *testing.T) {
	fixture.Slow(t)
	if runtime.GOOS == "windows" {
		t.Skip("files have no modes")
	}
	source, target := trio()
	for _, mode := range []os.FileMode{0o600, 0o400, 0o640} {
		writeRecords(t, source, target)
		fixture.Check(t, os.Chmod("s.csv", 0o644))
		fixture.Check(t, os.Chmod("t.csv", mode))
		expect(t, adaptAuto+"--target-out u.csv --html p.html", 0)
		expect(t, fitPair, 0)
		expect(t, "transform --model m --in s.csv --out v.csv", 0)
		for _, path := range []string{"o.csv", "u.csv", "p.html", "m", "r.json", "v.csv"} {
			info, err := os.Stat(path)
			if fixture.Check(t, err); info.Mode()&0o077&^(mode|mode>>1) != 0 || info.Mode()&0o600 != 0o600 {
				t.Errorf("%s has the mode %v, and an input %v", path, info.Mode(), mode)
			}
		}
	}
}

func TestTextStaysTextInASpreadsheet(t *testing.T) {
	formulas := []string{"=1+9", "+A1", "-2+3", "@SUM(A1)", " =1+9", "\t=1+9", "'=1+9", `="a"`}
	harmless := []string{"-1", "-", "+/+", "+5", "-1.5e3", "-5%", "'tis", "a=b"}
	notes := slices.Concat(formulas, harmless)
	source, target := trio()
	source = source.with("label", func(_ int, old string) string { return map[string]string{"a": "-1", "b": "-", "c": "+/+"}[old] })
	for _, flags := range []string{"", "--spreadsheet"} {
		writeRecords(t, source, target)
		frame, err := files.ReadFile("s.csv", files.ReadOptions{Text: []string{"label"}})
		fixture.Check(t, err)
		frame = frame.Mutate(series.New(slices.Repeat(notes, 300)[:300], series.String, "=note"))
		fixture.Check(t, files.WriteFile("s.csv", frame, files.WriteOptions{}))
		expect(t, adaptAuto+"--keep =note "+flags, 0)
		want := slices.Clone(notes)
		for k := range formulas {
			want[k] = "'" + want[k]
		}
		if got := column(t, "o.csv", "'=note")[:len(want)]; !slices.Equal(got, want) {
			t.Errorf("%q: wrote %q, want %q", flags, got, want)
		}
		if !slices.Equal(column(t, "o.csv", "label"), source.column("label")) {
			t.Errorf("%q: the classes have changed", flags)
		}
		frame, err = files.ReadFile("o.csv", files.ReadOptions{Text: []string{"label", "=note"}})
		if fixture.Check(t, err); !slices.Equal(frame.Col("=note").Records()[:len(notes)], notes) {
			t.Errorf("%q: read back %v", flags, frame.Col("=note"))
		}
	}
}
