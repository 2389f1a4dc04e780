package otaribeam

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

var config = adapters.Config{Label: "label", Features: []string{"x", "y"}}

// images returns what the library makes of the rows, in one call.
func images(t *testing.T, adapter *adapters.OTARIAdapter, rows []Row) (lines []string) {
	frame, err := adapter.Transform(toFrame(rows))
	fixture.Check(t, err)
	for i := range rows {
		lines = append(lines, strings.Join(cellsOf(frame, i), "|"))
	}
	return lines
}

func TestFitAndTransformAccountForEveryRow(t *testing.T) {
	source, target, folder := domain(1, 200, 0), domain(2, 150, 3), t.TempDir()
	good := slices.Clone(source[4:])
	source[0].Cells[1], source[1].Cells[2], source[2].Cells[1], source[3].Cells = "oops", "", "Inf", []string{"short"}
	model := filepath.Join(t.TempDir(), "model.otari")
	counters := run(t, func(s beam.Scope) {
		rows := beam.CreateList(s, source)
		fitted, unfitted := mustBoth(Fit(s, config, rows, beam.CreateList(s, target)))
		SaveModel(s, model, fitted)
		mapped, unmapped := Transform(s, fitted, beam.Reshuffle(s, rows))
		Write(s, "mapped", folder+"/mapped", true, mapped)
		WriteRejects(s, "unmapped", folder+"/unmapped", unmapped)
		WriteRejects(s, "unfitted", folder+"/unfitted", unfitted)
	})
	adapter := must(adapters.LoadFile(model, transform.LoadOptions{}))
	if got := written(t, folder+"/mapped"); !slices.Equal(got, images(t, adapter, good)) || !must(adapter.Report()).Refined {
		t.Errorf("the rows differ from the library's: %v", got)
	}
	for _, name := range []string{"unmapped", "unfitted"} {
		lines := written(t, filepath.Join(folder, name))
		for k, want := range []string{`memory|0|column "x": "oops" is not a number`, `memory|1|column "y": missing value`, `memory|2|column "x": +Inf`, "memory|3|1 cells for 4 columns|short"} {
			if len(lines) != 4 || !strings.HasPrefix(lines[k], want) {
				t.Fatalf("%s: %q lacks %s", name, lines, want)
			}
		}
	}
	for name, want := range map[string]int64{
		"fit in": 350, "fit out": 346, "fit rejected": 4, "transform in": 200, "transform out": 196, "transform rejected": 4, "transform models decoded": 1,
	} {
		if counters[name] != want {
			t.Errorf("%s = %d, want %d", name, counters[name], want)
		}
	}
}

func TestFitIgnoresOrderAndTargetLabels(t *testing.T) {
	fit := func(source, target []Row) []string {
		path := filepath.Join(t.TempDir(), "model.otari")
		run(t, func(s beam.Scope) {
			model, _ := mustBoth(Fit(s, adapters.Config{Label: "label", Refine: true}, beam.CreateList(s, source), beam.CreateList(s, target)))
			SaveModel(s, path, model)
		})
		return images(t, must(adapters.LoadFile(path, transform.LoadOptions{})), domain(3, 20, 0))
	}
	source, target := domain(1, 100, 0), domain(2, 100, 3)
	want := fit(source, target)
	slices.Reverse(source)
	for i, r := range target {
		target[i].Columns, target[i].Cells = r.Columns[:3], r.Cells[:3]
	}
	if got := fit(source, target); !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
	if _, _, err := Fit(beam.Scope{}, adapters.Config{Distance: func(_, _ []float64) float64 { return 0 }}, beam.PCollection{}, beam.PCollection{}); err == nil {
		t.Error("a Distance was dropped in silence")
	}
}

