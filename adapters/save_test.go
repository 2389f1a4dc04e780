package adapters

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

func TestSaveAndLoad(t *testing.T) {
	source, target := twoFrames()
	config := Config{Label: "LABEL", Keep: []string{"note"}, Refine: true, Constraint: otari.Both, ClassShares: map[string]float64{"a": 1, "b": 2}}
	adapter, path := NewOTARIAdapter(config), filepath.Join(t.TempDir(), "model")
	fixture.Check(t, adapter.Fit(source, target))
	fixture.Check(t, adapter.SaveFile(path))
	loaded, err := LoadFile(path, transform.LoadOptions{})
	fixture.Check(t, err)
	want, _ := adapter.Transform(source)
	if got, err := loaded.Transform(source); err != nil || !reflect.DeepEqual(got, want) || !reflect.DeepEqual(loaded.Config(), config) || !slices.Equal(loaded.Classes(), []string{"a", "b"}) {
		t.Errorf("got %v with %+v", got, loaded.Config())
	}
}

// The golden files were saved by the release that introduced their format, together
// with what they then gave. They must never be written again.
func TestEveryReleasedFormatOpens(t *testing.T) {
	for name, classes := range map[string][]string{"v1-refined": {"a", "b"}, "v1-exact": {"a", "b"}, "v2-refined": {"a", "b", "c"}} {
		adapter, err := LoadFile(filepath.Join("testdata", name+".otari"), transform.LoadOptions{})
		fixture.Check(t, err)
		// Saving it again, in today's format, must lose nothing either.
		var file bytes.Buffer
		fixture.Check(t, adapter.Save(&file))
		adapter, err = Load(&file, transform.LoadOptions{})
		fixture.Check(t, err)
		rows := csv("x,y,label|0.5,1,a|4,4,|9,2,b")
		forward, _ := adapter.Transform(rows)
		inverse, _ := adapter.InverseTransform(csv("x,y,label|10.2,10,a|13,12,|16,15,b"))
		fixture.Check(t, forward.Err)
		fixture.Check(t, inverse.Err)
		for i, record := range fixture.Records(t, filepath.Join("testdata", name+".csv"))[1:] {
			for k, got := range []float64{forward.Elem(i, 0).Float(), forward.Elem(i, 1).Float(), inverse.Elem(i, 0).Float(), inverse.Elem(i, 1).Float()} {
				if !(math.Abs(got-fixture.Number(t, record[k])) < 1e-6) {
					t.Errorf("%s, row %d: got %g, want %s", name, i, got, record[k])
				}
			}
		}
		if report, err := adapter.Report(); err != nil || report.Refined != (name != "v1-exact") || !slices.Equal(adapter.Classes(), classes) || (report.UnmappedRows == 3) != (name == "v2-refined") {
			t.Errorf("%s: %+v, %v", name, report, err)
		}
	}
}

// Version 1 told apart two ways to write an accent, which are now one class.
func TestReleasedClassesStayApart(t *testing.T) {
	adapter, err := LoadFile(filepath.Join("testdata", "v1-accents.otari"), transform.LoadOptions{})
	fixture.Check(t, err)
	mapped, err := adapter.Transform(csv("x,label|3,caf\u00e9|3,cafe\u0301"))
	if fixture.Check(t, err); len(adapter.Classes()) != 2 || !(mapped.Elem(0, 0).Float() < 12) || !(mapped.Elem(1, 0).Float() > 15) {
		t.Errorf("got %v, with the classes %q", mapped, adapter.Classes())
	}
}

func TestASavedMixedModelOpens(t *testing.T) {
	adapter, err := LoadFile(filepath.Join("testdata", "v2-mixed.otari"), transform.LoadOptions{})
	fixture.Check(t, err)
	mapped, err := adapter.Transform(csv("x,color,y,label|NaN,red,1,a|6,?,?,b|5,green,3,b"))
	fixture.Check(t, err)
	for i, record := range fixture.Records(t, filepath.Join("testdata", "v2-mixed.csv"))[1:] {
		if mapped.Elem(i, 1).String() != record[1] || !(math.Abs(mapped.Elem(i, 0).Float()-fixture.Number(t, record[0])) < 1e-6) {
			t.Errorf("row %d: got %v, want %q", i, mapped, record)
		}
	}
	if report, _ := adapter.Report(); len(report.Filled) != 3 || !slices.Equal(report.Uncompared, []int{2}) || !slices.Equal(adapter.Levels("color"), []string{"blue", "pink", "red"}) {
		t.Errorf("got %+v", report)
	}
}

