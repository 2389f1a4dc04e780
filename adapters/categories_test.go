package adapters

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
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

func texts(name string, rows int, text func(i int) string) series.Series {
	cells := make([]string, rows)
	for i := range cells {
		cells[i] = text(i)
	}
	return series.New(cells, series.String, name)
}

// mixed returns three classes in turn. The amount is noise in large units, the color
// tells the class, and the flag and the code go by the color.
func mixed(seed uint64, rows int, shift float64) dataframe.DataFrame {
	amounts := fixture.Affine(fixture.Points(fixture.Gaussian, seed, rows, 1), 1000, 1000*shift)
	return dataframe.New(
		texts("color", rows, func(i int) string { return []string{"red", "green", "blue"}[i%3] }),
		series.New(amounts.RawMatrix().Data, series.Float, "amount"),
		series.New(texts("", rows, func(i int) string { return fmt.Sprint(i%3 == 0) }), series.Bool, "flag"),
		series.New(texts("", rows, func(i int) string { return []string{"3", "7", "6"}[i%3] }), series.Int, "code"),
		texts("id", rows, func(i int) string { return fmt.Sprint("p", i) }),
		texts("label", rows, func(i int) string { return []string{"a", "b", "c"}[i%3] }),
	)
}

var withCategories = Config{Label: "label", Plain: true, AutoCategorical: true, Categorical: []string{"code"}, Perplexity: 5}

func accuracy(t *testing.T, config Config, source, target dataframe.DataFrame) float64 {
	t.Helper()
	e, err := Evaluate(t.Context(), source, target, config, transform.Protocol{HoldoutEvery: 7})
	fixture.Check(t, err)
	return e.Adapted.Fitted.Mean
}

func sameCells(a, b dataframe.DataFrame) bool {
	return a.Err == nil && reflect.DeepEqual(a.Records(), b.Records())
}

func TestCategoriesKeepTheirTypes(t *testing.T) {
	source, target := mixed(1, 60, 0), mixed(2, 90, 20)
	for name, change := range map[string]func(*Config){
		"plain": func(*Config) {}, "refined": func(c *Config) { c.Plain = false },
		"quadratic": func(c *Config) { c.Regularizer, c.Constraint = otari.Quadratic, otari.Both },
		"exact":     func(c *Config) { c.Regularizer, c.Perplexity = otari.None, 0 },
		"scaled":    func(c *Config) { c.Scale, c.Metric = transform.Standardize, transform.Cosine },
		"searched":  func(c *Config) { c.Perplexity, c.AutoPerplexity = 0, true },
	} {
		config := withCategories
		change(&config)
		adapter, file := NewOTARIAdapter(config), &bytes.Buffer{}
		mapped, err := adapter.FitTransform(source, target)
		fixture.Check(t, errors.Join(err, adapter.Save(file)))
		loaded, err := Load(file, transform.LoadOptions{})
		fixture.Check(t, err)
		again, _ := loaded.Transform(source)
		back, _ := loaded.InverseTransform(target)
		if !reflect.DeepEqual(mapped.Drop("amount"), source.Drop("amount")) || !reflect.DeepEqual(again.Drop("amount"), source.Drop("amount")) || !reflect.DeepEqual(back.Drop("amount"), target.Drop("amount")) {
			t.Errorf("%s: got %v, then %v, and back %v", name, mapped, again, back)
		}
		if got := loaded.Features(); !slices.Equal(got, []string{"color", "amount", "flag", "code"}) || mapped.Col("amount").Mean() < 19500 {
			t.Errorf("%s: the features are %q, and the amount %g", name, got, mapped.Col("amount").Mean())
		}
	}
}

// The target has no red and the source no pink, so the columns must follow the mass.
func TestTheLevelWithMostMassAndItsShares(t *testing.T) {
	source := mixed(1, 60, 0)
	target := mixed(2, 90, 2).Mutate(texts("color", 90, func(i int) string { return []string{"pink", "GREEN", "blue", "blue"}[i%4] }))
	adapter := NewOTARIAdapter(withCategories)
	mapped, err := adapter.FitTransform(source, target)
	fixture.Check(t, err)
	shares, err := adapter.WithSpace(transform.ModelSpace).Transform(source)
	fixture.Check(t, err)
	want := "color=blue color=green color=pink color=red amount flag=false flag=true code=3 code=6 code=7 id label"
	if got := strings.Join(shares.Names(), " "); got != want {
		t.Fatalf("the columns are %s", got)
	}
	for i := range source.Nrow() {
		masses := map[string]float64{}
		for j, mass := range adapter.Plan().Row(nil, i) {
			masses[strings.ToLower(target.Elem(j, 0).String())] += 60 * mass
		}
		for k, level := range adapter.Levels("color") {
			if math.Abs(shares.Elem(i, k).Float()-masses[level]) > 1e-3 || masses[level] > masses[mapped.Elem(i, 0).String()] {
				t.Fatalf("row %d sends %v, but is %v, with %g of %s", i, masses, mapped.Elem(i, 0), shares.Elem(i, k).Float(), level)
			}
		}
	}
}

