package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/app/flags"
	"github.com/go-otari/otari/internal/cell"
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

// explain adds the file, the line and any flag that would help to an error about the table.
func (in *input) explain(err error) error {
	if data := (*adapters.DataError)(nil); errors.As(err, &data) {
		fault := &files.Error{Column: data.Column, Err: data.Err}
		if data.Row >= 0 {
			fault.Line = in.reader.Line(data.Row)
		}
		err = fault
	}
	return fmt.Errorf("%s: %w", in.name, flags.Explain(err))
}

// read reads both tables. Of the target it parses only what the source has as numbers.
func (f *fitFlags) read(cmd *cobra.Command) (source, target *input, err error) {
	options := flags.ForSource(f.Options, f.fit.Config)
	if source, err = readInput(cmd, f.source, options); err != nil {
		return nil, nil, err
	}
	if target, err = readInput(cmd, f.target, flags.ForTarget(options, f.fit.Config, source.frame)); err != nil {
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
	say(cmd, "features: %s; passed through: %s", cell.List(features, 8), cell.List(slices.DeleteFunc(all, func(name string) bool { return isFeature[name] }), 50))
}
