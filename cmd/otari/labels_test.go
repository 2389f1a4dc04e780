package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// fitWithLabels fits in a new folder, with the classes that some of the target's rows have. It returns what the command said.
func fitWithLabels(t *testing.T, source, target table, labeled []int, flags string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	source.write(t, "s.csv")
	target.write(t, "t.csv")
	sheet := "row,label\n"
	for _, j := range labeled {
		sheet += fmt.Sprintf("%d,%s\n", j+1, target.classes[j])
	}
	put(t, "a.csv", sheet)
	return expect(t, fitPair+"--target-labels a.csv "+flags, 0)
}

// atRandom returns so many of a table's rows.
func (b table) atRandom(seed uint64, count int) []int {
	return rand.New(rand.NewPCG(seed, 0)).Perm(len(b.classes))[:count]
}

// byRule returns normal noise whose class follows a rule.
func byRule(seed uint64, size int, rule func(point []float64) bool) table {
	b := table{points: fixture.Points(fixture.Gaussian, seed, size, 4)}
	for i := range size {
		b.classes = append(b.classes, map[bool]string{false: "a", true: "b"}[rule(b.points.RawRowView(i))])
	}
	return b
}

// The features have not shifted and the rule has, so only labels can teach it.
func TestEveryLabelCounts(t *testing.T) {
	fixture.Slow(t)
	rule := func(p []float64) bool { return p[0]+2*p[1] > 0 }
	source := byRule(1, 600, func(p []float64) bool { return p[0] > 0 })
	target, later := byRule(2, 1200, rule), byRule(3, 600, rule)
	fitTables(t, source, target, "")
	without := later.recall(predicted(t, later, ""), "")
	last := without
	for _, count := range []int{1, 5, 20, 100, 1000, 1200} {
		labeled := target.atRandom(1, count)
		fitWithLabels(t, source, target, labeled, "")
		got := later.recall(predicted(t, later, ""), "")
		t.Logf("%d labels: %.1f", count, got)
		if got < last-2 {
			t.Errorf("%d labels give %.1f%% on new rows, and fewer gave %.1f%%", count, got, last)
		}
		if count == 1 && math.Abs(got-without) > 3 {
			t.Errorf("one label takes the accuracy from %.1f%% to %.1f%%", without, got)
		}
		if count >= 100 && got < 90 {
			t.Errorf("%d labels give %.1f%%, want 90%%", count, got)
		}
		own := target.rows(labeled)
		if kept := own.recall(predicted(t, own, ""), ""); kept != 100 {
			t.Errorf("%.1f%% of %d labeled rows keep their label", kept, count)
		}
		last = got
	}
}

func TestBothMapsHandOnWhatLabelsTeach(t *testing.T) {
	rule := func(p []float64) bool { return p[0]+2*p[1] > 0 }
	source := byRule(1, 600, func(p []float64) bool { return p[0] > 0 })
	target, later := byRule(2, 600, rule), byRule(3, 600, rule)
	fitWithLabels(t, source, target, target.atRandom(1, 100), "")
	later.write(t, "later.csv")
	expect(t, "transform --model m --in s.csv --out mapped.csv", 0)
	expect(t, "transform --model m --in later.csv --inverse --out back.csv", 0)
	// The source's own rule is right for 65% of the target.
	if got := later.recall(readTable(t, "mapped.csv").nearest(later), ""); got < 85 {
		t.Errorf("retrained, 1-NN scores %.1f, want 85", got)
	}
	if got := later.recall(source.nearest(readTable(t, "back.csv")), ""); got < 85 {
		t.Errorf("frozen, 1-NN scores %.1f, want 85", got)
	}
}

func TestAClassThatOnlyTheLabelsName(t *testing.T) {
	for _, offset := range []float64{0, 3} {
		source := blobs(1, []int{100, 100}, 6)
		target, later := blobs(2, []int{100, 100, 60}, 6, offset), blobs(3, []int{100, 100, 100}, 6, offset)
		said := fitWithLabels(t, source, target, target.atRandom(1, 20), "--html page.html")
		if !strings.Contains(said, `only the target's labels name these classes, so check their spelling: "c"`) || !strings.Contains(said, "in 2 classes") {
			t.Errorf("offset %g: it says %s", offset, said)
		}
		classes := predicted(t, later, "")
		for _, class := range []string{"a", "b", "c"} {
			if got := later.recall(classes, class); got < 95 {
				t.Errorf("offset %g: %.0f%% of class %s are found, want 95%%", offset, got, class)
			}
		}
		if unknown := rows.Where(column(t, "p.csv", "unknown"), func(cell string) bool { return cell == "true" }); len(unknown) > 30 {
			t.Errorf("offset %g: %d of 300 rows are unknown", offset, len(unknown))
		}
		expect(t, "transform --model m --in s.csv --out mapped.csv", 0)
		mapped := readTable(t, "mapped.csv")
		if got := mapped.recall(later.nearest(mapped), ""); got < 97 {
			t.Errorf("offset %g: %.0f%% of the mapped rows land in their class", offset, got)
		}
		expect(t, "transform --model m --in batch.csv --inverse --out back.csv", 0)
		back := readTable(t, "back.csv")
		if got := back.recall(blobs(4, []int{100, 100, 100}, 6).nearest(back), ""); got < 95 {
			t.Errorf("offset %g: %.0f%% of the corrected rows lie where their class would in the source", offset, got)
		}
		expect(t, "suggest --source s.csv --target t.csv --label label --target-labels a.csv --out b.csv", 0)
		blobs(5, []int{50, 50}, 6, offset).write(t, "next.csv")
		expect(t, "update --model m --target next.csv --model-out next", 0)
	}
}

