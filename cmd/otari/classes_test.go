package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// These tests type the obvious command, and hold it to doing no harm.

const fitPair = "fit --source s.csv --target t.csv --label label --auto --model m --report r.json "

// table is some labeled rows of numbers.
type table struct {
	points  *mat.Dense
	classes []string
}

func blobs(seed uint64, sizes []int, gap float64, offsets ...float64) (b table) {
	var classes []int
	b.points, classes = fixture.Classes(seed, sizes, 4, gap, offsets...)
	for _, class := range classes {
		b.classes = append(b.classes, "abc"[class:class+1])
	}
	return b
}

func realTable(t *testing.T, name string) (b table) {
	b.points, b.classes = fixture.Data(t, name)
	return b
}

func (b table) rows(chosen []int) table {
	return table{rows.Take(b.points, chosen), rows.Pick(b.classes, chosen)}
}

func (b table) write(t *testing.T, path string) {
	var text strings.Builder
	for k := range b.points.RawMatrix().Cols {
		fmt.Fprintf(&text, "x%d,", k)
	}
	text.WriteString("label\n")
	for i, class := range b.classes {
		for _, value := range b.points.RawRowView(i) {
			fmt.Fprintf(&text, "%v,", value)
		}
		fmt.Fprintln(&text, class)
	}
	put(t, path, text.String())
}

// readTable reads the features of one that was written, and perhaps mapped.
func readTable(t *testing.T, path string) table {
	records := fixture.Records(t, path)[1:]
	b := table{mat.NewDense(len(records), len(records[0])-1, nil), column(t, path, "label")}
	b.points.Apply(func(i, k int, _ float64) float64 { return fixture.Number(t, records[i][k]) }, b.points)
	return b
}

// nearest returns the classes that 1-NN gives another table.
func (b table) nearest(test table) (classes []string) {
	distances := fixture.SquaredDistances(test.points, b.points)
	for j := range test.classes {
		classes = append(classes, b.classes[floats.MinIdx(distances.RawRowView(j))])
	}
	return classes
}

// recall returns the percentage of a class's rows that are predicted right, or of all rows.
func (b table) recall(predicted []string, class string) float64 {
	own := rows.Where(b.classes, func(other string) bool { return class == "" || other == class })
	return 100 * float64(len(rows.Where(own, func(i int) bool { return predicted[i] == b.classes[i] }))) / float64(len(own))
}

func (b table) share(class string) float64 {
	return float64(len(rows.Where(b.classes, func(other string) bool { return other == class }))) / float64(len(b.classes))
}

// fitTables fits in a new folder, and returns what the command said.
func fitTables(t *testing.T, source, target table, flags string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	source.write(t, "s.csv")
	target.write(t, "t.csv")
	return expect(t, fitPair+flags, 0)
}

func predicted(t *testing.T, batch table, flags string) []string {
	t.Helper()
	batch.write(t, "batch.csv")
	expect(t, "predict --model m --in batch.csv --out p.csv "+flags, 0)
	return column(t, "p.csv", "label")
}

func meanProbability(t *testing.T, class string) float64 {
	var all []float64
	for _, text := range column(t, "p.csv", "label="+class) {
		all = append(all, fixture.Number(t, text))
	}
	return floats.Sum(all) / float64(len(all))
}

func verdictOf(t *testing.T) (verdict, baseline map[string]any) {
	verdict = readJSON(t, "r.json")["verdict"].(map[string]any)
	return verdict, verdict["baseline"].(map[string]any)
}

func TestALabelAloneKeepsClassesApart(t *testing.T) {
	fixture.Slow(t)
	check := func(t *testing.T, source, target table) {
		t.Chdir(t.TempDir())
		source.write(t, "s.csv")
		target.write(t, "t.csv")
		expect(t, adaptPair, 0)
		if got := target.recall(readTable(t, "o.csv").nearest(target), ""); got < 97 {
			t.Errorf("1-NN scores %.1f, want 97", got)
		}
		expect(t, adaptPair+"--plain", 0, "likely to be harmful")
	}
	t.Run("blobs", func(t *testing.T) { check(t, blobs(1, []int{100, 100}, 8), blobs(2, []int{200, 0}, 8, 0.5)) })
	t.Run("cells", func(t *testing.T) { check(t, realTable(t, "cells/half"), realTable(t, "cells/jurkat")) })
}

