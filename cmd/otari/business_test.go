package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
)

// records is a table as it is written, with its header first.
type records [][]string

func (b table) records() (r records) {
	r = records{nil}
	for k := range b.points.RawMatrix().Cols {
		r[0] = append(r[0], fmt.Sprint("x", k))
	}
	r[0] = append(r[0], "label")
	for i, class := range b.classes {
		var row []string
		for _, value := range b.points.RawRowView(i) {
			row = append(row, fmt.Sprintf("%.4f", value))
		}
		r = append(r, append(row, class))
	}
	return r
}

// trio returns three classes, and the same with an offset. The source is sorted by class.
func trio() (source, target records) {
	source = blobs(1, []int{100, 100, 100}, 3).records()
	slices.SortStableFunc(source[1:], func(a, b []string) int { return strings.Compare(a[4], b[4]) })
	return source, blobs(2, []int{100, 100, 100}, 3, 1, 1, 1, 1).records()
}

func shared(t *testing.T, name string, count int) records {
	all := fixture.Records(t, fixture.Shared(t, "data/"+name+".csv.gz"))
	return all[:min(count+1, len(all))]
}

func (r records) column(name string) (cells []string) {
	for _, row := range r[1:] {
		cells = append(cells, row[slices.Index(r[0], name)])
	}
	return cells
}

// with returns a copy in which a column, old or new, has other cells.
func (r records) with(name string, cell func(i int, old string) string) (changed records) {
	k := slices.Index(r[0], name)
	for i, row := range r {
		row = slices.Clone(row)
		switch {
		case i == 0 && k < 0:
			row = append(row, name)
		case i > 0 && k < 0:
			row = append(row, cell(i-1, ""))
		case i > 0:
			row[k] = cell(i-1, row[k])
		}
		changed = append(changed, row)
	}
	return changed
}

func (r records) renamed(names ...string) records {
	return append(records{append(names, r[0][len(names):]...)}, r[1:]...)
}

func (r records) write(t *testing.T, path string) {
	var text strings.Builder
	fixture.Check(t, csv.NewWriter(&text).WriteAll(r))
	put(t, path, text.String())
}

func always(text string) func(int, string) string { return func(int, string) string { return text } }

// every puts a text into one cell of so many.
func every(count int, text string) func(int, string) string {
	return func(i int, old string) string { return map[bool]string{true: text, false: old}[i%count == count/2] }
}

const (
	fitBare   = "fit --source s.csv --target t.csv --label label --model m "
	adaptAuto = "adapt --source s.csv --target t.csv --label label --auto --out o.csv "
)

func writeRecords(t *testing.T, source, target records) {
	t.Chdir(t.TempDir())
	source.write(t, "s.csv")
	target.write(t, "t.csv")
}

// foretell fits and predicts the target in a new folder. The fit must say the given texts.
func foretell(t *testing.T, source, target records, flags string, texts ...string) records {
	t.Helper()
	writeRecords(t, source, target)
	expect(t, fitPair+flags, 0, texts...)
	expect(t, "predict --model m --in t.csv --out p.csv", 0)
	return fixture.Records(t, "p.csv")
}

// samePredictions compares the columns that a clean table's predictions have.
func samePredictions(t *testing.T, what string, got, want records) {
	t.Helper()
	for _, name := range want[0] {
		if !slices.Equal(got.column(name), want.column(name)) {
			t.Errorf("%s: %q is not as for the clean tables: %q, want %q",
				what, name, got.column(name)[:5], want.column(name)[:5])
			return
		}
	}
}

// right returns the percentage of a table's labels that were predicted.
func (r records) right(predicted records) float64 {
	return table{classes: r.column("label")}.recall(predicted.column("label"), "")
}

func (r records) numbers(t *testing.T, name string) (values []float64) {
	for _, text := range r.column(name) {
		values = append(values, fixture.Number(t, text))
	}
	return values
}

func (r records) rmse(t *testing.T, predicted records) (rmse float64) {
	got := predicted.numbers(t, "label")
	for i, value := range r.numbers(t, "label") {
		rmse = math.Hypot(rmse, (got[i]-value)/math.Sqrt(float64(len(got))))
	}
	return rmse
}

