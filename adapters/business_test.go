package adapters

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/adapters/internal/frames"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/wording"
)

// ledger returns the text of a table with two classes, whose first columns a function makes of a row's x.
func ledger(seed uint64, shift float64, header string, cells func(i int, x float64) string) string {
	points, classes := fixture.Classes(seed, []int{40, 40}, 2, 4, shift, shift)
	text := header + ",y,label\n"
	for i, class := range classes {
		text += fmt.Sprintf("%s,%.2f,%c\n", cells(i, math.Round(100*points.At(i, 0))/100), points.At(i, 1), 'a'+class)
	}
	return text
}

func TestGotasFramesAreTakenAsTheyCome(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	fit := func(header, footer string, cells func(i int, x float64) string) (*OTARIAdapter, dataframe.DataFrame) {
		config := RecommendedConfig("label")
		config.NAValues = []string{"broken"}
		adapter := NewOTARIAdapter(config)
		source := dataframe.ReadCSV(strings.NewReader(ledger(1, 0, header, cells) + footer))
		return adapter, must(adapter.FitTransform(source, dataframe.ReadCSV(strings.NewReader(ledger(2, 3, header, cells)))))
	}
	gap := func(text string) func(int, float64) string {
		return func(i int, x float64) string { return map[bool]string{true: text, false: fmt.Sprint(x)}[i == 7] }
	}
	clean := gap("NaN")
	adapter, want := fit("x", "", clean)
	totals := dataframe.ReadCSV(strings.NewReader(ledger(1, 0, "x", gap("0"))))
	for name, c := range map[string]struct {
		header, footer string
		cells          func(int, float64) string
	}{
		"IDs of 20 digits": {"ref,x", "", func(i int, x float64) string { return fmt.Sprint(r.Uint64()|1<<63, "0,", clean(i, x)) }},
		"counted ones":     {"ref,x", "", func(i int, x float64) string { return fmt.Sprintf("1234567890123456%04d,%s", 99*i, clean(i, x)) }},
		"percentages":      {"x", "", func(i int, x float64) string { return strings.Replace(clean(i, x)+"%", "NaN%", "#N/A", 1) }},
		"a code":           {"x", "", gap("-9999")},
		"a word":           {"x", "", gap("broken")},
		"totals":           {"x", fmt.Sprintf("%.2f,%.2f,Total\n", totals.Col("x").Sum(), totals.Col("y").Sum()), clean},
	} {
		fitted, got := fit(c.header, c.footer, c.cells)
		if !slices.Equal(fitted.Features(), adapter.Features()) || !sameFeatures(got, want) {
			t.Errorf("%s: the features are %q, and mapped %v", name, fitted.Features(), got)
		}
	}
}

func TestAGridsIDIsNoFeature(t *testing.T) {
	grid := func(seed uint64, shift float64) *base.DenseInstances {
		text := ledger(seed, shift, "id,x", func(i int, x float64) string { return fmt.Sprintf("%d,%.2f", 1000*i+int(seed), x) })
		return must(base.ParseCSVToInstancesFromReader(strings.NewReader(text), true))
	}
	source, target := grid(1, 0), grid(2, 3)
	wrapped := NewClassifier(nearest(), target, Config{})
	fixture.Check(t, wrapped.Fit(source))
	if got := wrapped.Adapter().Features(); !slices.Equal(got, []string{"x", "y"}) {
		t.Errorf("the features are %q", got)
	}
	checkAccurate(t, "with an ID", wrapped.Predict, target)
}

func TestAnUpdateLearnsWhatIsWildAnew(t *testing.T) {
	frame := func(seed uint64, unit float64) dataframe.DataFrame {
		cells := func(_ int, x float64) string { return fmt.Sprint(unit*x, ",", x) }
		return dataframe.ReadCSV(strings.NewReader(ledger(seed, 0, "x,value", cells)))
	}
	config, batch := Config{Label: "value", Regression: true}, frame(3, 1000)
	old, fresh := NewOTARIAdapter(config), NewOTARIAdapter(config)
	fixture.Check(t, old.Fit(frame(1, 1), frame(2, 1)))
	fixture.Check(t, fresh.Fit(frame(1, 1), batch))
	got, want := must(must(old.Update(t.Context(), batch, Force)).Predict(t.Context(), batch)), must(fresh.Predict(t.Context(), batch))
	if !slices.Equal(got.Col("value").Float(), want.Col("value").Float()) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The reference tables have only measurements and categories.
func TestNoRealMeasurementIsTakenForAnID(t *testing.T) {
	fixture.Slow(t)
	for _, list := range []string{"tasks", "regression"} {
		path := fixture.Shared(t, "data/"+list+".csv")
		for _, task := range fixture.Records(t, path)[1:] {
			read := func(name string) dataframe.DataFrame {
				return must(files.ReadFile(filepath.Join(filepath.Dir(path), name), files.ReadOptions{}))
			}
			config := RecommendedConfig("label")
			config.Regression = list == "regression"
			source, target := read(task[1]), read(task[2])
			p, err := newPair(&frames.Fit{}, config, source, target)
			fixture.Check(t, err)
			if len(p.Features) != source.Ncol()-1 || p.source.Frame.Nrow() != source.Nrow() {
				t.Errorf("%s: left out %v", task[1:], wording.Terms{}.Word(p.LeftOut...))
			}
			for k, r := range p.Ranges {
				if slices.ContainsFunc(r.Found, r.IsCode) {
					t.Errorf("%s: %v in %q are taken for codes", task[1:], r.Found, p.Features[k])
				}
			}
		}
	}
}