func TestARareClassKeepsItsShare(t *testing.T) {
	fixture.Slow(t)
	check := func(t *testing.T, source, fitted, later table, rare string) {
		fitTables(t, source, fitted, "")
		for _, batch := range []table{fitted, later} {
			classes, share := predicted(t, batch, ""), batch.share(rare)
			if got := meanProbability(t, rare); math.Abs(got-share) > 0.03 {
				t.Errorf("the mean probability is %.3f, and the share %.3f", got, share)
			}
			if got := batch.recall(classes, ""); got < 100*(1-share)-1 {
				t.Errorf("the accuracy is %.1f, and the commonest class has %.1f", got, 100*(1-share))
			}
			probabilities := column(t, "p.csv", "label="+rare)
			if got, usual := batch.recall(predicted(t, batch, "--balanced"), rare), batch.recall(classes, rare); got < max(60, usual+10) {
				t.Errorf("--balanced finds %.0f%% of the class, against %.0f%%", got, usual)
			}
			if !slices.Equal(column(t, "p.csv", "label="+rare), probabilities) {
				t.Error("--balanced changed the probabilities")
			}
		}
	}
	sizes := []int{960, 40}
	for _, offset := range []float64{0, 2, 5} {
		t.Run(fmt.Sprint("offset ", offset), func(t *testing.T) {
			check(t, blobs(1, sizes, 1.5), blobs(2, sizes, 1.5, offset), blobs(3, sizes, 1.5, offset), "b")
		})
	}
	t.Run("crashes", func(t *testing.T) {
		source, target := realTable(t, "crashes/y1997"), realTable(t, "crashes/y2002")
		check(t, source, target.rows(rows.All(1500)[:750]), target.rows(rows.All(1500)[750:]), "1")
	})
}

func TestWhereNothingHasShiftedNothingChanges(t *testing.T) {
	check := func(t *testing.T, source, target table) {
		if said := fitTables(t, source, target, ""); !strings.Contains(said, "verdict: Nothing has shifted between the tables, so no row is changed.\nnext: ") {
			t.Errorf("it said:\n%s", said)
		}
		expect(t, "transform --model m --in s.csv --out o.csv", 0)
		expect(t, "transform --model m --in t.csv --out back.csv --inverse", 0)
		if !mat.Equal(readTable(t, "o.csv").points, source.points) || !mat.Equal(readTable(t, "back.csv").points, target.points) {
			t.Error("cells have changed")
		}
		verdict, baseline := verdictOf(t)
		for k, class := range readJSON(t, "r.json")["classes"].([]any) {
			if got, want := verdict["target_shares"].([]any)[k].(float64), source.share(class.(string)); math.Abs(got-want) > 0.02 {
				t.Errorf("%s has a share of %.3f, want %.3f", class, got, want)
			}
		}
		if baseline["worthwhile"] != false {
			t.Errorf("the baseline is %v", baseline)
		}
	}
	overlapping := blobs(1, []int{440, 60}, 1)
	t.Run("itself", func(t *testing.T) { check(t, overlapping, overlapping) })
	t.Run("another sample", func(t *testing.T) { check(t, overlapping, blobs(2, []int{440, 60}, 1)) })
	t.Run("vowels", func(t *testing.T) {
		half := realTable(t, "vowel/men").rows(rows.Sample(528, 264))
		check(t, half, half)
	})
}

func TestCategoriesGapsAndDomainsStayToo(t *testing.T) {
	t.Chdir(t.TempDir())
	writeBatch(t, "s.csv", 1, 200, 0, func(i int, cells []string) {
		if cells[4] == "south" {
			cells[0] = "1" + cells[0]
		}
		if i%3 > 0 {
			cells[3] = ""
		}
		if i%10 == 0 {
			cells[1] = ""
		}
	})
	expect(t, "adapt --source s.csv --target s.csv --label label --auto --domain site --out o.csv --target-out u.csv", 0, "no row is changed")
	for _, name := range []string{"age", "weight", "color", "flag", "site", "id"} {
		for _, path := range []string{"o.csv", "u.csv"} {
			for i, got := range column(t, path, name) {
				want := column(t, "s.csv", name)[i]
				number := name == "age" || name == "weight"
				if number && want != "" && fixture.Number(t, got) != fixture.Number(t, want) || !number && got != want {
					t.Fatalf("%s, %s, row %d: got %q, want %q", path, name, i, got, want)
				}
			}
		}
	}
}

