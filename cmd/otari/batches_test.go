package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// writeBatch writes two classes with a color, a flag and a site, and lets edit change each row's cells.
func writeBatch(t *testing.T, path string, seed uint64, count int, shift float64, edit func(i int, cells []string)) {
	numbers, classes := fixture.Classes(seed, []int{count / 2, count / 2}, 2, 6, shift)
	var text strings.Builder
	text.WriteString(",age,weight,color,flag,site,id,label\n")
	for i, class := range classes {
		cells := []string{
			fmt.Sprintf("%.2f", 40+numbers.At(i, 0)), fmt.Sprintf("%.2f", 70+numbers.At(i, 1)), []string{"red", "green", "blue"}[i%3],
			fmt.Sprint(i%2 == 0), []string{"north", "south"}[i/2%2], fmt.Sprintf("%04d", i), "ab"[class : class+1],
		}
		if edit != nil {
			edit(i, cells)
		}
		fmt.Fprintf(&text, "%d,%s\n", i, strings.Join(cells, ","))
	}
	fixture.Check(t, os.WriteFile(path, []byte(text.String()), 0o600))
}

func fitBatches(t *testing.T, flags string) {
	t.Chdir(t.TempDir())
	writeBatch(t, "s.csv", 1, 200, 0, nil)
	writeBatch(t, "t.csv", 2, 200, 3, nil)
	says(t, "fit --source s.csv --target t.csv --label label --keep id --refine --categorical color,flag --model m --target-classes c.csv "+flags, 0, "")
}

func says(t *testing.T, command string, want int, message string) (stderr string) {
	t.Helper()
	code, _, stderr := execute(t, "", command)
	if code != want || !strings.Contains(stderr, message) {
		t.Errorf("%s: exit %d, want %d and %q: %s", command, code, want, message, stderr)
	}
	return stderr
}

// checkClasses compares what predict wrote with a batch's labels.
func checkClasses(t *testing.T, predicted, batch string) {
	t.Helper()
	got, want := fixture.Records(t, predicted), fixture.Records(t, batch)
	wrong := rows.Where(rows.All(len(want))[1:], func(i int) bool {
		return got[i][0] != want[i][7] || got[i][3] != want[i][6] || got[i][slices.Index(got[0], "row")] != fmt.Sprint(i)
	})
	if strings.Join(got[0], " ") != strings.Join(fixture.Records(t, "c.csv")[0], " ") || len(wrong) > len(want)/100 {
		t.Errorf("%d rows are wrong, under %q", len(wrong), got[0])
	}
}

func TestASeriesOfBatches(t *testing.T) {
	fitBatches(t, "")
	says(t, "predict --model m --in t.csv --out p.csv", 0, "")
	if !slices.EqualFunc(fixture.Records(t, "p.csv"), fixture.Records(t, "c.csv"), slices.Equal) {
		t.Error("the fitted rows do not get their classes")
	}
	writeBatch(t, "long.csv", 3, 20000, 3, nil)
	says(t, "predict --model m --in long.csv --out p.csv", 0, "")
	checkClasses(t, "p.csv", "long.csv")
	says(t, "check --model m --in long.csv", 0, "The 4000 rows are like the fitted target")
	says(t, "check --model m --in s.csv --side source", 0, "like the fitted source")

	writeBatch(t, "later.csv", 4, 200, 12, func(i int, cells []string) { cells[2] = strings.Replace(cells[2], "blue", "pink", 1) })
	says(t, "check --model m --in later.csv --report r.json", 3, `new levels in "color"`)
	if r := readJSON(t, "r.json"); r["drifted"] != true || len(r["columns"].([]any)) != 3 || r["columns"].([]any)[2] != "color" {
		t.Errorf("the report is %v", r)
	}
	says(t, "update --model m --target later.csv --model-out m2", 0, "verdict:")
	says(t, "check --model m2 --in later.csv", 0, "are like")
	says(t, "predict --model m2 --in later.csv --out p.csv", 0, "")
	checkClasses(t, "p.csv", "later.csv")
	says(t, "update --model m --target later.csv --model-out m", 2, "")
}

