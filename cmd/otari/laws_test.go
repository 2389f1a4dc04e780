package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

var combinations = flag.Int("laws", 24, "the number of random combinations of settings that TestLaws tries")

// outcome holds what a fit writes, by the rows' IDs.
type outcome struct{ mapped, predicted map[string]map[string]string }

const lawPair = " --source s.csv --target t.csv "

// run fits, saves and loads. It also writes all that the other laws look at.
func (c combination) run(t *testing.T) outcome {
	t.Helper()
	c.source.write(t, "s.csv")
	c.target.write(t, "t.csv")
	expect(t, "fit -q --model m"+lawPair+c.flags, 0)
	expect(t, "transform -q --model m --in s.csv --out o.csv", 0)
	expect(t, "predict -q --model m --in t.csv --out p.csv", 0)
	return outcome{byID(t, "o.csv"), byID(t, "p.csv")}
}

// cost returns that of the plan.
func (c combination) cost(t *testing.T) float64 {
	t.Helper()
	c.source.write(t, "s.csv")
	c.target.write(t, "t.csv")
	expect(t, "adapt -q --out a.csv --report r.json"+lawPair+c.flags, 0)
	return readJSON(t, "r.json")["cost"].(float64)
}

// differing returns the share of the cells that differ between two tables: by more than a hundredth of
// their size, or of 1. The change takes a wanted cell to the one that is expected.
func differing(got, want map[string]map[string]string, change func(column, cell string) (string, string)) float64 {
	var cells, off float64
	for id, row := range want {
		for name, cell := range row {
			if name == "row" || name == "w" || name == "id" || name == "site" {
				continue
			}
			name, cell = change(name, cell)
			a, errA := strconv.ParseFloat(got[id][name], 64)
			b, errB := strconv.ParseFloat(cell, 64)
			cells++
			if got[id][name] != cell && (errA != nil || errB != nil || !(math.Abs(a-b) <= 0.01*max(math.Abs(b), 1))) {
				off++
			}
		}
	}
	return off / cells
}

func asWritten(column, cell string) (_, _ string) { return column, cell }

// slack is the share of the cells that may differ, since the solver's tolerance can tip a rank or a vote.
const slack = 0.02

func check(t *testing.T, c combination, law string, got, want map[string]map[string]string, change func(column, cell string) (string, string)) {
	t.Helper()
	if off := differing(got, want, change); !(off <= slack) {
		t.Errorf("%s: %.1f%% of the cells differ under %s", law, 100*off, c.flags)
	}
}

// TestLaws tries the laws of docs/settings.md on random tables and settings.
func TestLaws(t *testing.T) {
	count := *combinations
	if testing.Short() {
		count /= 6
	}
	// These are close calls: of novelty, a forest's threshold, tied plans, a weighted median and tied ranks.
	seeds := slices.DeleteFunc([]int{123, 191, 755, 819, 1797}, func(seed int) bool { return seed < count })
	for _, seed := range append(rows.All(count), seeds...) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Chdir(t.TempDir())
			r := rand.New(rand.NewPCG(uint64(seed), 7))
			c := drawCombination(r)
			want := c.run(t)
			checkEveryJob(t, c, want)
			checkOrderAndNames(t, r, c, want)
			checkUnits(t, c, want)
			checkWeightless(t, c, want)
			checkRepeats(t, c)
		})
	}
}

var notANumber = regexp.MustCompile(`\bNaN\b|\bInf\b|%!`)

// checkEveryJob runs the rest of the commands, and compares the fitted model with the loaded one.
func checkEveryJob(t *testing.T, c combination, loaded outcome) {
	classes := map[bool]string{false: " --target-classes c.csv"}[c.has("--regression")]
	text := expect(t, "adapt --out a.csv --target-out b.csv --report -"+classes+lawPair+c.flags, 0, `"summary"`)
	check(t, c, "loaded", loaded.mapped, byID(t, "a.csv"), asWritten)
	if classes != "" {
		check(t, c, "loaded classes", loaded.predicted, byID(t, "c.csv"), asWritten)
	}
	text += expect(t, "transform --model m --inverse --in t.csv --out -", 0) + content(t, "a.csv") + content(t, "b.csv") + content(t, "p.csv")
	text += expect(t, "check --model m --in t.csv", 0) + expect(t, "audit --model m --in t.csv --out ask.csv --report -", 0) + expect(t, "update --model m --target t.csv --model-out m2 --report -", 0)
	if found := notANumber.FindString(text); found != "" {
		t.Errorf("the outputs hold %s under %s", found, c.flags)
	}
}

