package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
)

// TestReferenceFiles adapts each file onto itself, writes it in a format, and reads that back as JSON Lines.
func TestReferenceFiles(t *testing.T) {
	for name, c := range map[string]struct{ flags, format, want string }{
		"underscore_ids.csv":        {"", "csv", `"sample":"4_3"`},
		"underscore_labels.csv":     {"--refine", "csv", `"label":"11_0"`},
		"merged_labels.xlsx":        {"", "csv", `"label":"b","row":"r11"`},
		"formula_zero.xlsx":         {"", "", "formula without a stored value"},
		"formula_str_no_value.xlsx": {"", "", "formula without a stored value"},
		"x_hex_names.csv":           {"", "xlsx", `"zoom_x1000":"img_x0100.png"`},
		"surrogates.xlsx":           {"", "csv", `"label":"😎"`},
		"parts_ms_then_us":          {"", "parquet", `03.456789"`},
		"parts_f32_then_f64":        {"--keep k", "parquet", `"k":123456789.123`},
		"parts_struct_grows":        {"--keep k", "parquet", `"k":{"a":1,"b":2}`},
		"parts_null_first":          {"--keep k", "parquet", `"k":1.5`},
		"text_nan.parquet":          {"", "parquet", `"k":"NaN"`},
		"named_index.parquet":       {"", "parquet", `"patient":170}`},
		"range_index.parquet":       {"", "parquet", `"patient":111}`},
		"duration.parquet":          {"--keep k", "parquet", `"k":39600}`},
		"big_int_ids.parquet":       {"", "parquet", `"k":1179835243582384867}`},
		"duckdb_infinity.parquet":   {"", "parquet", `"k":"infinity","t":"24:00:00"`},
		"hive_escaped_key":          {"", "csv", `"my site":"q"`},
		"map_entries.parquet":       {"--keep k", "parquet", `"k":[{"key":"a","value":1}]`},
		"kept_inf.parquet":          {"--keep k", "jsonl", `"k":1.7976931348623157e308`},
		"no_xl_folder.xlsx":         {"", "csv", `"label":"b"`},
		"backslashes.xlsx":          {"", "csv", `"label":"b"`},
		"r_subset.tsv":              {"", "csv", `{"Unnamed: 0":"12"`},
		"backslash_quote.tsv":       {"", "csv", `"note":"5\" disk"`},
		"nominal_spaces.arff":       {"", "csv", `"label":"b"`},
		"padded_numeric.arff":       {"", "csv", `"x", "y", "month"`},
		"nested_nan.jsonl":          {"", "jsonl", `"meta":{"a":null}`},
		"v2_empty_page.parquet":     {"--keep k", "parquet", `"k":null`},
	} {
		t.Run(name, func(t *testing.T) {
			path, out := fixture.Shared(t, "cases/"+name), filepath.Join(t.TempDir(), "o."+cmp.Or(c.format, "csv"))
			command := fmt.Sprintf("adapt --source %s --target %[1]s --label label --out %s %s", path, out, c.flags)
			if c.format == "" {
				expect(t, command, 1, c.want)
				return
			}
			var text strings.Builder
			text.WriteString(expect(t, command, 0))
			reader, err := files.Open(out, files.ReadOptions{Numeric: []string{}, Text: []string{"k"}})
			fixture.Check(t, err)
			frame, err := reader.Next(100)
			fixture.Check(t, errors.Join(err, files.Write(&text, frame, files.WriteOptions{Format: files.JSONLines, Like: reader}), reader.Close()))
			if !strings.Contains(text.String(), c.want) || name == "duration.parquet" && !strings.Contains(content(t, out), "ARROW:schema") {
				t.Errorf("want %s in %s", c.want, &text)
			}
		})
	}
}

func TestWhatASheetCannotHoldIsRefusedBeforeTheFit(t *testing.T) {
	writePair(t, pairFile{header: ",note", more: cycle("a", strings.Repeat("b", 40_000))}, pairFile{})
	if said := expect(t, "adapt --source s.csv --target t.csv --label label --out o.xlsx", 1, "a cell holds only"); strings.Contains(said, "features:") {
		t.Errorf("it was fitted first: %s", said)
	}
}

func TestARegressionsLabelMayHaveADecimalComma(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "s.csv", "x;label\n1,5;3,25\n2,5;5,25\n3,5;7,25\n4,5;9,25\n")
	expect(t, "fit --source s.csv --target s.csv --label label --regression --model m", 0)
	expect(t, "predict --model m --in s.csv --out p.csv", 0)
	if got := fixture.Number(t, column(t, "p.csv", "label")[1]); math.Abs(got-5.25) > 0.01 {
		t.Errorf("got %g", got)
	}
}