func TestReadAndWriteTwiceChangeNothing(t *testing.T) {
	in, out := t.TempDir(), t.TempDir()
	for name, text := range map[string]string{
		"a.csv": "\ufeffx;note\r\n1,5;\"two\nlines\"\r\nbad;=1+1\r\n2;1,50\r\n", "b.csv": "x,note\n", "c.csv": "", "d.csv": "Note,X\n007,3\nlonely\n",
	} {
		fixture.Check(t, os.WriteFile(filepath.Join(in, name), []byte(text), 0o600))
	}
	for range 2 {
		counters := run(t, func(s beam.Scope) {
			rows, rejects := mustBoth(Read(s, "in", in+"/*.csv", files.ReadOptions{Numeric: []string{"x"}}))
			Write(s, "out", out+"/rows", true, rows)
			WriteRejects(s, "rejects", out+"/rejects", rejects)
		})
		rows, rejects := written(t, out+"/rows"), written(t, out+"/rejects")
		if !slices.Equal(rows, []string{"1.5|two\nlines", "2|1,50", "007|3"}) || len(rejects) != 2 || !strings.HasSuffix(rejects[0], "|bad;=1+1") {
			t.Errorf("rows %q, rejects %q", rows, rejects)
		}
		if got := []int64{counters["read.in in"], counters["read.in out"], counters["read.in rejected"], counters["write.out out"]}; !slices.Equal(got, []int64{5, 3, 2, 3}) {
			t.Errorf("counters %v", counters)
		}
	}
}

// Prism does not retry, so this drives the bundles as a runner would.
func TestARetriedBundleChangesNothing(t *testing.T) {
	rows := domain(1, 90, 0)
	for i := range 30 { // An exact plan sends equal rows to different places.
		rows[i].Cells[1], rows[i].Cells[2] = "1", "1"
	}
	adapter, model := adapters.NewOTARIAdapter(adapters.Config{Features: config.Features, Regularizer: otari.None}), &bytes.Buffer{}
	fixture.Check(t, errors.Join(adapter.Fit(toFrame(rows), toFrame(domain(2, 90, 3))), adapter.Save(model)))
	fn := &mapFn{}
	bundle := func(ctx context.Context, rows []Row, finish bool) (out []Row, err error) {
		emit, reject := func(r Row) { out = append(out, r) }, func(r Reject) { t.Errorf("rejected %v", r) }
		fn.StartBundle(ctx, model.Bytes(), emit, reject)
		for _, r := range rows {
			err = errors.Join(err, fn.ProcessElement(ctx, r, model.Bytes(), emit, reject))
		}
		if finish {
			err = errors.Join(err, fn.FinishBundle(ctx, model.Bytes(), emit, reject))
		}
		return out, err
	}
	want := must(bundle(t.Context(), rows[:60], true))
	must(bundle(t.Context(), rows[:40], false))
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := bundle(canceled, rows[:40], true); !errors.Is(err, context.Canceled) {
		t.Errorf("a canceled bundle gave %v", err)
	}
	if got := slices.Concat(must(bundle(t.Context(), rows[:7], true)), must(bundle(t.Context(), rows[7:60], true))); len(got) != 60 || !reflect.DeepEqual(got, want) {
		t.Errorf("retried in two bundles: %v, want %v", got, want)
	}
}

func TestTheTargetsRowsFailTheForwardMap(t *testing.T) {
	frame := func(rows []Row) dataframe.DataFrame {
		records := [][]string{rows[0].Columns}
		for _, r := range rows {
			records = append(records, r.Cells)
		}
		return dataframe.LoadRecords(records)
	}
	target, adapter := domain(2, 50, 9), adapters.NewOTARIAdapter(config)
	fixture.Check(t, adapter.Fit(frame(domain(1, 50, 0)), frame(target)))
	err := (&mapFn{adapter: adapter}).mapRows(t.Context(), target, func(Row) { t.Fatal("a row was mapped") }, func(Reject) {})
	if err == nil || !strings.Contains(err.Error(), "--inverse") {
		t.Errorf("got %v", err)
	}
}