func TestCheckCountsGapsAndNamesBadCells(t *testing.T) {
	fitBatches(t, "")
	every := func(n int, text string) func(int, []string) {
		return func(i int, cells []string) {
			if i%n == n-1 {
				cells[1] = text
			}
		}
	}
	writeBatch(t, "b.csv", 3, 200, 3, every(5, ""))
	says(t, "check --model m --in b.csv", 3, `more gaps in "weight"`)
	says(t, "check --model m --in b.csv --missing drop", 0, "The 160 rows are like")
	writeBatch(t, "b.csv", 3, 12000, 3, func(i int, cells []string) { // The sample must reach the end.
		if i >= 9000 {
			cells[1], cells[2] = "", "pink"
		}
	})
	says(t, "check --model m --in b.csv", 3, `more gaps in "weight"`)
	says(t, "check --model m --in b.csv", 3, `new levels in "color"`)
	says(t, "check --model m --in b.csv --missing drop", 0, "The 4000 rows are like")
	writeBatch(t, "b.csv", 3, 9000, 3, every(5000, "Inf"))
	says(t, "check --model m --in b.csv", 1, `line 5001, column "weight"`)
}

func TestStrayRowsAreNamed(t *testing.T) {
	fitBatches(t, "")
	for want, edit := range map[string]func(int, []string){
		"": nil,
		`values far out of range: 200 (100 in "age", 100 in "weight")`: func(_ int, cells []string) { cells[0], cells[1] = cells[0]+"e3", cells[1]+"e3" },
		`1 of 100 rows are unlike`:                                     func(i int, cells []string) { cells[0] = cmp.Or(map[int]string{7: "1e9"}[i], cells[0]) },
		`unknown levels: 100 (100 in "color")`:                         func(_ int, cells []string) { cells[2] = strings.ToUpper(cells[2][:1]) },
		`unknown levels: 100 (100 in "flag")`:                          func(i int, cells []string) { cells[3] = fmt.Sprint(i % 2) },
	} {
		for command, shift := range map[string]float64{"transform": 0, "transform --inverse": 3, "predict": 3} {
			writeBatch(t, "b.csv", 3, 100, shift, edit)
			if stderr := says(t, command+" --model m --in b.csv --out o.csv", 0, want); strings.Contains(stderr, "warning") != (want != "") {
				t.Errorf("%s: %s", command, stderr)
			}
		}
	}
}

func TestUpdateAddsADomain(t *testing.T) {
	fitBatches(t, "--domain site")
	writeBatch(t, "b.csv", 3, 90, -15, func(_ int, cells []string) { cells[4] = "east" })
	says(t, "predict --model m --in b.csv --out p.csv", 1, "otari update")
	says(t, "check --model m --in b.csv", 3, `"east" in "site"`)
	says(t, "update --model m --target b.csv --model-out m2", 0, `aligned anew: "east"`)
	says(t, "predict --model m2 --in b.csv --out p.csv", 0, "")
	checkClasses(t, "p.csv", "b.csv")
	says(t, "predict --model m2 --in t.csv --out p.csv", 0, "")
	if !slices.EqualFunc(fixture.Records(t, "p.csv"), fixture.Records(t, "c.csv"), slices.Equal) {
		t.Error("the fitted domains have changed")
	}
}

func TestThePageSaysThatRowsAreUnknown(t *testing.T) {
	t.Chdir(t.TempDir())
	writeBatch(t, "s.csv", 1, 200, 0, nil)
	writeBatch(t, "t.csv", 2, 240, 0, func(i int, cells []string) {
		if i >= 200 {
			cells[0], cells[1] = fmt.Sprint(56+float64(i%7)/4), fmt.Sprint(86+float64(i%5)/3)
		}
	})
	const want = "About 17% of the target is like no class of the source"
	says(t, "fit --source s.csv --target t.csv --label label --keep id --refine --model m --html page.html", 0, want)
	if page, err := os.ReadFile("page.html"); err != nil || !strings.Contains(string(page), want) {
		t.Errorf("the page does not say so: %v", err)
	}
}
