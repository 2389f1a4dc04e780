package reservoir

import (
	"fmt"
	"slices"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/rows"
)

// sampleOf returns the numbers of the rows that stay, of so many that come in batches. Row 7001 has a rare label,
// 7002 a rare site and 7003 a remote value.
func sampleOf(t *testing.T, r *Reservoir, count, batch int) []int {
	t.Helper()
	for part := range slices.Chunk(rows.All(count), batch) {
		var (
			places        []Place
			labels, sites []string
			values        []float64
		)
		for _, n := range part {
			places = append(places, Place{Number: n})
			labels, sites = append(labels, fmt.Sprint(n == 7001)), append(sites, fmt.Sprint(n == 7002))
			values = append(values, map[bool]float64{false: float64(n % 10), true: 99}[n == 7003])
		}
		r.Add(dataframe.New(
			series.New(labels, series.String, "label"), series.New(sites, series.String, "site"),
			series.New(values, series.Float, "x"), series.New(part, series.Int, "n"),
		), places)
	}
	frame, places := r.Sample()
	var kept []int
	for i, place := range places {
		if got := frame.Elem(i, 3).String(); got != fmt.Sprint(place.Number) {
			t.Fatalf("row %s has the place of row %d", got, place.Number)
		}
		kept = append(kept, place.Number)
	}
	return kept
}

func TestShortTableStaysWhole(t *testing.T) {
	if kept := sampleOf(t, New(100, nil), 30, 7); !slices.Equal(kept, rows.All(30)) {
		t.Errorf("it kept %v, want all 30 rows in order", kept)
	}
}

func TestLongTableIsSampledThroughout(t *testing.T) {
	kept := sampleOf(t, New(400, nil), 10_000, 300)
	if len(kept) != 400 || !slices.IsSorted(kept) {
		t.Fatalf("it kept %v, want 400 rows in order", kept)
	}
	// By chance, the count has a standard deviation of 10.
	if early, _ := slices.BinarySearch(kept, 5000); early < 160 || early > 240 {
		t.Errorf("%d rows are from the first half, want about 200", early)
	}
	if whole := sampleOf(t, New(400, nil), 10_000, 10_000); !slices.Equal(kept, whole) {
		t.Error("the sample depends on the size of the batches")
	}
}

func TestFavoredRowsStay(t *testing.T) {
	favors := &Favors{Label: "label", Domain: "site", Classes: true, Numbers: map[int]bool{7004: true}}
	kept := sampleOf(t, New(6000, favors), 100_000, 3000)
	for n := 7001; n <= 7004; n++ {
		if !slices.Contains(kept, n) {
			t.Errorf("row %d is lost", n)
		}
	}
	if len(kept) > 6000+3*groupRows {
		t.Errorf("it kept %d rows, want about 6000", len(kept))
	}
}
