package flags

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/transform"
)

// Read holds the flags that override the reader's guesses.
type Read struct {
	Options            files.ReadOptions
	delimiter, decimal string
	missingGiven       bool
}

// Register adds the flags to a set.
func (f *Read) Register(flags *pflag.FlagSet) {
	o := &f.Options
	flags.TextVar(&o.Missing, "missing", o.Missing,
		"`action` for a missing cell: error, drop (its row) or impute (the mean, or a level of its own)")
	flags.StringSliceVar(&o.NAValues, "na-values", nil,
		"more `words` and numbers that mean a missing cell; a model remembers those of its fit")
	flags.StringVar(&f.delimiter, "delimiter", "", "`character` between cells, or tab (default detected)")
	flags.StringVar(&f.decimal, "decimal", "", "decimal `mark`: point or comma (default detected)")
	flags.StringVar(&o.Encoding, "encoding", "",
		"`name` such as windows-1251 (default UTF-8, or what a byte-order mark says)")
	flags.TextVar(&o.Header, "header", o.Header,
		"`whether` files begin with column names: auto, yes or no (column1, column2, …)")
	flags.IntVar(&o.SkipLines, "skip-lines", 0, "lines to skip before the header")
	flags.StringVar(&o.Sheet, "sheet", "", "`name` or number of the sheet to read in a workbook (default the first)")
	flags.IntVar(&o.Limits.Columns, "max-columns", 0, "limit on columns (default 100000)")
	flags.IntVar(&o.Limits.LineBytes, "max-line-bytes", 0, "limit on one row (default 16 MiB)")
	flags.Int64Var(&o.Limits.Bytes, "max-bytes", 0, "limit on a decompressed table in memory (default 2 GiB)")
	flags.Int64Var(&o.Limits.Cells, "max-cells", 0, "limit on the cells of a table in memory (default 100 million)")
	flags.IntVar(&o.Limits.Expansion, "max-expansion", 0,
		"limit on how many times a compressed file grows (default 1000)")
}

// Check finds mistakes, and completes the Options.
func (f *Read) Check(flags *pflag.FlagSet) error {
	o, known := &f.Options, false
	f.missingGiven = flags.Changed("missing")
	o.Decimal, known = map[string]rune{"": 0, ".": '.', "point": '.', ",": ',', "comma": ','}[f.decimal]
	if !known {
		return fmt.Errorf("--decimal %q is not point or comma", f.decimal)
	}
	switch {
	case f.delimiter == "tab" || f.delimiter == `\t`:
		o.Delimiter = '\t'
	case len(f.delimiter) > 1 || strings.ContainsAny(f.delimiter, "\"\r\n"):
		return fmt.Errorf("--delimiter %q is not one ASCII character or tab", f.delimiter)
	case f.delimiter != "":
		o.Delimiter = rune(f.delimiter[0])
	}
	if l := o.Limits; min(o.SkipLines, l.Columns, l.LineBytes, l.Expansion) < 0 || min(l.Bytes, l.Cells) < 0 {
		return errors.New("--skip-lines and the limits cannot be negative")
	}
	return refuseZeros(flags)
}

// ForModel returns options that parse only the model's columns. They impute the fitted means, so that a
// row's image does not depend on the rest of the file.
func (f *Read) ForModel(adapter *adapters.OTARIAdapter, side transform.Side) files.ReadOptions {
	options, config := f.Options, adapter.Config()
	if config.Impute && !f.missingGiven {
		options.Missing = files.Impute
	}
	options.NAValues = slices.Concat(config.NAValues, options.NAValues)
	options.Numeric = slices.Concat(adapter.Features(), []string{config.Weight, config.PerplexityColumn})
	parsed := cell.NewColumns(options.Numeric...)
	options.Text = slices.DeleteFunc(append([]string{config.Label, config.Domain}, config.Keep...), parsed.Has)
	fitted, target := adapter.Model().Samples()
	if side == transform.TargetSide {
		fitted = target
	}
	options.Fill = map[string]float64{config.Weight: 0}
	for k, name := range adapter.Features() {
		options.Fill[name] = stat.Mean(mat.Col(nil, k, fitted.Points), fitted.Weights)
		if adapter.Levels(name) != nil {
			options.Categories = append(options.Categories, name)
		} else if config.Impute {
			options.Fill[name] = math.NaN() // The reader counts the gaps, and the model fills them.
		}
	}
	return options
}

// ForSource returns options that keep the source's label, domain, categories and kept columns as
// text. They leave gaps to an adapter that imputes, since it sees both tables.
func ForSource(options files.ReadOptions, config adapters.Config) files.ReadOptions {
	options.Text = append([]string{config.Label, config.Domain}, config.Keep...)
	options.Categories = config.Categorical
	options.NAValues = cell.NAValues(config.NAValues).Words() // A number may be an ID.
	if config.Impute {
		options.Missing = files.KeepNaN
	}
	if config.Features != nil && !config.SharedFeatures && !config.AutoCategorical {
		options.Numeric = slices.Concat(config.Features, []string{config.Weight, config.PerplexityColumn})
	}
	return options
}

// ForTarget returns the source's options, changed to parse only what it has as numbers,
// unless the target may have features of its own.
func ForTarget(options files.ReadOptions, config adapters.Config, source dataframe.DataFrame) files.ReadOptions {
	options.Expected = source.Names()
	if !config.SharedFeatures {
		options.Numeric = append(Numeric(source), config.Weight, config.PerplexityColumn)
	}
	return options
}

// Unread returns the target's columns that must not reach a fit.
func Unread(config adapters.Config) []string {
	if config.SemiSupervised {
		return nil
	}
	return []string{config.Label}
}

// Numeric returns the columns that were read as numbers, other than an index.
func Numeric(frame dataframe.DataFrame) (names []string) {
	types := frame.Types()
	for k, name := range frame.Names() {
		if (types[k] == series.Float || types[k] == series.Int) && !cell.Index(name) {
			names = append(names, name)
		}
	}
	return names
}

// Mapping is what an adapter does to a batch of rows.
type Mapping func(context.Context, dataframe.DataFrame) (dataframe.DataFrame, error)

// BatchRows returns how many rows of the given width to map at a time.
func BatchRows(columns int) int { return min(max(1<<20/max(columns, 1), 120), 8192) }
