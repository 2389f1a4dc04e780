package adapters

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// blobFrame draws classes as fixture.Classes does, with whole numbers for labels.
func blobFrame(seed uint64, sizes []int, offsets ...float64) dataframe.DataFrame {
	points, classes := fixture.Classes(seed, sizes, 4, 8, offsets...)
	return dataframe.LoadMatrix(points).Mutate(series.New(classes, series.Int, "kind"))
}

func TestALabelMeansRefinement(t *testing.T) {
	source, target := blobFrame(1, []int{100, 100}), blobFrame(2, []int{190, 10}, 0.5)
	if got := accuracy(t, Config{Label: "kind"}, source, target); got < 97 {
		t.Errorf("1-NN scores %.1f, want 97", got)
	}
	plain, unlabeled := adapt(t, Config{Label: "kind", Plain: true}, source, target), adapt(t, Config{Keep: []string{"kind"}}, source, target)
	if !sameCells(plain, unlabeled) || sameCells(plain, source) {
		t.Error("Plain is not the fit without a label")
	}
	if err := NewOTARIAdapter(Config{Label: "kind", Plain: true, Refine: true}).Fit(source, target); !errors.Is(err, otari.ErrSettings) {
		t.Errorf("Plain and Refine gave %v", err)
	}
}

func TestAnUnnamedLabelThatTheTargetLacksNamesLabel(t *testing.T) {
	source := blobFrame(1, []int{20, 20})
	err := NewOTARIAdapter(Config{}).Fit(source, source.Drop("kind"))
	if !errors.Is(err, ErrNoColumn) || !strings.Contains(fmt.Sprint(err), "name it in Label") {
		t.Errorf("got %v", err)
	}
}

func TestTransformNamesTheCallForTheTargetsRows(t *testing.T) {
	source, target := blobFrame(1, []int{50, 50}), blobFrame(2, []int{50, 50}, 9, 0)
	adapter := NewOTARIAdapter(Config{Label: "kind"})
	fixture.Check(t, adapter.Fit(source, target))
	if _, err := adapter.Transform(target); !errors.Is(err, transform.ErrTargetRows) || !strings.Contains(fmt.Sprint(err), "InverseTransform") {
		t.Errorf("got %v", err)
	}
}

func TestAnOldPlainModelStaysPlainWhenUpdated(t *testing.T) {
	for name, want := range map[string]bool{"v3-plain": false, "v3-absent": true} {
		adapter, err := LoadFile("testdata/"+name+".otari", transform.LoadOptions{})
		fixture.Check(t, err)
		updated, err := adapter.Update(t.Context(), dataframe.LoadRecords(fixture.Records(t, "testdata/"+name+".csv")), Force)
		fixture.Check(t, err)
		if report, _ := updated.Report(); report.Refined != want {
			t.Errorf("%s: refined is %t", name, report.Refined)
		}
	}
}