func TestAClassThatTheFittedTargetLackedIsFoundLater(t *testing.T) {
	source := blobs(1, []int{100, 100, 100}, 6)
	for _, offsets := range [][]float64{{0}, {2}, {20}, {9, -4, 3, 0}} {
		fitTables(t, source, blobs(2, []int{150, 150, 0}, 6, offsets...), "")
		later := blobs(3, []int{145, 145, 10}, 6, offsets...)
		classes := predicted(t, later, "")
		expect(t, "transform --model m --in batch.csv --out back.csv --inverse", 0)
		for who, classes := range map[string][]string{"predict": classes, "a frozen model": source.nearest(readTable(t, "back.csv"))} {
			if found, all := later.recall(classes, "c"), later.recall(classes, ""); found < 85 || all < 97 {
				t.Errorf("offsets %v: %s finds %.0f%% of the class, and %.0f%% of all", offsets, who, found, all)
			}
		}
	}
}

func TestAMistypedLabelDoesNotSpread(t *testing.T) {
	fixture.Slow(t)
	trio := []int{100, 100, 100}
	for seed := range uint64(4) {
		for _, offsets := range [][]float64{{1}, {4, 0, -2, 1}} {
			source, target := blobs(10+seed, trio, 3), blobs(20+seed, trio, 3, offsets...)
			source.classes[7] = "typo"
			fitTables(t, source, target, "")
			if got := (table{classes: predicted(t, target, "")}).share("typo") * 300; got > 3 {
				t.Errorf("seed %d, offsets %v: %.0f rows get the class, want 3 at most", seed, offsets, got)
			}
		}
	}
}

func TestNearTwinsAreNoEvidence(t *testing.T) {
	fixture.Slow(t)
	measured := func(seed uint64, offset float64) (b table) {
		things, classes := fixture.Classes(seed, []int{40, 40}, 20, 0, offset)
		random := rand.New(rand.NewPCG(seed, 2))
		b.points = mat.NewDense(400, 20, nil)
		b.points.Apply(func(i, k int, _ float64) float64 { return things.At(i/5, k) + 0.05*random.NormFloat64() }, b.points)
		for i := range 400 {
			b.classes = append(b.classes, fmt.Sprint(classes[i/5]))
		}
		return b
	}
	for seed := range uint64(4) {
		for _, offset := range []float64{0, 1} {
			fitTables(t, measured(seed, 0), measured(10+seed, offset), "")
			if _, b := verdictOf(t); b["accuracy"].(float64) > 57 || b["worthwhile"] != false {
				t.Errorf("seed %d, offset %g: got %v, want about 50%% and no gain", seed, offset, b)
			}
		}
	}
}

func TestAFewRowsAreNotTakenForAShift(t *testing.T) {
	for seed := range uint64(10) {
		for _, sizes := range [][]int{{1, 0}, {0, 1}, {3, 0}} {
			target := blobs(100+seed, sizes, 6)
			fitTables(t, blobs(seed, []int{5, 5}, 6), target, "")
			if got := predicted(t, target, ""); !slices.Equal(got, target.classes) {
				t.Errorf("seed %d: got %v, want %v", seed, got, target.classes)
			}
		}
	}
}

func TestTheTextThePageTheReportAndTheExitCodeAgree(t *testing.T) {
	fixture.Slow(t)
	check := func(t *testing.T, source, target table) bool {
		fitTables(t, source, target, "")
		code, _, said := execute(t, "", adaptPair+"--plain --fail-if-harmful --html p.html")
		verdict, baseline := verdictOf(t)
		want := baseline["gain"].(float64)+baseline["margin"].(float64) < 0
		for what, got := range map[string]bool{
			"text": strings.Contains(said, "harmful"), "page": strings.Contains(content(t, "p.html"), "<strong>No</strong>"),
			"report": verdict["harmful"].(bool), "exit code": code == 3,
		} {
			if got != want {
				t.Errorf("the %s says %t of harm, at %v", what, got, baseline)
			}
		}
		return want
	}
	t.Run("blobs", func(t *testing.T) {
		var harmful []bool
		for rare := 100; rare > 0; rare -= 15 {
			harmful = append(harmful, check(t, blobs(1, []int{100, 100}, 3), blobs(2, []int{200 - rare, rare}, 3)))
		}
		if harmful[0] || !harmful[len(harmful)-1] {
			t.Errorf("as the shares part, harm goes %v", harmful)
		}
	})
	t.Run("heart", func(t *testing.T) { check(t, realTable(t, "heart/cleveland"), realTable(t, "heart/hungarian")) })
}

