package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// readFlags override the reader's guesses, for every input of a command.
type readFlags struct{ flags.Read }

func (f *readFlags) register(cmd *cobra.Command) {
	f.Register(cmd.Flags())
	complete(cmd, map[string][]string{"missing": {"error", "drop", "impute"}, "decimal": {"point", "comma"}, "header": {"auto", "yes", "no"}})
}

func (f *readFlags) check(cmd *cobra.Command) error {
	if err := f.Check(cmd.Flags()); err != nil {
		return usageError{err}
	}
	return nil
}

// input is a table that is being read.
type input struct {
	name   string
	reader *files.Reader
	header files.Header
	frame  dataframe.DataFrame // the rows in hand
	kept   []int               // their positions among those read, if some were dropped since
	notes  []string            // of guesses, and of rows skipped
}

func openInput(cmd *cobra.Command, path string, options files.ReadOptions) (in *input, err error) {
	in = &input{name: path, header: options.Header}
	options.Notify = func(note string) { in.note(cmd, note) }
	if path != standardStream {
		in.reader, err = files.Open(path, options)
		return in, flags.Explain(err)
	}
	in.name = "standard input"
	if in.reader, err = files.NewReader(cmd.InOrStdin(), options); err != nil {
		return nil, in.explain(err)
	}
	return in, nil
}

// note prints a note, and keeps it for the report.
func (in *input) note(cmd *cobra.Command, note string) {
	in.notes = append(in.notes, in.name+": "+note)
	say(cmd, "%s: %s", in.name, note)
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
	return in, errors.Join(in.next(math.MaxInt), in.reader.Close())
}

// read returns the position that a row in hand had in the reader's frame.
func (in *input) read(row int) int {
	if in.kept == nil {
		return row
	}
	return in.kept[row]
}

// rowNumbers returns the number that each row in hand has among the file's data rows, from 1.
func (in *input) rowNumbers() []int {
	numbers := make([]int, in.frame.Nrow())
	for i := range numbers {
		numbers[i] = in.reader.Row(in.read(i))
	}
	return numbers
}

// dropGaps leaves out the rows that have no value in one of the categories.
func (in *input) dropGaps(cmd *cobra.Command, sample transform.Sample, categories []int) error {
	count := in.frame.Nrow()
	in.kept = rows.Where(rows.All(count), func(i int) bool {
		return !slices.ContainsFunc(categories, func(k int) bool { return sample.Points.At(i, k) == transform.MissingLevel })
	})
	if len(in.kept) == 0 {
		return in.explain(errors.New("every row has a missing category (see --missing impute)"))
	}
	if len(in.kept) < count {
		in.note(cmd, fmt.Sprint("rows dropped for missing categories: ", count-len(in.kept)))
		names := in.frame.Names()
		in.frame = in.frame.Subset(in.kept)
		return in.frame.SetNames(names...) // Subset renames a column that has no name.
	}
	return nil
}

// explain adds the file, the line and any flag that would help to an error about the table.
func (in *input) explain(err error) error {
	if data := (*adapters.DataError)(nil); errors.As(err, &data) {
		fault := &files.Error{Column: data.Column, Err: flags.Terms.Error(data.Err)}
		if data.Row >= 0 {
			fault.Line = in.reader.Line(in.read(data.Row))
			if part := in.reader.Part(in.read(data.Row)); part != "" {
				fault.Err = fmt.Errorf("%w, in %s", fault.Err, part)
			}
		}
		if err = fault; errors.Is(err, adapters.ErrNoColumn) && in.notes != nil { // A guess may be the cause.
			err = fmt.Errorf("%w (%s)", err, strings.Join(in.notes, "; "))
		}
	}
	return fmt.Errorf("%s: %w", in.name, flags.Explain(err))
}

// explainRows is explain for an error that may have nothing to do with the table.
func (in *input) explainRows(err error) error {
	if data := (*adapters.DataError)(nil); errors.As(err, &data) && data.Table != "source" {
		return in.explain(data)
	}
	return err
}

// manyRows is how many make it worth some time to save memory.
const manyRows = 20_000

// paceCollector allows about as much garbage whatever the tables' size. Large problems hold a few arrays without
// pointers, which are cheap to collect around. Small ones need hardly be collected at all.
func paceCollector(source, target dataframe.DataFrame) {
	const garbage, least, most = 128 << 20, 10, 200
	n, m := float64(source.Nrow()), float64(target.Nrow())
	live := 8*n*m + 32*(n+m)*float64(source.Ncol())
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(int(min(max(100*garbage/live, least), most)))
	}
}

// read reads both tables. Of the target it parses only what the source has as numbers.
func (f *fitFlags) read(cmd *cobra.Command) (source, target *input, err error) {
	options := flags.ForSource(f.Options, f.fit.Config)
	if source, err = readInput(cmd, f.source, options); err != nil {
		return nil, nil, err
	}
	options.Sheet = cmp.Or(f.targetSheet, options.Sheet)
	if target, err = readInput(cmd, f.target, flags.ForTarget(options, f.fit.Config, source.frame)); err != nil {
		return nil, nil, err
	}
	paceCollector(source.frame, target.frame)
	if f.Options.Missing != files.Drop || !f.fit.Config.AutoCategorical {
		return source, target, nil
	}
	// The readers could not know which columns are categories.
	m, err := adapters.NewOTARIAdapter(f.fit.Config).Matrices(source.frame, target.frame)
	if err != nil {
		return nil, nil, f.explain(err, source, target)
	}
	categories := rows.Where(m.Features, func(name string) bool { return m.Levels[name] != nil })
	return source, target, cmp.Or(source.dropGaps(cmd, m.Source, categories), target.dropGaps(cmd, m.Target, categories))
}
