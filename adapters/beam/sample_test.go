package otaribeam

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
)

// sampled returns the sample's lines, sorted.
func sampled(t *testing.T, options SampleOptions, rows []Row) []string {
	t.Helper()
	folder := t.TempDir()
	run(t, func(s beam.Scope) {
		Write(s, "sample", folder, true, must(Sample(s, options, beam.CreateList(s, rows))))
	})
	return slices.Sorted(slices.Values(written(t, folder)))
}

func ids(lines []string) (ids []string) {
	for _, line := range lines {
		ids = append(ids, line[:5])
	}
	return ids
}

func TestSampleDependsOnSeedAndCellsAlone(t *testing.T) {
	rows, options := domain(1, 600, 0), SampleOptions{Rows: 50, Seed: 1, Ignore: []string{"Label"}}
	want := ids(sampled(t, options, rows))
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	for i, r := range rows {
		rows[i] = Row{Origin: fmt.Sprint("shard", i%7), Line: int64(i), Columns: []string{"ID", "y", "x"}, Cells: []string{r.Cells[0], r.Cells[2], r.Cells[1]}}
	}
	if got := ids(sampled(t, options, rows)); len(slices.Compact(slices.Clone(want))) != 50 || !slices.Equal(got, want) {
		t.Errorf("resharded, reordered and without labels:\n%v, want\n%v", got, want)
	}
	if options.Seed++; slices.Equal(ids(sampled(t, options, rows)), want) {
		t.Error("the seed has no effect")
	}
}

func TestSampleKeepsRareClasses(t *testing.T) {
	rows := domain(1, 2000, 0)
	for i := range 12 {
		rows[i].Cells[3] = []string{"rare", "rare", "rare", "rarer"}[i%4]
	}
	lines := sampled(t, SampleOptions{Rows: 40, Label: "label", PerClass: 5}, rows)
	all := strings.Join(lines, "\n") + "\n"
	if len(lines) != 40 || strings.Count(all, "|rare\n") < 5 || strings.Count(all, "|rarer\n") != 3 {
		t.Errorf("the sample is\n%s", all)
	}
}

func TestSampleDrawsEqualRowsInProportion(t *testing.T) {
	var rows []Row
	for i := range 4000 {
		rows = append(rows, Row{Line: int64(i), Columns: []string{"x"}, Cells: []string{fmt.Sprint(min(i%4, 1))}})
	}
	lines := sampled(t, SampleOptions{Rows: 400}, rows)
	if zeros := slices.Index(lines, "1"); len(lines) != 400 || zeros < 70 || zeros > 130 { // 100, within 3.5 deviations
		t.Errorf("%d of %d rows have the value of a quarter", zeros, len(lines))
	}
	if lines := sampled(t, SampleOptions{}, rows[:9]); strings.Join(lines, "") != "000111111" {
		t.Errorf("a small table became %v", lines)
	}
}

func TestSampleRefusesALabelThatIsAnID(t *testing.T) {
	if _, _, err := contenders([]ticket{{Class: "a"}, {Class: "b"}, {Class: "c"}}, SampleOptions{Rows: 2, PerClass: 1}); err == nil {
		t.Error("three classes fit in two rows")
	}
}
