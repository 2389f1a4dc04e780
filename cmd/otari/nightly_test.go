package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// feed returns three classes, with a temperature, a rare flag, an amount that is mostly 0, and a kind.
func feed(seed uint64, each int, offset float64) records {
	r := rand.New(rand.NewPCG(seed, 42))
	pick := func(chance float64, rare, usual any) string {
		return fmt.Sprint(map[bool]any{true: rare, false: usual}[r.Float64() < chance])
	}
	return blobs(seed, []int{each, each, each}, 3, offset, offset, offset, offset).records().
		with("heat", func(int, string) string { return fmt.Sprintf("%.1f", 22.8+1.6*r.NormFloat64()) }).
		with("flag", func(int, string) string { return pick(0.07, 1, 0) }).
		with("amount", func(int, string) string { return pick(0.09, math.Round(300*math.Exp(r.NormFloat64())), 0) }).
		with("kind", func(int, string) string { return pick(0.01, "rare", pick(0.5, "p", "q")) })
}

func (r records) scaled(t *testing.T, name string, factor float64) records {
	return r.with(name, func(_ int, old string) string { return fmt.Sprint(factor * fixture.Number(t, old)) })
}

func (r records) without(names ...string) (rest records) {
	kept := rows.Where(r[0], func(name string) bool { return !slices.Contains(names, name) })
	for _, row := range r {
		rest = append(rest, rows.Pick(row, kept))
	}
	return rest
}

func TestCheckNamesWhatHasGoneWrong(t *testing.T) {
	fixture.Slow(t)
	writeRecords(t, feed(1, 100, 0), feed(2, 500, 1))
	expect(t, fitPair, 0)
	batch := feed(3, 667, 1)
	for want, changed := range map[string]records{
		"flag dead true":       batch.with("flag", always("0")),
		"amount unit true":     batch.scaled(t, "amount", 0.01),
		"kind moved false":     batch.with("kind", every(12, "rare")),
		"heat stuck true":      batch.with("heat", every(12, "0")),
		"heat strays true":     batch[:2].with("heat", always("5000")),
		"heat gaps true":       batch.with("heat", always("-9999")),
		"heat moved false":     batch.scaled(t, "heat", 1.1),
		"x0 unit true":         batch.scaled(t, "x0", 1000),
		"kind new_levels true": batch.with("kind", func(_ int, old string) string { return old + "2" }),
	} {
		changed.write(t, "b.csv")
		expect(t, "check --model m --in b.csv --report c.json --html c.html", 3)
		report := readJSON(t, "c.json")
		findings := report["findings"].([]any)
		first := findings[0].(map[string]any)
		got := fmt.Sprint(first["column"], " ", first["kind"], " ", report["broken"])
		if got != want || len(findings) != 1 || !(first["size"].(float64) > 0) {
			t.Errorf("got %v, want %s", report, want)
		}
		name := strings.Fields(want)[0]
		if page := content(t, "c.html"); !strings.Contains(page, "<h2>"+name+"</h2>") || !strings.Contains(page, `class="batch" style`) {
			t.Errorf("%s: the page does not draw the column: %s", want, page)
		}
		summary := report["summary"].(string)
		expect(t, "predict --model m --in b.csv --out p.csv", 0, "warning: b.csv: "+summary)
		expect(t, "transform --inverse --model m --in b.csv --out p.csv", 0, "warning: b.csv: "+summary)
		expect(t, "check --model m --in b.csv --ignore "+name, 0, "are like")
	}
	batch.write(t, "b.csv")
	if said := expect(t, "predict --model m --in b.csv --out p.csv", 0); strings.Contains(said, "drifted") {
		t.Errorf("a harmless batch: %s", said)
	}
	expect(t, "check --model m --in b.csv --ignore heet", 1, `did you mean "heat"`)
}

func TestCheckAllowsForFilledGaps(t *testing.T) {
	writeRecords(t, feed(1, 100, 0), feed(2, 200, 1).with("heat", every(4, "")).with("x0", every(4, "")))
	expect(t, fitPair, 0)
	feed(3, 300, 1).write(t, "b.csv")
	expect(t, "check --model m --in b.csv", 0)
}

func TestUpdateRefusesWhatWouldHarm(t *testing.T) {
	fixture.Slow(t)
	writeRecords(t, feed(1, 100, 0), feed(2, 100, 1))
	expect(t, fitPair, 0)
	batch := feed(3, 100, 1)
	for cause, changed := range map[string]records{
		`more gaps in "x0", "x1", "x2"`: batch.with("x0", always("")).with("x1", always("")).with("x2", always("")),
		"only 8 rows":                   batch[:9],
		`another unit in "heat"`:        batch.scaled(t, "heat", 10),
		`"x3": no such column`:          batch.without("x3"),
	} {
		changed.write(t, "b.csv")
		put(t, "n", "old")
		if expect(t, "update --model m --target b.csv --model-out n", 1, cause); content(t, "n") != "old" {
			t.Errorf("%s: the model was replaced", cause)
		}
		expect(t, "update --model m --target b.csv --model-out n --force", 0)
		expect(t, "predict --model n --in b.csv --out p.csv", 0)
	}
}