func TestTheOutputIsNotForScoring(t *testing.T) {
	guide, err := os.ReadFile(fixture.Root(t) + "/docs/guide.md")
	if err != nil || !strings.Contains(string(guide), "Do not score or tune a model on the output") {
		t.Errorf("the guide does not say so: %v", err)
	}
	writePair(t, pairFile{}, pairFile{})
	expect(t, adaptPair, 0, "score it on labeled rows of the target")
}

func TestRowsOfTheOtherSideAreRefused(t *testing.T) {
	trio := []int{100, 100, 100}
	target := blobs(2, trio, 3, 4, 0)
	fitTables(t, blobs(1, trio, 3), target, "")
	target.rows([]int{9, 3, 200, 41, 17, 8}).write(t, "some.csv")
	blobs(3, trio, 3).write(t, "new.csv")
	expect(t, "transform --model m --in t.csv --out o.csv", 1, "t.csv: these are the fitted target's rows", "--inverse", "predict")
	expect(t, "transform --model m --in some.csv --out o.csv", 1, "the fitted target's rows")
	expect(t, "transform --model m --in s.csv --out o.csv --inverse", 1, "the fitted source's rows")
	expect(t, "transform --model m --in new.csv --out o.csv", 0)

	// With few values, new rows of the source are in a large target by chance.
	coarse := func(b table) table {
		b.points.Apply(func(_, _ int, value float64) float64 { return math.Round(value / 2) }, b.points)
		return b
	}
	fitTables(t, coarse(blobs(1, []int{20, 20}, 3)), coarse(blobs(2, []int{1500, 1500}, 3, 0.5)), "")
	coarse(blobs(3, []int{20, 20}, 3)).write(t, "new.csv")
	expect(t, "transform --model m --in new.csv --out o.csv", 0)
}

func TestLabelsThatAreNoClassesAreRefused(t *testing.T) {
	fixture.Slow(t)
	for name, c := range map[string]struct {
		label   func(i int) string
		refused bool
	}{
		"IDs":                  {func(i int) string { return fmt.Sprint("p", i) }, true},
		"weights":              {func(i int) string { return fmt.Sprint(float64(i%25) / 10) }, true},
		"counts with a tail":   {func(i int) string { return fmt.Sprint(i%15 + i/290*i) }, true},
		"codes of 30 classes":  {func(i int) string { return fmt.Sprint(i % 30) }, false},
		"a few doses, as text": {cycle("0.5", "1.5", "2.5"), false},
	} {
		t.Run(name, func(t *testing.T) {
			source := blobs(1, []int{300}, 0)
			for i := range source.classes {
				source.classes[i] = c.label(i)
			}
			fitTables(t, source, blobs(2, []int{50}, 0), "--plain")
			expect(t, fitPair+"--refine", 0)
			if c.refused {
				expect(t, fitPair, 1, `column "label"`, "--regression", "--plain")
			} else {
				expect(t, fitPair, 0)
			}
		})
	}
}

func TestANewcomerCanReadTheSummary(t *testing.T) {
	t.Chdir(fixture.Root(t) + "/pipeline_example")
	model := t.TempDir() + "/my model"
	var said strings.Builder
	args := append(strings.Fields("fit --source lab.csv --target field.csv --label species --auto --model"), model)
	if code := run(t.Context(), args, nil, &said, &said); code != 0 {
		t.Fatalf("exit %d: %s", code, &said)
	}
	want := []string{
		"read lab.csv, 300 rows in 3 classes, and field.csv, 300 rows", `features: "height_m"`, `left out "id": looks like IDs`, "missing values imputed: 24",
		"verdict: Adaptation is likely to help", "  That is an estimate", "next: otari predict --model '" + model + "' --in field.csv",
	}
	if lines := strings.Split(strings.TrimSpace(said.String()), "\n"); !slices.EqualFunc(lines, want, strings.HasPrefix) {
		t.Errorf("it said:\n%s", &said)
	}
}