func TestAFewWrongLabelsCostLittle(t *testing.T) {
	fixture.Slow(t)
	source, later := blobs(1, []int{100, 100, 100}, 3), blobs(3, []int{300, 300, 300}, 3, 1)
	for name, mistake := range map[string]func(string) string{
		"another class": func(class string) string { return map[string]string{"a": "b", "b": "c", "c": "a"}[class] },
		"mistyped":      func(class string) string { return class + class },
	} {
		for _, count := range []int{20, 100} {
			const draws = 4
			var loss float64
			for seed := range uint64(draws) {
				target := blobs(10+seed, []int{100, 100, 100}, 3, 1)
				labeled := target.atRandom(seed, count)
				fitWithLabels(t, source, target, labeled, "")
				loss += later.recall(predicted(t, later, ""), "") / draws
				for _, j := range labeled[:count/10] {
					target.classes[j] = mistake(target.classes[j])
				}
				fitWithLabels(t, source, target, labeled, "")
				loss -= later.recall(predicted(t, later, ""), "") / draws
			}
			t.Logf("%s, %d labels: %.1f", name, count, loss)
			if loss > 2 {
				t.Errorf("%s: a tenth of %d labels costs %.1f points, want at most 2", name, count, loss)
			}
		}
	}
}

// People label the cases that they know of, or a few of each kind, or the top of a sorted file.
func TestLabelsThatWerePickedForTheirClassDoNoHarm(t *testing.T) {
	fixture.Slow(t)
	source, target := blobs(1, []int{800, 100, 100}, 1.5), blobs(2, []int{800, 100, 100}, 1.5, 1)
	of := func(class string, count int) []int {
		return rows.Where(target.classes, func(other string) bool { return other == class })[:count]
	}
	later := blobs(3, []int{1600, 200, 200}, 1.5, 1)
	fitTables(t, source, target, "")
	without := later.recall(predicted(t, later, ""), "")
	for name, labeled := range map[string][]int{
		"a rare class": of("b", 50), "the common class": of("a", 50), "two of three": slices.Concat(of("b", 25), of("c", 25)),
		"as many of each": slices.Concat(of("a", 20), of("b", 20), of("c", 20)),
	} {
		fitWithLabels(t, source, target, labeled, "")
		got := later.recall(predicted(t, later, ""), "")
		t.Logf("%s: %.1f against %.1f", name, got, without)
		if got < without-3 {
			t.Errorf("%s: %.1f%% are right, and %.1f%% without labels", name, got, without)
		}
	}
}

// Far from the source, a target of one class fits any class.
func TestLabelsOfOneClassStillNameATargetOfOneClass(t *testing.T) {
	for class := range 3 {
		sizes := make([]int, 3)
		sizes[class] = 200
		target := blobs(2, sizes, 6, 20)
		fitWithLabels(t, blobs(1, []int{100, 100, 100}, 6), target, target.atRandom(1, 10), "")
		if got := target.recall(predicted(t, target, ""), ""); got < 95 {
			t.Errorf("class %d: %.0f%% are right, want 95%%", class, got)
		}
	}
}

func TestLabelsMoveNoRowWhereNothingHasShifted(t *testing.T) {
	fixture.Slow(t)
	for seed := range uint64(4) {
		source, target := blobs(2*seed, []int{400, 100}, 1.5), blobs(2*seed+1, []int{400, 100}, 1.5)
		fitWithLabels(t, source, target, target.atRandom(seed, 20), "")
		expect(t, "transform --model m --in s.csv --out mapped.csv", 0)
		if !mat.Equal(readTable(t, "mapped.csv").points, source.points) {
			t.Errorf("seed %d: rows have moved", seed)
		}
	}
}

// Without labels the verdict cannot know that two classes have changed places in a part of the target.
func TestTheVerdictUsesTheLabels(t *testing.T) {
	source, target := blobs(1, []int{200, 200}, 5), blobs(2, []int{300, 300}, 5, 2)
	for _, j := range target.atRandom(2, 300) {
		target.classes[j] = "ab"[j%2:][:1]
	}
	for _, count := range []int{150, 600} {
		said := fitWithLabels(t, source, target, target.atRandom(1, count), "")
		verdict, baseline := verdictOf(t)
		if got := baseline["accuracy"].(float64); math.Abs(got-75) > 8 {
			t.Errorf("%d labels: it promises %.0f%%, where 75%% is the most", count, got)
		}
		if baseline["worthwhile"] != false || verdict["labels"] != float64(count) {
			t.Errorf("%d labels: the verdict is %v", count, verdict)
		}
		if !strings.Contains(said, "just added to the source") {
			t.Errorf("%d labels: it says %s", count, said)
		}
	}
}