func TestNewLevels(t *testing.T) {
	fresh := mixed(3, 3, 0).Mutate(series.New([]string{"violet", "?", " Blue"}, series.String, "color"))
	for _, regularizer := range []otari.Regularizer{otari.Entropic, otari.None} {
		adapter := NewOTARIAdapter(Config{AutoCategorical: true, Categorical: []string{"code"}, Regularizer: regularizer, Keep: []string{"label"}})
		fixture.Check(t, adapter.Fit(mixed(1, 120, 0), mixed(2, 120, 0)))
		mapped, err := adapter.Transform(fresh)
		fixture.Check(t, err)
		asTarget, err := adapter.TransformTarget(fresh)
		fixture.Check(t, err)
		spread, err := adapter.WithSpace(transform.ModelSpace).TransformTarget(fresh)
		fixture.Check(t, err)
		got := slices.Concat(mapped.Col("color").Records(), asTarget.Col("color").Records())
		if !slices.Equal(got, []string{"red", "green", "blue", "violet", "?", "blue"}) || !slices.Equal(spread.Col("color=blue").Float(), []float64{0, 0, 1}) || spread.Col("color=red").Sum() != 0 {
			t.Errorf("%v: got %q and %v", regularizer, got, spread)
		}
	}
}

func TestRowsOfAnAbsentClassKeepTheirLevels(t *testing.T) {
	config := withCategories
	config.Plain, config.ClassShares = false, map[string]float64{"a": 0, "b": 1, "c": 1}
	source, target := mixed(1, 60, 0), mixed(2, 90, 2).Filter(dataframe.F{Colname: "label", Comparator: series.Neq, Comparando: "a"})
	if mapped := adapt(t, config, source, target); !reflect.DeepEqual(mapped.Drop("amount"), source.Drop("amount")) {
		t.Errorf("got %v", mapped)
	}
}

func TestCategoriesAlone(t *testing.T) {
	source, target := mixed(1, 60, 0).Drop("amount"), mixed(2, 90, 0).Drop("amount")
	for _, space := range []transform.Space{transform.DataSpace, transform.ModelSpace} {
		for _, refine := range []bool{false, true} {
			config := withCategories
			if config.Space, config.Plain = space, !refine; accuracy(t, config, source, target) != 100 {
				t.Errorf("%v, refined %v: the classes are mixed", space, refine)
			}
		}
	}
	if err := NewOTARIAdapter(Config{Label: "label", Plain: true}).Fit(source.Drop("code"), target); !errors.Is(err, ErrNoFeatures) || !strings.Contains(err.Error(), `only text in "color", "flag"; AutoCategorical`) {
		t.Errorf("got %v", err)
	}
}

func TestManyLevelsNeitherRuleNorFillMemory(t *testing.T) {
	const rows = 1500
	withNoise := func(seed uint64, levels int) dataframe.DataFrame {
		random := rand.New(rand.NewPCG(seed, 1))
		return mixed(seed, rows, float64(seed)).Select([]string{"color", "amount", "label"}).
			Mutate(texts("town", rows, func(int) string { return fmt.Sprint("t", random.IntN(levels)) }))
	}
	var allocated []uint64
	for _, levels := range []int{64, 1000} {
		config, before, after := Config{Label: "label", Plain: true, Categorical: []string{"color", "town"}, Space: transform.ModelSpace}, runtime.MemStats{}, runtime.MemStats{}
		runtime.ReadMemStats(&before)
		mapped := adapt(t, config, withNoise(1, levels), withNoise(2, levels))
		runtime.ReadMemStats(&after)
		allocated = append(allocated, after.TotalAlloc-before.TotalAlloc)
		if got := accuracy(t, config, withNoise(1, levels), withNoise(2, levels)); got < 99 || mapped.Ncol() != 5+64 {
			t.Errorf("%d levels: accuracy %.1f, with %d columns", levels, got, mapped.Ncol())
		}
	}
	if allocated[1] > allocated[0]*5/4 {
		t.Errorf("allocated %v bytes", allocated)
	}
}