// updated updates the model m with a batch, and returns its predictions for that.
func updated(t *testing.T, batch records, flags string) records {
	t.Helper()
	batch.without("label").write(t, "t.csv")
	expect(t, "update --model m --target t.csv --model-out n --report r.json "+flags, 0)
	fixture.Check(t, os.Rename("n", "m"))
	return predictedRecords(t)
}

func TestUpdateGivesWhatAFitWould(t *testing.T) {
	fixture.Slow(t)
	source := blobs(1, []int{100, 100, 100}, 6).records()
	first, batch := blobs(2, []int{100, 100, 100}, 6, 1, 1).records(), blobs(3, []int{100, 100, 100}, 6, 4, -3).records()
	want := foretell(t, source, batch, "")
	for name, target := range map[string]records{
		"the same columns": first, "two more": first.without("x2", "x3"), "one revived": first.with("x1", always("0")),
	} {
		foretell(t, source, target, "")
		samePredictions(t, name, updated(t, batch, ""), want)
		if left := readJSON(t, "r.json")["left_out"]; left != nil {
			t.Errorf("%s: left out %v", name, left)
		}
	}
}

func TestUpdateAlignsAShiftedDomainAnew(t *testing.T) {
	fixture.Slow(t)
	site := func(seed uint64, name string, offset float64) records {
		return blobs(seed, []int{70, 70, 70}, 5, offset, -offset).records().with("site", always(name))
	}
	north := site(3, "north", 3)
	want := foretell(t, site(1, "", 0).without("site"), append(slices.Clone(north), site(2, "south", 1)[1:]...), "--domain site")
	for round := range uint64(3) {
		south := site(4+round, "south", 6+5*float64(round))
		got := updated(t, append(slices.Clone(north), south[1:]...), "")
		samePredictions(t, "the other site", got[:len(north)], want[:len(north)])
		if right := south.right(append(got[:1:1], got[len(north):]...)); right < 98 {
			t.Errorf("round %d: %.1f%% are right", round, right)
		}
		expect(t, "check --model m --in t.csv", 0)
	}
}

// labelSheet writes the labels of a table's first rows.
func (r records) labelSheet(t *testing.T, count int) {
	sheet := r[:count+1].with("row", func(i int, _ string) string { return fmt.Sprint(i + 1) })
	sheet.without("x0", "x1", "x2", "x3").write(t, "l.csv")
}

// Two classes have changed places, which only labels can show.
func TestUpdateNeverForgetsALabel(t *testing.T) {
	fixture.Slow(t)
	batch := func(round int) records {
		return blobs(uint64(10+round), []int{60, 60, 60}, 6, 0.3*float64(round), 1).records().
			with("label", func(_ int, old string) string { return map[string]string{"a": "b", "b": "a", "c": "c"}[old] })
	}
	writeRecords(t, blobs(1, []int{60, 60, 60}, 6).records(), batch(0).without("label"))
	expect(t, fitPair, 0)
	batch(1).labelSheet(t, 60)
	first, size := batch(1).right(updated(t, batch(1), "--target-labels l.csv")), len(content(t, "m"))
	updated(t, batch(1), "--target-labels l.csv")
	checkField(t, "target_rows", "180")
	const rounds = 30
	for round := 2; round <= rounds; round++ {
		if right := batch(round).right(updated(t, batch(round), "")); right < 97 || first < 97 {
			t.Fatalf("round %d: %.1f%% are right, and %.1f%% in the first", round, right, first)
		}
	}
	batch(rounds).labelSheet(t, 10)
	updated(t, batch(rounds), "--target-labels l.csv --fail-if-harmful")
	if verdict, _ := verdictOf(t); verdict["labels"] != 70.0 || len(content(t, "m")) > 2*size {
		t.Errorf("the model has %v labels in %d bytes, and had %d bytes", verdict["labels"], len(content(t, "m")), size)
	}
}

func TestUpdateKeepsARegressionsLevel(t *testing.T) {
	valued := func(seed uint64, level float64) records {
		r := blobs(seed, []int{60, 60, 60}, 2).records()
		x := r.numbers(t, "x0")
		return r.with("label", func(i int, _ string) string { return fmt.Sprint(level + 2*x[i]) })
	}
	writeRecords(t, valued(1, 0), valued(2, 10).without("label"))
	valued(2, 10).labelSheet(t, 30)
	expect(t, fitPair+"--regression --target-labels l.csv", 0)
	for seed := range uint64(3) {
		if rmse := valued(3+seed, 10).rmse(t, updated(t, valued(3+seed, 10), "")); rmse > 1 {
			t.Errorf("the RMSE is %.2f, for labels that have risen by 10", rmse)
		}
	}
	valued(9, 20).labelSheet(t, 90)
	if rmse := valued(9, 20).rmse(t, updated(t, valued(9, 20), "--target-labels l.csv")); rmse > 5 {
		t.Errorf("the RMSE is %.2f, for labels that have risen by 10 again", rmse)
	}
}

