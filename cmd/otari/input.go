package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
)

// readFlags override the reader's guesses, for every input of a command.
type readFlags struct {
	options            files.ReadOptions
	delimiter, decimal string
}

// optionFlags names the flag for each option that a reader's error can point to.
var optionFlags = map[string]string{
	"Text": "--keep, if the column is not a feature", "Delimiter": "--delimiter", "Decimal": "--decimal", "Encoding": "--encoding",
	"Header": "--header yes or no", "Missing": "--missing drop or impute", "Limits.Columns": "--max-columns",
	"Limits.LineBytes": "--max-line-bytes", "Limits.Bytes": "--max-bytes", "Limits.Cells": "--max-cells",
}

func (f *readFlags) register(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &f.options
	flags.TextVar(&o.Missing, "missing", o.Missing, "`action` for a missing number: error, drop (its row) or impute (the mean)")
	flags.StringVar(&f.delimiter, "delimiter", "", "`character` between cells, or tab (default detected)")
	flags.StringVar(&f.decimal, "decimal", "", "decimal `mark`: point or comma (default detected)")
	flags.StringVar(&o.Encoding, "encoding", "", "`name` such as windows-1251 (default UTF-8, UTF-16 or Windows-1252, detected)")
	flags.TextVar(&o.Header, "header", o.Header, "`whether` files begin with column names: auto, yes or no (column1, column2, …)")
	flags.IntVar(&o.SkipLines, "skip-lines", 0, "lines to skip before the header")
	flags.IntVar(&o.Limits.Columns, "max-columns", 0, "limit on columns (default 100000)")
	flags.IntVar(&o.Limits.LineBytes, "max-line-bytes", 0, "limit on one row (default 16 MiB)")
	flags.Int64Var(&o.Limits.Bytes, "max-bytes", 0, "limit on a decompressed table in memory (default 2 GiB)")
	flags.Int64Var(&o.Limits.Cells, "max-cells", 0, "limit on the cells of a table in memory (default 100 million)")
	complete(cmd, map[string][]string{"missing": {"error", "drop", "impute"}, "decimal": {"point", "comma"}, "header": {"auto", "yes", "no"}})
}

func (f *readFlags) check(cmd *cobra.Command) error {
	o, known := &f.options, false
	if o.Decimal, known = map[string]rune{"": 0, ".": '.', "point": '.', ",": ',', "comma": ','}[f.decimal]; !known {
		return usagef("--decimal %q is not point or comma", f.decimal)
	}
	switch {
	case f.delimiter == "tab" || f.delimiter == `\t`:
		o.Delimiter = '\t'
	case len(f.delimiter) > 1 || strings.ContainsAny(f.delimiter, "\"\r\n"):
		return usagef("--delimiter %q is not one ASCII character or tab", f.delimiter)
	case f.delimiter != "":
		o.Delimiter = rune(f.delimiter[0])
	}
	if l := o.Limits; min(o.SkipLines, l.Columns, l.LineBytes) < 0 || min(l.Bytes, l.Cells) < 0 {
		return usagef("--skip-lines and the limits cannot be negative")
	}
	return refuseZeros(cmd)
}

// input is a table that is being read.
type input struct {
	name   string
	reader *files.Reader
	frame  dataframe.DataFrame // the rows in hand
	close  func() error
}

func openInput(cmd *cobra.Command, path string, options files.ReadOptions) (*input, error) {
	in, content := &input{name: "standard input", close: func() error { return nil }}, cmd.InOrStdin()
	if path != standardStream {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		in.name, in.close, content = path, file.Close, file
	}
	options.Notify = func(note string) { say(cmd, "%s: %s", in.name, note) }
	var err error
	if in.reader, err = files.NewReader(content, options); err != nil {
		return nil, errors.Join(in.explain(err), in.close())
	}
	return in, nil
}

// next reads up to the given number of rows, or returns io.EOF.
func (in *input) next(rows int) (err error) {
	if in.frame, err = in.reader.Next(rows); err != nil && err != io.EOF {
		return in.explain(err)
	}
	return err
}

func readInput(cmd *cobra.Command, path string, options files.ReadOptions) (*input, error) {
	in, err := openInput(cmd, path, options)
	if err != nil {
		return nil, err
	}
	return in, errors.Join(in.next(math.MaxInt), in.close())
}

// numeric returns the columns that were read as numbers, other than an index.
func (in *input) numeric() (names []string) {
	types := in.frame.Types()
	for k, name := range in.frame.Names() {
		if (types[k] == series.Float || types[k] == series.Int) && !cell.Index(name) {
			names = append(names, name)
		}
	}
	return names
}

// explain adds the file, the line and any flag that would help to an error about the table.
func (in *input) explain(err error) error {
	var (
		file *files.Error
		data *adapters.DataError
	)
	switch {
	case errors.As(err, &file) && file.Option != "":
		err = withFlag(err, optionFlags[file.Option])
	case errors.As(err, &data):
		file = &files.Error{Column: data.Column, Err: data.Err}
		if data.Row >= 0 {
			file.Line = in.reader.Line(data.Row)
		}
		err = file
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

func withFlag(err error, flag string) error { return fmt.Errorf("%w (see %s)", err, flag) }

// read reads both tables. Of the target it parses only what the source has as numbers.
func (f *fitFlags) read(cmd *cobra.Command) (source, target *input, err error) {
	options, c := f.options, f.config
	options.Text = append([]string{c.Label}, c.Keep...)
	if source, err = readInput(cmd, f.source, options); err != nil {
		return nil, nil, err
	}
	options.Numeric = append(source.numeric(), c.Weight, c.PerplexityColumn)
	if target, err = readInput(cmd, f.target, options); err != nil {
		return nil, nil, err
	}
	// Large problems hold a few arrays without pointers, which are cheap to collect
	// around. By default the heap would grow to twice their size.
	if source.frame.Nrow()+target.frame.Nrow() > 20_000 && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(25)
	}
	return source, target, nil
}

// describeColumns says which columns are features and which pass through.
func describeColumns(cmd *cobra.Command, all, features []string) {
	isFeature := map[string]bool{}
	for _, name := range features {
		isFeature[name] = true
	}
	say(cmd, "features: %s; passed through: %s", list(features, 8), list(slices.DeleteFunc(all, func(name string) bool { return isFeature[name] }), 50))
}

func list(names []string, most int) string {
	if len(names) == 0 {
		return "none"
	}
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