// bookkeeping makes the cell of row i among those of all tables, in forms that are no measurement.
func bookkeeping(r *rand.Rand) map[string]func(i int) string {
	start := time.Date(2005+r.IntN(20), time.Month(1+r.IntN(12)), 1, 0, 0, 0, 0, time.UTC)
	hours, first := 1+r.IntN(40), r.IntN(100_000)
	moment := func(i int) time.Time { return start.Add(time.Duration(i*hours*3600+r.IntN(3000)) * time.Second) }
	layout := func(form string) func(int) string { return func(i int) string { return moment(i).Format(form) } }
	names := strings.Fields("Ann Bo Cy Di Ed Flo Gus Hal Ida Jo Kit Lu Max Nan Oz Pat Ray Sue Ty Val")
	return map[string]func(int) string{
		"counter":          func(i int) string { return fmt.Sprint(i + 1) },
		"stepped counter":  func(i int) string { return fmt.Sprint(first + 7*i) },
		"gappy counter":    func(i int) string { return fmt.Sprint(first + 40*i + r.IntN(40)) },
		"three rows each":  func(i int) string { return fmt.Sprint(first + i/3) },
		"counter as float": func(i int) string { return fmt.Sprint(i, ".0") },
		"zero padded":      func(i int) string { return fmt.Sprintf("%03d", i) },
		"random ID":        func(int) string { return fmt.Sprint(100_000 + r.IntN(900_000)) },
		"hash":             func(int) string { return fmt.Sprint(r.Int32() - 1<<30) },
		"telephone":        func(int) string { return fmt.Sprintf("%d555%04d", []int{212, 415, 617}[r.IntN(3)], r.IntN(1e4)) },
		"long ID":          func(int) string { return fmt.Sprint(r.Uint64() | 1<<63) },
		"day":              layout("20060102"),
		"second":           layout("20060102150405"),
		"short day":        layout("060102"),
		"day first":        layout("02012006"),
		"ISO day":          layout(time.DateOnly),
		"written day":      layout("Jan 2, 2006"),
		"written month":    layout("2006-01"),
		"seconds":          func(i int) string { return fmt.Sprint(moment(i).Unix()) },
		"milliseconds":     func(i int) string { return fmt.Sprint(moment(i).UnixMilli()) },
		"split seconds":    func(i int) string { return fmt.Sprintf("%.3f", float64(moment(i).Unix())+r.Float64()) },
		"serial day":       func(i int) string { return fmt.Sprint(25569 + moment(i).Unix()/86400) },
		"serial moment":    func(i int) string { return fmt.Sprintf("%.5f", 25569+float64(moment(i).Unix())/86400) },
		"day with gaps":    func(i int) string { return every(9, "")(i, moment(i).Format("20060102")) },
		"email":            func(i int) string { return fmt.Sprintf("p%d@example.org", i/3) },
		"person":           func(int) string { return names[r.IntN(20)] + " " + names[r.IntN(2)] + "son" },
		"code":             func(i int) string { return fmt.Sprintf("K-%d", i/2) },
		"remark":           func(i int) string { return every(4, fmt.Sprint("call back ", i))(i, "none") },
	}
}

// The column's name gives nothing away, and the source's order follows its labels.
func TestAnIDOrADateOrTextChangesNoPrediction(t *testing.T) {
	fixture.Slow(t)
	for seed := range uint64(6) {
		r := rand.New(rand.NewPCG(seed, 41))
		size, flags := func() int { return 25 + r.IntN(50) }, ""
		source := blobs(seed, []int{size(), size(), size()}, 1+3*r.Float64()).records()
		target := blobs(seed+100, []int{size(), size(), size()}, 3, 2*r.Float64(), r.Float64()).records()
		slices.SortStableFunc(source[1:], func(a, b []string) int { return strings.Compare(a[4], b[4]) })
		if seed%3 == 2 {
			x0 := source.column("x0")
			source, flags = source.with("label", func(i int, _ string) string { return x0[i] }), "--regression"
		}
		want, forms := foretell(t, source, target, flags), bookkeeping(r)
		for _, form := range slices.Sorted(maps.Keys(forms)) {
			x := source.with("c", func(i int, _ string) string { return forms[form](i) })
			y := target.with("c", func(i int, _ string) string { return forms[form](i + len(source)) })
			got := foretell(t, x, y, flags, `left out "c"`)
			samePredictions(t, fmt.Sprintf("%s, seed %d", form, seed), got, want)
			if !slices.Equal(got.column("c"), y.column("c")) {
				t.Errorf("%s, seed %d: predict has changed the column", form, seed)
			}
		}
	}
}