func TestWhichColumnsAreCategories(t *testing.T) {
	const rows = 120
	frame := mixed(1, rows, 0).Select([]string{"amount", "id"})
	for name, text := range map[string]func(i int) string{
		"zip":         func(i int) string { return fmt.Sprintf("%05d", i%20) },
		"answer":      func(i int) string { return []string{"None", "Some"}[i%2] },
		"customer_id": func(i int) string { return fmt.Sprint("c", i%30) },
		"day":         func(i int) string { return fmt.Sprintf("2024-01-%02d", 1+i%5) },
		"remark":      func(i int) string { return fmt.Sprint("the caller asked about order number ", min(i, 40)) },
		"blank":       func(int) string { return "" },
	} {
		frame = frame.Mutate(texts(name, rows, text))
	}
	source := frame.Mutate(texts("site", rows, func(int) string { return "lab" }))
	plain, auto := NewOTARIAdapter(Config{}), NewOTARIAdapter(Config{AutoCategorical: true})
	fixture.Check(t, errors.Join(plain.Fit(source, frame), auto.Fit(source, frame)))
	if got := slices.Sorted(slices.Values(auto.Features())); !slices.Equal(got, []string{"amount", "answer", "zip"}) {
		t.Errorf("the features are %q", got)
	}
	report, _ := plain.Report()
	want := []transform.Finding{
		{Kind: "date", Columns: []string{"day"}},
		{Kind: "personal", Columns: []string{"customer_id"}},
		{Kind: "no_measurement", Columns: []string{"blank", "id", "remark"}},
		{Kind: "not_in_target", Columns: []string{"site"}},
		{Kind: "text", Columns: []string{"answer", "zip"}},
	}
	same := func(a, b transform.Finding) bool {
		return a.Kind == b.Kind && slices.Equal(slices.Sorted(slices.Values(a.Columns)), b.Columns)
	}
	if !slices.EqualFunc(report.LeftOut, want, same) {
		t.Errorf("left out %#v, want %#v", report.LeftOut, want)
	}
}

