package reservoir

import (
	"slices"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/rows"
)

// sampleOf returns the numbers of the rows that stay, of so many that come in batches.
func sampleOf(t *testing.T, size, count, batch int) []int {
	t.Helper()
	r := New(size, []string{"n"})
	for part := range slices.Chunk(rows.All(count), batch) {
		r.Add(dataframe.New(series.New(part, series.Int, "other"), series.New(part, series.Int, "n")))
	}
	if names := r.Frame().Names(); !slices.Equal(names, []string{"n"}) {
		t.Fatalf("it has the columns %q, want only n", names)
	}
	kept, err := r.Frame().Col("n").Int()
	if err != nil {
		t.Fatal(err)
	}
	return kept
}

func TestShortTableStaysWhole(t *testing.T) {
	if kept := sampleOf(t, 100, 30, 7); !slices.Equal(kept, rows.All(30)) {
		t.Errorf("it kept %v, want all 30 rows in order", kept)
	}
}

func TestLongTableIsSampledThroughout(t *testing.T) {
	kept := sampleOf(t, 400, 10_000, 300)
	if len(kept) != 400 || !slices.IsSorted(kept) {
		t.Fatalf("it kept %v, want 400 rows in order", kept)
	}
	// By chance, the count has a standard deviation of 10.
	if early, _ := slices.BinarySearch(kept, 5000); early < 160 || early > 240 {
		t.Errorf("%d rows are from the first half, want about 200", early)
	}
	if whole := sampleOf(t, 400, 10_000, 10_000); !slices.Equal(kept, whole) {
		t.Error("the sample depends on the size of the batches")
	}
}