func TestAnIDPassesThroughEveryCommand(t *testing.T) {
	counter := func(first int) func(int, string) string {
		return func(i int, _ string) string { return fmt.Sprint(first + i) }
	}
	source, target := trio()
	later := blobs(3, []int{100, 100, 100}, 3, 1, 1, 1, 1).records().with("id", counter(601))
	source, target = source.with("id", counter(1)), target.with("id", counter(301))
	writeRecords(t, source, target)
	later.write(t, "l.csv")
	expect(t, fitPair+"--html p.html", 0, `left out "id": looks like IDs`)
	if page := content(t, "p.html"); !strings.Contains(page, "id&#34;: looks like IDs") {
		t.Errorf("the page does not say why the ID is left out")
	}
	expect(t, "check --model m --in l.csv", 0)
	expect(t, "update --model m --target l.csv --model-out n", 0)
	for command, like := range map[string]records{
		adaptAuto: source, "adapt --source s.csv --target t.csv --keep label --out o.csv": source,
		"transform --model m --in s.csv --out o.csv": source, "transform --model n --inverse --in l.csv --out o.csv": later,
		"predict --model m --in l.csv --out o.csv": later, fitPair + "--target-classes o.csv": target,
	} {
		if expect(t, command, 0); !slices.Equal(column(t, "o.csv", "id"), like.column("id")) {
			t.Errorf("%s has changed the IDs", command)
		}
	}
	expect(t, fitPair+"--features x0,id", 0, `features: "x0", "id"`)
}

func TestAMeasurementIsNoIDAndNoGap(t *testing.T) {
	fixture.Slow(t)
	r := rand.New(rand.NewPCG(1, 2))
	for form, cell := range map[string]func(x float64) any{
		"whole and all different": func(x float64) any { return int(5e5 + 9e4*x) },
		"as large as seconds":     func(x float64) any { return int(1.5e9 + 1e7*x) },
		"as large as days":        func(x float64) any { return int(45_000 + 300*x) },
		"like years":              func(x float64) any { return int(2015 + 2*x) },
		"even":                    func(x float64) any { return 20_000 + 50_000*int(min(max(x/1.5, 0), 1)) + r.IntN(50_000) },
		"sign":                    func(x float64) any { return int(math.Copysign(1, x-1.5)) },
		"from −1":                 func(x float64) any { return int(max(math.Round(x), -1)) },
		"in hundreds":             func(x float64) any { return 100 * int(max(math.Round(x), -1)) },
		"up to 99":                func(x float64) any { return int(min(60+10*x, 99)) },
	} {
		source, target := trio()
		change := func(_ int, old string) string { return fmt.Sprint(cell(fixture.Number(t, old))) }
		slices.SortFunc(source[1:], func(a, b []string) int { return cmp.Compare(fixture.Number(t, a[0]), fixture.Number(t, b[0])) })
		if form == "even" || form == "as large as seconds" || form == "as large as days" || form == "like years" {
			source, _ = trio() // In their order, nothing would tell these from a clock or a counter.
		}
		writeRecords(t, source.with("x0", change), target.with("x0", change))
		if said := expect(t, fitPair, 0); strings.Contains(said, "left out") {
			t.Errorf("%s: %s", form, said)
		}
	}
}

func TestSecondsChangeNoRegression(t *testing.T) {
	fixture.Slow(t)
	source, target := shared(t, "abalone/male", 400), shared(t, "abalone/female", 400)
	seconds := func(first int) func(int, string) string {
		return func(i int, _ string) string { return fmt.Sprint(first + 977*i) }
	}
	want := foretell(t, source, target, "--regression")
	got := foretell(t, source.with("t", seconds(1.6e9)), target.with("t", seconds(1.7e9)), "--regression")
	samePredictions(t, "seconds", got, want)
}

