package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/signal"
	"syscall"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
)

// session is one run of a command. Its files appear together when it has succeeded, or not at all.
type session struct {
	*cobra.Command
	quiet   bool
	outputs atomicfile.Batch
}

// usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// failure is an error of a command that was called correctly.
type failure struct{ error }

// finding is how a command ends that has found what it was asked to look for.
type finding struct{ error }

// runner is a command's flags.
type runner interface {
	// check finds the mistakes that need no files, and completes the settings.
	check(*session) error
	run(*session) error
}

// newCommand returns one that checks its flags and the names of its files, runs, and puts its outputs in place. Its
// errors are failures, unless they are about usage. Those that cobra finds itself all are.
func newCommand(r runner, cmd *cobra.Command) *cobra.Command {
	cmd.Flags().SortFlags = false
	cmd.SetUsageFunc(printUsage)
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(*cobra.Command, []string) error {
		s := &session{Command: cmd, quiet: cmd.Flag("quiet").Value.String() == "true"}
		defer s.outputs.Discard()
		if err := r.check(s); err != nil {
			return usageError{err}
		}
		err := s.checkFiles()
		if err == nil {
			s.outputs.Readers = s.readers()
			err = r.run(s)
		}
		_, stalled := errors.AsType[*otari.NotConvergedError](err) // That leaves a report.
		if err == nil || stalled || errors.As(err, &finding{}) {
			err = cmp.Or(s.outputs.Commit(), err)
		}
		switch {
		case err == nil || errors.As(err, &usageError{}) || errors.As(err, &finding{}):
			return err
		case errors.Is(err, context.Canceled):
			return failure{errors.New("interrupted")}
		}
		return failure{err}
	}
	return cmd
}

// say prints a message, unless the user wants errors only.
func (s *session) say(format string, args ...any) {
	if !s.quiet {
		s.PrintErrf(format+"\n", args...)
	}
}

// write fills standard output or a file. Without a path it does nothing.
func (s *session) write(path string, fill func(io.Writer) error) error {
	switch path {
	case "":
		return nil
	case standardStream:
		return fill(s.OutOrStdout())
	}
	signal.Ignore(syscall.SIGPIPE) // A closed pipe is to be an error, after which temporary files are removed.
	return s.outputs.Write(path, func(w io.Writer) error { return cmp.Or(fill(w), s.Context().Err()) })
}

func (s *session) writeJSON(path string, value any) error {
	return s.write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

// writeOptions gives a table the format that was asked for, the input's types, and a header only if that had one.
func (s *session) writeOptions(path string, like *input) files.WriteOptions {
	options := files.WriteOptions{Like: like.reader, NoHeader: like.header == files.NoHeader}
	options.Spreadsheet, _ = s.Flags().GetBool("spreadsheet")
	_ = s.Flags().GetText("format", &options.Format) // The flag has parsed it once.
	return options.For(path)
}

func (s *session) writeTable(path string, frame dataframe.DataFrame, like *input) error {
	return s.write(path, func(w io.Writer) error { return files.Write(w, frame, s.writeOptions(path, like)) })
}

// checkTable refuses, before the fit, a table like one that the output's format cannot hold.
func (s *session) checkTable(path string, like *input) error {
	options := s.writeOptions(path, like)
	if path == "" || options.Format != files.XLSX && options.Format != files.Parquet { // The others hold any.
		return nil
	}
	frame := like.frame
	if options.Format == files.Parquet { // Only its width is limited.
		frame = cell.Subset(frame, []int{0})
	}
	reader, writer := io.Pipe() // It ends the trial at the first bytes.
	if err := errors.Join(reader.Close(), files.Write(writer, frame, options)); !errors.Is(err, io.ErrClosedPipe) {
		return err
	}
	return nil
}