func TestFaultsOfCategories(t *testing.T) {
	source := mixed(1, 30, 0)
	gap := source.Mutate(texts("color", 30, func(i int) string { return []string{"red", "red", "?"}[i%3] }))
	for want, c := range map[string]struct {
		config Config
		target dataframe.DataFrame
	}{
		`target, column "color", row 3 (index 2): missing value "?"`: {Config{AutoCategorical: true}, gap},
		`target, column "color": no such column`:                     {Config{Categorical: []string{"color"}}, source.Drop("color")},
		`source, column "colour": no such column; did you mean`:      {Config{Categorical: []string{"colour"}}, source},
		`source, column "id": 30 values in 30 rows look like IDs`:    {Config{Categorical: []string{"id"}}, source},
		`the category "label" has another role`:                      {Config{Label: "label", Categorical: []string{"label"}}, source},
	} {
		if err := NewOTARIAdapter(c.config).Fit(source, c.target); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	clash := source.Rename("color=red", "id")
	if _, err := NewOTARIAdapter(Config{AutoCategorical: true, Space: transform.ModelSpace}).FitTransform(clash, clash); !errors.Is(err, ErrAmbiguous) {
		t.Errorf("two columns of one name gave %v", err)
	}
}

func warnings(t *testing.T, config Config, source, target dataframe.DataFrame) string {
	t.Helper()
	adapter := NewOTARIAdapter(config)
	fixture.Check(t, adapter.Fit(source, target))
	d, err := adapter.Diagnose(t.Context())
	fixture.Check(t, err)
	return strings.Join(d.Warnings, "\n")
}

func TestAMissingCategoryIsALevel(t *testing.T) {
	colors := func(rows int, gap string) series.Series {
		return texts("color", rows, func(i int) string { return []string{"red", gap, "blue"}[i%3] })
	}
	source, target := mixed(1, 60, 0).Mutate(colors(60, "?")), mixed(2, 90, 2).Mutate(colors(90, ""))
	adapter := NewOTARIAdapter(Config{Features: []string{"amount"}, Categorical: []string{"color"}, Impute: true, Perplexity: 5})
	mapped, err := adapter.FitTransform(source, target)
	fixture.Check(t, err)
	report, _ := adapter.Report()
	if !sameCells(mapped.Select("color"), source.Select("color")) || !reflect.DeepEqual(report.Filled, []transform.Filled{{Feature: 1, Column: "color", Source: 20, Target: 30}}) {
		t.Errorf("got %v, with %+v", mapped, report.Filled)
	}
}

// The column would tell the classes apart, and rule the cost, if only it were there.
func TestAMostlyMissingColumnIsNoShift(t *testing.T) {
	extra := func(rows, known int, format string) series.Series {
		return texts("extra", rows, func(i int) string {
			if i >= known {
				return "?"
			}
			return fmt.Sprintf(format, 500+100*(i%3))
		})
	}
	source, target := mixed(1, 60, 0), mixed(2, 90, 2)
	for auto, formats := range map[bool][]string{false: {" %d"}, true: {" %d", "level %d"}} {
		config := Config{Label: "label", Plain: true, Impute: true, AutoCategorical: auto}
		want := adapt(t, config, source, target).Col("amount").Float()
		for _, known := range [][2]int{{60, 0}, {60, 9}, {0, 90}, {6, 90}, {18, 27}} {
			for _, format := range formats {
				x, y := source.Mutate(extra(60, known[0], format)), target.Mutate(extra(90, known[1], format))
				mapped := adapt(t, config, x, y)
				if !floats.EqualApprox(mapped.Col("amount").Float(), want, 1e-6) || format == " %d" && math.Abs(mapped.Col("extra").Mean()-600) > 0.1 {
					t.Errorf("%v known, %q: got %v", known, format, mapped)
				}
				if got := warnings(t, config, x, y); !strings.Contains(got, fmt.Sprintf(`not compared by "extra", since it is missing in %d of`, 60-known[0])) {
					t.Errorf("%v known, %q: the warnings are %q", known, format, got)
				}
			}
		}
	}
}

func TestLevelsThatTheTablesDoNotShare(t *testing.T) {
	source, target := mixed(1, 60, 0), mixed(2, 90, 2).Mutate(texts("color", 90, func(i int) string { return "RGB"[i%3 : i%3+1] }))
	if got := warnings(t, withCategories, source, target); !strings.Contains(got, `not compared by "color", since the tables share hardly any`) {
		t.Errorf("the warnings are %q", got)
	}
	if got := adapt(t, withCategories, source, target).Col("color").Records()[:3]; !slices.Equal(got, []string{"R", "G", "B"}) {
		t.Errorf("the colors are %q", got)
	}
}

// gota calls the index of pandas or R by the first free name among X0, X1, ….
func TestAnIndexUnderGotasName(t *testing.T) {
	read := func(header string, seed uint64, first func(i int) string, class func(i int) int, offset float64) dataframe.DataFrame {
		points, text := fixture.Points(fixture.Gaussian, seed, 80, 2), header
		for i := range 80 {
			points.RawRowView(i)[class(i)] += 6
			text += fmt.Sprintf("|%s,%f,%f,c%d", first(i), points.At(i, 0)+offset, points.At(i, 1)+offset, class(i))
		}
		return csv(text)
	}
	shuffled := rand.New(rand.NewPCG(1, 1)).Perm(110)
	for name, c := range map[string]struct {
		header   string
		first    func(i int) string
		features int
	}{
		"pandas":       {",u,v,label", func(i int) string { return fmt.Sprint(i) }, 2},
		"R":            {`"","X0","X1","label"`, func(i int) string { return fmt.Sprintf(`"%d"`, i+1) }, 2},
		"split":        {",u,v,label", func(i int) string { return fmt.Sprint(shuffled[i]) }, 2},
		"measurements": {"X0,u,v,label", func(i int) string { return fmt.Sprint(float64(shuffled[i]) / 50) }, 3},
		"counts":       {"X0,u,v,label", func(i int) string { return fmt.Sprint(shuffled[i] % 3) }, 3},
	} {
		source, target := read(c.header, 1, c.first, func(i int) int { return i / 40 }, 0), read(c.header, 2, c.first, func(i int) int { return i % 2 }, 2)
		config := Config{Label: "label", Plain: true, Perplexity: 10}
		adapter := NewOTARIAdapter(config)
		mapped, err := adapter.FitTransform(source, target)
		fixture.Check(t, err)
		if got := accuracy(t, config, source, target); len(adapter.Features()) != c.features || got < 98 || sameCells(mapped.Select(0), source.Select(0)) != (c.features == 2) {
			t.Errorf("%s: accuracy %.1f with the features %q", name, got, adapter.Features())
		}
	}
}