func TestAConstantWasNotMeasured(t *testing.T) {
	fixture.Slow(t)
	source, target := trio()
	clean, classes := target.right(foretell(t, source, target, "")), source.column("label")
	for constant, format := range map[string]string{"0": "%d", "-1": "%d", "level 0": "level %d"} {
		leak := source.with("c", func(i int, _ string) string { return fmt.Sprintf(format, classes[i][0]-'a') })
		got := foretell(t, leak, target.with("c", always(constant)), "", `"c": constant in the target`)
		if _, baseline := verdictOf(t); target.right(got) < clean-1 || baseline["accuracy"].(float64) > clean+3 {
			t.Errorf("%s: %.1f%% are right, and %.1f%% without it; %v", constant, target.right(got), clean, baseline)
		}
		expect(t, adaptAuto, 0)
		if got := slices.Compact(column(t, "o.csv", "c")); !slices.Equal(got, []string{constant}) {
			t.Errorf("a model could learn from the output's %q", got)
		}
	}
	noise := func(i int, _ string) string { return fmt.Sprint(50 + math.Sin(float64(i))) }
	got := foretell(t, source.with("c", always("0")), target.with("c", noise), "", `"c": constant in the source`)
	if target.right(got) < clean-1 {
		t.Errorf("%.1f%% are right, and %.1f%% without it", target.right(got), clean)
	}
}

func TestZerosForCholesterolAreEmptyCells(t *testing.T) {
	fixture.Slow(t)
	source, target := shared(t, "mixed/heart/cleveland", 400), shared(t, "mixed/heart/switzerland", 400)
	want := foretell(t, source, target.with("chol", always("")), "")
	if got := foretell(t, source, target, ""); !slices.Equal(got.column("label"), want.column("label")) {
		t.Errorf("%.1f%% are right, and %.1f%% with empty cells", target.right(got), target.right(want))
	}
}

func TestCodesAndErrorsAreGaps(t *testing.T) {
	fixture.Slow(t)
	source, target := trio()
	with := func(r records, text string) records {
		return r.with("x0", every(50, text)).with("x1", every(49, text)).with("x2", every(10, text))
	}
	want := foretell(t, with(source, ""), with(target, ""), "")
	for text, note := range map[string]string{
		"-9999": `left out -9999 in "x0", "x1", "x2"`, "999": "left out 999", "-999.0": "left out -999", "-99.9": "-99.9",
		"32767": "32767", "#N/A": "", "#DIV/0!": "", "#WERT!": "", "< LOD": "", "n.d.": "", "-": "", ".": "",
	} {
		samePredictions(t, text, foretell(t, with(source, text), with(target, text), "", note), want)
	}
	for _, text := range []string{"2.5", "broken"} {
		samePredictions(t, text, foretell(t, with(source, text), with(target, text), "--na-values other,"+text), want)
	}

	foretell(t, source, target, "")
	for path, text := range map[string]string{"a.csv": "", "b.csv": "-9999"} {
		with(target, text).write(t, path)
		expect(t, "predict --model m --in "+path+" --out p"+path, 0)
	}
	samePredictions(t, "a code that is new", fixture.Records(t, "pb.csv"), fixture.Records(t, "pa.csv"))

	writeRecords(t, with(source, "-9999"), with(target, "-9999"))
	expect(t, fitBare, 0, "left out -9999")
	if got := target.right(predictedRecords(t)); got < target.right(want)-1 {
		t.Errorf("without --auto, %.1f%% are right, want %.1f%%", got, target.right(want))
	}
	expect(t, fitBare+"--missing drop", 0, "t.csv: rows dropped for missing values: 3")
}

func predictedRecords(t *testing.T) records {
	expect(t, "predict --model m --in t.csv --out p.csv", 0)
	return fixture.Records(t, "p.csv")
}

func TestOneWildCellChangesLittle(t *testing.T) {
	fixture.Slow(t)
	source, target := trio()
	want := foretell(t, source, target, "")
	expect(t, adaptAuto, 0)
	mapped := records(fixture.Records(t, "o.csv")).numbers(t, "x1")
	for _, text := range []string{"1e6", "-300", "1e15"} {
		wild := every(300, text)
		for _, pair := range [][2]records{{source.with("x1", wild), target}, {source, target.with("x1", wild)}} {
			if same := want.right(foretell(t, pair[0], pair[1], "")); same < 98 {
				t.Errorf("%s: only %.1f%% of the classes stay", text, same)
			}
			expect(t, adaptAuto, 0)
			got := records(fixture.Records(t, "o.csv")).numbers(t, "x1")
			if got[150] = 0; slices.Max(got) > slices.Max(mapped)+1 || slices.Min(got) < slices.Min(mapped)-1 {
				t.Errorf("%s: other rows are mapped from %g to %g", text, slices.Min(got), slices.Max(got))
			}
		}
	}
}