func TestClassesFromThePlan(t *testing.T) {
	source, target := twoFrames()
	adapter := NewOTARIAdapter(Config{Label: "label", Plain: true})
	fixture.Check(t, adapter.Fit(source, target))
	forward, err := adapter.Predict(t.Context(), target)
	fixture.Check(t, err)
	forward = forward.Drop([]string{"novelty", "unknown"})
	if !slices.Equal(forward.Names(), []string{"label", "label=a", "label=b"}) || !reflect.DeepEqual(forward.Col("label"), target.Col("label")) {
		t.Errorf("got %v", forward)
	}
}

func TestNamesAndLabelsForgiveCaseAndSpacing(t *testing.T) {
	source, _ := twoFrames()
	config := Config{Label: "label", SemiSupervised: true}
	want := adapt(t, config, source, csv("x,y,label|10,10,b|11,10,|15,15,a|16,14,"))
	if !sameFeatures(adapt(t, config, source, csv(" Y ,X,La bel|10,10,B|10,11,|15,15, a|14,16,")), want) || want.Col("x").Float()[0] < 13 {
		t.Errorf("the labels were not matched: %v", want)
	}
}

func TestWarningsAboutColumns(t *testing.T) {
	frame := csv("n,a,b|1,0.5,1000|2,0.1,9000|3,0.7,4000|4,0.2,2000|5,0.3,7000")
	for scale, want := range map[transform.Scale][]string{transform.NoScale: {`"b" has 100.0%`}, transform.Standardize: nil} {
		adapter := NewOTARIAdapter(Config{Scale: scale})
		fixture.Check(t, adapter.Fit(frame, frame.Mutate(series.New([]int{1, 1, 2, 2, 3}, series.Int, "n"))))
		if d, err := adapter.Diagnose(t.Context()); err != nil || !slices.EqualFunc(d.Warnings, want, strings.Contains) {
			t.Errorf("%v: got %q, %v", scale, d.Warnings, err)
		}
	}
}

func TestASavedLinearModelOpens(t *testing.T) {
	adapter, err := LoadFile(filepath.Join("testdata", "v2-linear.otari"), transform.LoadOptions{})
	fixture.Check(t, err)
	mapped, err := adapter.Transform(csv("x,y,site|0,1,a|6,4,b"))
	fixture.Check(t, err)
	for i, record := range fixture.Records(t, filepath.Join("testdata", "v2-linear.csv"))[1:] {
		if !(math.Hypot(mapped.Elem(i, 0).Float()-fixture.Number(t, record[0]), mapped.Elem(i, 1).Float()-fixture.Number(t, record[1])) < 1e-9) {
			t.Errorf("row %d: got %v, want %q", i, mapped, record)
		}
	}
	if r, _ := adapter.Report(); !r.Regression || r.RelaxCost != 50 || r.Domains[1].Name != "b" || !slices.Equal(r.Dropped[1].Rows, []int{0, 1, 2}) {
		t.Errorf("got %+v", r)
	}
}

// The quantile map, the correction and the classes of new rows are rebuilt from a file, so this also holds
// their code still. Beside each model is a table of rows, with what its release made of them.
func TestReleasedModelsKeepTheirMapsAndClasses(t *testing.T) {
	for _, name := range []string{
		"v3-refined", "v3-absent", "v3-plain", "v3-regression", "v4-mixed", "v4-labels", "v4-sampled", "v4-regression",
	} {
		released, err := LoadFile(filepath.Join("testdata", name+".otari"), transform.LoadOptions{})
		fixture.Check(t, err)
		var file bytes.Buffer
		fixture.Check(t, released.Save(&file))
		resaved, err := Load(&file, transform.LoadOptions{})
		fixture.Check(t, err)
		want := dataframe.LoadRecords(fixture.Records(t, filepath.Join("testdata", name+".csv")))
		rows := want.Select(want.Names()[:3])
		for _, adapter := range []*OTARIAdapter{released, resaved} {
			results := map[string]dataframe.DataFrame{}
			results["forward"], _ = adapter.Transform(rows)
			results["inverse"], _ = adapter.InverseTransform(rows)
			results["predict"], _ = adapter.Predict(t.Context(), rows)
			for _, column := range want.Names()[3:] {
				call, own, _ := strings.Cut(column, " ")
				fixture.Check(t, results[call].Err)
				if got := results[call].Col(own).Float(); !floats.EqualApprox(got, want.Col(column).Float(), 1e-6) {
					t.Errorf("%s, %s: got %v, want %v", name, column, got, want.Col(column))
				}
			}
		}
	}
}

// A release adds its files to the list. None may change afterward.
func TestReleasedFilesAreFrozen(t *testing.T) {
	list, err := os.ReadFile(filepath.Join("testdata", "SHA256SUMS"))
	fixture.Check(t, err)
	for line := range strings.Lines(string(list)) {
		want, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		content, err := os.ReadFile(filepath.Join("testdata", name))
		fixture.Check(t, err)
		if got := fmt.Sprintf("%x", sha256.Sum256(content)); got != want {
			t.Errorf("%s has been rewritten", name)
		}
	}
}