func TestARowWithoutMeasurementsIsUnknown(t *testing.T) {
	source, target := blobs(1, []int{200, 70, 30}, 5).records(), blobs(2, []int{200, 70, 30}, 5, 1).records()
	foretell(t, source, target, "")
	put(t, "t.csv", "id,x0,x1,x2,x3\nK7,,,,\nK8,,,5,\n")
	got := predictedRecords(t)
	if !slices.Equal(got.column("unknown"), []string{"true", "false"}) || !slices.Equal(got.column("id"), []string{"K7", "K8"}) {
		t.Errorf("got %q", got)
	}
	for class, share := range map[string]float64{"a": 200.0 / 300, "b": 70.0 / 300, "c": 0.1} {
		if p := got.numbers(t, "label="+class)[0]; math.Abs(p-share) > 0.02 {
			t.Errorf("%s has the probability %.3f, and the share %.3f", class, p, share)
		}
	}
}

func TestBadRowsAreRejectedAndTheRestGoOn(t *testing.T) {
	source, target := trio()
	target = target.with("site", always("north"))
	want := foretell(t, source, target, "--domain site")
	lines := strings.Split(content(t, "t.csv"), "\n")
	bad := map[int]string{
		3: "high,1,1,1,a,north", 50: "1,1", 51: "1,inf,1,1,a,north", 200: "1,1,1,1,a,=west", 300: `"1,5",1,1,1,a,north`,
	}
	for i, line := range bad {
		lines[i] = line
	}
	put(t, "b.csv", strings.Join(lines, "\n"))
	for _, command := range []string{"transform --inverse", "predict"} {
		command += " --model m --out p.csv --in "
		expect(t, command+"b.csv", 1)
		expect(t, command+"b.csv --rejects x.csv", 3, "rows rejected: 5")
		rejected := records(fixture.Records(t, "x.csv"))
		if got := slices.Sorted(slices.Values(rejected.numbers(t, "line"))); !slices.Equal(got, []float64{4, 51, 52, 201, 301}) {
			t.Errorf("%s: rejected %q", command, rejected)
		}
	}
	good := rows.Where(rows.All(len(want)), func(i int) bool { return bad[i] == "" })
	samePredictions(t, "the other rows", fixture.Records(t, "p.csv"), rows.Pick(want, good))
	if expect(t, "predict --model m --in t.csv --out p.csv --rejects x.csv", 0); content(t, "x.csv") != "origin,line,reason,text\n" {
		t.Errorf("a good file has the rejects %q", content(t, "x.csv"))
	}
	put(t, "b.csv", strings.Replace(content(t, "b.csv"), "=west", "north", 1))
	expect(t, "check --model m --in b.csv --rejects x.csv", 0, "rows rejected: 4", "The 296 rows are like")
	expect(t, "update --model m --target b.csv --model-out n --rejects x.csv", 0, "rows rejected: 4")
	target.with("site", always("west")).write(t, "b.csv")
	expect(t, "predict --model m --in b.csv --out p.csv --rejects x.csv", 1, "every row was rejected", "west")
}

func TestAColumnMayBeNamedRow(t *testing.T) {
	fixture.Slow(t)
	for _, names := range [][]string{{"row"}, {"Row", "row_"}, {"ROW", "row"}} {
		source, target := trio()
		source, target = source.renamed(names...), target.renamed(names...)
		writeRecords(t, source, target.without("label"))
		expect(t, fitPair, 0)
		for ask, answer := range map[string]string{
			"suggest --source s.csv --target t.csv --label label --out a.csv": fitPair + "--model n --target-labels a.csv",
			"audit --model m --in t.csv --out a.csv":                          "audit --model m --in t.csv --labels a.csv",
		} {
			expect(t, ask, 0)
			sheet := records(fixture.Records(t, "a.csv"))
			numbers := sheet.numbers(t, "row")
			sheet.with("label", func(i int, _ string) string { return target[int(numbers[i])][4] }).write(t, "a.csv")
			expect(t, answer, 0)
		}
	}
}

func TestAnAuditCanFailAJob(t *testing.T) {
	source, target := trio()
	classes := target.column("label")
	writeRecords(t, source, target.with("best", func(i int, _ string) string { return classes[i] }).with("worst", always("a")))
	expect(t, fitPair+"--keep best,worst", 0)
	expect(t, "audit --model m --in t.csv --baseline best --fail-if-harmful --report a.json", 3, "baseline is better")
	if gain := readJSON(t, "a.json")["gain"].(float64); gain >= 0 {
		t.Errorf("the report has the gain %g", gain)
	}
	expect(t, "audit --model m --in t.csv --baseline worst --fail-if-harmful", 0, "model is better")
}