func TestOneWildCellChangesNoRegression(t *testing.T) {
	fixture.Slow(t)
	source, target := shared(t, "abalone/male", 400), shared(t, "abalone/female", 400)
	clean, name := target.rmse(t, foretell(t, source, target, "--regression")), source[0][1]
	for _, text := range []string{"-9999", "1e6", "45", "4.5"} {
		wild := every(400, text)
		for side, pair := range [][2]records{
			{source.with(name, wild), target}, {source, target.with(name, wild)}, {source.with("label", every(400, fmt.Sprint(100*fixture.Number(t, text)))), target},
		} {
			if got := target.rmse(t, foretell(t, pair[0], pair[1], "--regression")); got > 1.03*clean {
				t.Errorf("%s in place %d: the RMSE is %.3f, and %.3f without it", text, side, got, clean)
			}
		}
	}
	foretell(t, source, target, "--regression")
	target.with(name, every(400, "1e6")).write(t, "t.csv")
	if got := target.rmse(t, predictedRecords(t)); got > 1.03*clean {
		t.Errorf("in a later batch: the RMSE is %.3f, and %.3f without it", got, clean)
	}
}

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	fixture.Slow(t)
	source, target := trio()
	written := func(format func(whole, cents int) string) (x, y records) {
		cell := func(_ int, old string) string {
			cents := int(700_000 + 100_000*fixture.Number(t, old))
			return format(cents/100, cents%100)
		}
		return source.with("x0", cell), target.with("x0", cell)
	}
	x, y := written(func(whole, cents int) string { return fmt.Sprintf("%d.%02d", whole, cents) })
	want := foretell(t, x, y, "")
	for _, form := range []string{"%d%03d.%02d%%", "$%d,%03d.%02d", "%d,%03d.%02d €", "USD %d %03d.%02d", "%d'%03d.%02d"} {
		x, y := written(func(whole, cents int) string { return fmt.Sprintf(form, whole/1000, whole%1000, cents) })
		samePredictions(t, form, foretell(t, x, y, ""), want)
	}

	x, y = written(func(whole, cents int) string { return fmt.Sprintf("%d.%02d kg", whole, cents) })
	foretell(t, x, y, "", `"x0": numbers with a unit`)

	limit := func(text string) func(int, string) string {
		return func(_ int, old string) string {
			return map[bool]string{true: text, false: old}[fixture.Number(t, old) < 0.5]
		}
	}
	want = foretell(t, source.with("x0", limit("0.5")), target.with("x0", limit("0.5")), "")
	samePredictions(t, "<0.5", foretell(t, source.with("x0", limit("<0.5")), target.with("x0", limit("< 0.5")), ""), want)
}

func TestOneErrorNamesEveryColumnAtFault(t *testing.T) {
	source, target := trio()
	dollars := func(i int, old string) string { return every(7, "€5")(i, "$"+old) }
	writeRecords(t, source.with("x0", every(10, "high")).with("x2", every(20, "1.2.3")).with("x3", dollars), target)
	expect(t, fitPair, 1, `column "x0": "high"`, `column "x2": "1.2.3"`, `column "x3": its unit is ambiguous`)
	writeRecords(t, source, target.with("x0", every(10, "")).with("x3", every(20, "#N/A")))
	expect(t, fitBare, 1, `column "x0": missing`, `column "x3": missing`, "--auto")
}

func TestBandsAreMatchedByTheirNumbers(t *testing.T) {
	fixture.Slow(t)
	source, target := trio()
	want := foretell(t, source, target, "")
	unlabeled := slices.Clone(target)
	for i, row := range unlabeled {
		unlabeled[i] = row[:4]
	}
	for _, form := range []string{"%g", "%.1f", "X%g", "%e", "%g nm"} {
		var names []string
		for band := 1100.0; band < 1108; band += 2 {
			names = append(names, fmt.Sprintf(form, band))
		}
		samePredictions(t, form, foretell(t, source.renamed("1100", "1102", "1104", "1106"), unlabeled.renamed(names...), ""), want)
	}
}