func checkOrderAndNames(t *testing.T, r *rand.Rand, c combination, want outcome) {
	c = c.clone()
	renamed := strings.NewReplacer("a", "z", "b", "y", "c", "x")
	for _, s := range []sheet{c.source, c.target} {
		r.Shuffle(len(s.rows), func(i, j int) { s.rows[i], s.rows[j] = s.rows[j], s.rows[i] })
		r.Shuffle(len(s.columns), func(i, j int) { s.columns[i], s.columns[j] = s.columns[j], s.columns[i] })
		for _, row := range s.rows {
			row["label"] = renamed.Replace(row["label"])
		}
	}
	c.flags = strings.NewReplacer("a=", "z=", "b=", "y=", "c=", "x=").Replace(c.flags)
	rename := func(column, cell string) (_, _ string) {
		if class, ok := strings.CutPrefix(column, "label="); ok {
			return "label=" + renamed.Replace(class), cell
		}
		return column, map[bool]string{true: renamed.Replace(cell), false: cell}[column == "label"]
	}
	got := c.run(t)
	check(t, c, "order", got.mapped, want.mapped, rename)
	check(t, c, "order, predicted", got.predicted, want.predicted, rename)
}

func checkUnits(t *testing.T, c combination, want outcome) {
	if !c.has("--scale", "--refine", "--space", "--categorical") && (!c.has("--semi-supervised") || c.has("--regression")) {
		return // Without a scale, units are meant to count.
	}
	c = c.clone()
	times := func(cell string, factor float64) string {
		if cell == "" {
			return ""
		}
		return fmt.Sprint(factor * fixture.Number(t, cell))
	}
	for _, row := range slices.Concat(c.source.rows, c.target.rows) {
		row["x1"] = times(row["x1"], 1000)
	}
	got := c.run(t)
	for _, row := range got.mapped {
		if !c.has("--space") {
			row["x1"] = times(row["x1"], 0.001)
		}
	}
	check(t, c, "units", got.mapped, want.mapped, asWritten)
	check(t, c, "units, predicted", got.predicted, want.predicted, asWritten)
}

func checkWeightless(t *testing.T, c combination, want outcome) {
	c = c.clone()
	for _, s := range []*sheet{&c.source, &c.target} {
		for k, row := range s.clone().rows[12:15] {
			row["id"], row["w"], row["x1"] = fmt.Sprint("extra", k), "0", "-9999"
			s.rows = append([]map[string]string{row}, s.rows...)
		}
	}
	got := c.run(t)
	check(t, c, "weight 0", got.mapped, want.mapped, asWritten)
	check(t, c, "weight 0, predicted", got.predicted, want.predicted, asWritten)
}

// checkRepeats doubles a third of a side's rows. The plan counts a repeated row as two neighbors, so only
// a side whose rows are not counted keeps the map. The inferred classes always stay.
func checkRepeats(t *testing.T, c combination) {
	for side := range 2 {
		repeated, weighted := c.clone(), c.clone()
		twice, double := []*sheet{&repeated.source, &repeated.target}[side], []sheet{weighted.source, weighted.target}[side]
		for i, row := range double.clone().rows[:len(double.rows)/3] {
			double.rows[i]["w"], row["id"] = fmt.Sprint(2*fixture.Number(t, row["w"])), row["id"]+"again"
			twice.rows = append(twice.rows, row)
		}
		keepsCost := side == 0 && !c.has("--constraint", "--relax source") // That takes the median cost over all pairs of rows.
		if keepsCost {
			if got, want := repeated.cost(t), weighted.cost(t); !(math.Abs(got-want) <= 1e-3*max(math.Abs(want), 1)) {
				t.Errorf("repeats: the cost is %g, and %g with weights, under %s", got, want, c.flags)
			}
		}
		// Of equally cheap plans, the entropic solver takes the same one with repeats. The others need not.
		keepsMap := keepsCost && !c.has("--regularizer none") && (!c.has("quadratic") || !c.has("manhattan"))
		infers := c.has("--refine", "--semi-supervised") && !c.has("--regression")
		if !keepsMap && !infers {
			continue
		}
		got, want := repeated.run(t), weighted.run(t)
		if keepsMap {
			check(t, c, "repeats", got.mapped, want.mapped, asWritten)
		}
		check(t, c, "repeats, predicted", got.predicted, want.predicted, asWritten)
	}
}