func TestAFitWithoutTheTellingColumnsIsRefused(t *testing.T) {
	source, target := trio()
	writeRecords(t, source, target.renamed("x0_mm", "x1_mm", "x2_mm"))
	expect(t, fitPair, 1, `"x0", "x1", "x2"`, `"x0_mm", "x1_mm", "x2_mm"`, "--keep")
	expect(t, fitPair+"--keep x0,x1,x2", 0)
	writeRecords(t, source, target.with("x0", always("0")).with("x1", always("0")).with("x2", always("0")))
	expect(t, fitPair, 1, `"x0", "x1", "x2"`)
	writeRecords(t, source, target.renamed("x0_mm"))
	expect(t, fitPair, 0, `"x0": only the source`)
}

func TestUnsharedColumnsDoNotWidenATable(t *testing.T) {
	fixture.Slow(t)
	source, target := blobs(1, []int{100, 100, 100}, 3).records(), blobs(2, []int{100, 100, 100}, 3, 4, 4, 4, 4).records()
	want := target.right(foretell(t, source, target, ""))
	r := rand.New(rand.NewPCG(1, 1))
	noise := func(int, string) string { return fmt.Sprintf("%.3f", r.NormFloat64()) }
	for k := range 60 {
		source, target = source.with(fmt.Sprint("s", k), noise), target.with(fmt.Sprint("t", k), noise)
	}
	if got := target.right(foretell(t, source, target, "")); got < want-1 {
		t.Errorf("%.1f%% are right, and %.1f%% without the others", got, want)
	}
}

func TestARowOfTotalsIsNoData(t *testing.T) {
	source, target := trio()
	want := foretell(t, source, target, "")
	summed := func(r records, title string) records {
		var last []string
		for _, name := range r[0][:4] {
			last = append(last, fmt.Sprintf("%.2f", rows.Sum(r.numbers(t, name))))
		}
		return append(slices.Clone(r), append(last, title))
	}
	got := foretell(t, summed(source, "Total"), summed(target, ""), "", "s.csv: line 302 is left out", "t.csv: line 302")
	samePredictions(t, "totals", got, want)
}

func TestALabelKeepsItsSign(t *testing.T) {
	fixture.Slow(t)
	for _, sign := range []float64{1, -1} {
		source, target := trio()
		amount := func(r records, level float64) records {
			x := r.numbers(t, "x0")
			return r.with("label", func(i int, _ string) string { return fmt.Sprint(sign * 10 * max(x[i]-level, 0)) })
		}
		source, target = amount(source, 2), amount(target, 4.5)
		predictions := foretell(t, source, target, "--regression")
		target.with("label", func(i int, old string) string { return map[bool]string{true: old}[i < 40] }).write(t, "t.csv")
		expect(t, adaptAuto+"--regression --semi-supervised", 0)
		for _, r := range []records{predictions, fixture.Records(t, "o.csv")} {
			if wrong := rows.Where(r.numbers(t, "label"), func(v float64) bool { return sign*v < 0 }); wrong != nil {
				t.Errorf("%d labels have a sign other than %g", len(wrong), sign)
			}
		}
	}
}

func TestAGapGetsItsOwnSitesMean(t *testing.T) {
	fixture.Slow(t)
	source, r := blobs(1, []int{70, 70, 70}, 5).records(), rand.New(rand.NewPCG(3, 3))
	near := blobs(2, []int{70, 70, 70}, 5).records().with("site", always("near"))
	far := blobs(3, []int{70, 70, 70}, 5, 30, 30, 30, 30).records().with("site", always("far"))
	target, filled := records{near[0]}, records{near[0]}
	for _, site := range []records{near, far} {
		own := site
		for _, name := range source[0][:4] {
			mean := fmt.Sprint(rows.Sum(site.numbers(t, name)) / 210)
			site = site.with(name, func(_ int, old string) string { return map[bool]string{true: old}[r.Float64() > 0.08] })
			gaps := site.column(name)
			own = own.with(name, func(i int, _ string) string { return cmp.Or(gaps[i], mean) })
		}
		target, filled = append(target, site[1:]...), append(filled, own[1:]...)
	}
	gappy := append([]int{0}, rows.Where(target, func(row []string) bool { return slices.Contains(row, "") })...)
	right := func(r records) float64 {
		return records(rows.Pick(target, gappy)).right(rows.Pick(foretell(t, source, r, "--domain site"), gappy))
	}
	if got, want := right(target), right(filled); got < want-2 {
		t.Errorf("%.1f%% of the rows with gaps are right, and %.1f%% with each site's mean", got, want)
	}
}
