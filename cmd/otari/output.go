package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/atomicfile"
)

// standardStream is the path of standard input or output.
const standardStream = "-"

// writeFlags choose the form of output tables.
type writeFlags struct{ output files.WriteOptions }

func (f *writeFlags) register(cmd *cobra.Command) {
	cmd.Flags().TextVar(&f.output.Format, "format", f.output.Format, "`name` of the output's format: auto (by its name), csv, tsv, jsonl, json, parquet or xlsx")
	cmd.Flags().BoolVar(&f.output.Spreadsheet, "spreadsheet", false, "write for a spreadsheet, which must not take text for a formula")
	complete(cmd, map[string][]string{"format": {"auto", "csv", "tsv", "jsonl", "json", "parquet", "xlsx"}})
}

// checkNames refuses tables whose names ask for what is not written. It takes the names of flags.
func (f *writeFlags) checkNames(cmd *cobra.Command, tables ...string) error {
	for _, name := range tables {
		if flag := cmd.Flag(name); flag != nil {
			if err := f.output.For(flag.Value.String()).Check(); err != nil {
				return usagef("--%s %s: %w", name, flag.Value, err)
			}
		}
	}
	return nil
}

// writeOptions gives the output the input's types, and a header only if that had one.
func (f *writeFlags) writeOptions(path string, like *input) files.WriteOptions {
	options := f.output.For(path)
	options.Like, options.NoHeader = like.reader, like.header == files.NoHeader
	return options
}

func (f *writeFlags) writeTable(cmd *cobra.Command, path string, frame dataframe.DataFrame, like *input) error {
	return writeOutput(cmd, path, func(w io.Writer) error { return files.Write(w, frame, f.writeOptions(path, like)) })
}

// checkTable refuses, before the fit, a table like one that the output's format cannot hold.
func (f *writeFlags) checkTable(path string, like *input) error {
	options := f.writeOptions(path, like)
	if path == "" || options.Format != files.XLSX { // The others hold any.
		return nil
	}
	reader, writer := io.Pipe() // It ends the trial at the first bytes.
	if err := errors.Join(reader.Close(), files.Write(writer, like.frame, options)); !errors.Is(err, io.ErrClosedPipe) {
		return err
	}
	return nil
}

func writeJSON(cmd *cobra.Command, path string, value any) error {
	return writeOutput(cmd, path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

// writeOutput fills standard output or a file. The files of a command appear together when it
// has succeeded, or not at all.
func writeOutput(cmd *cobra.Command, path string, fill func(io.Writer) error) error {
	if path == standardStream {
		return fill(cmd.OutOrStdout())
	}
	signal.Ignore(syscall.SIGPIPE) // A closed pipe is to be an error, after which temporary files are removed.
	return outputsOf(cmd).Write(path, func(w io.Writer) error { return cmp.Or(fill(w), cmd.Context().Err()) })
}

type outputsKey struct{}

func outputsOf(cmd *cobra.Command) *atomicfile.Batch {
	return cmd.Context().Value(outputsKey{}).(*atomicfile.Batch)
}

// checkOutputs refuses, before any work is done, outputs that would overwrite an
// input or each other, or that have no folder. It takes the paths of the inputs, and the
// flags of the outputs.
func checkOutputs(cmd *cobra.Command, inputs, outputs []string) error {
	taken := map[string]string{}
	for _, output := range outputs {
		path := cmd.Flag(output).Value.String()
		if path == "" {
			if cmd.Flag(output).Changed {
				return usagef("--%s needs a file name", output)
			}
			continue
		}
		place, err := destination(path)
		if err != nil {
			return err
		}
		if other := taken[place]; other != "" {
			return usagef("--%s and --%s are both %s", other, output, path)
		}
		if place != os.DevNull {
			taken[place] = output
		}
		for _, input := range inputs {
			if err := checkApart(cmd, output, path, place, input); err != nil {
				return err
			}
		}
	}
	return nil
}

// destination returns one name for all the paths that lead to the same output.
func destination(path string) (string, error) {
	if path == standardStream {
		return path, nil
	}
	resolved, standard, err := atomicfile.Resolve(path)
	if standard || err != nil {
		return standardStream, err
	}
	if info, err := os.Stat(resolved); err == nil && info.IsDir() {
		return "", fmt.Errorf("cannot write %s: it is a folder", path)
	}
	return filepath.Abs(resolved)
}

// stat describes a file, or the stream that stands in its place.
func stat(path string, stream any) (os.FileInfo, error) {
	if path != standardStream {
		return os.Stat(path)
	}
	if file, ok := stream.(*os.File); ok {
		return file.Stat()
	}
	return nil, os.ErrInvalid
}

// checkApart refuses an output that is an input, or that would become a part of one.
func checkApart(cmd *cobra.Command, flag, path, place, input string) error {
	read, err := stat(input, cmd.InOrStdin())
	if err != nil {
		return nil // Reading says what is wrong.
	}
	if written, err := stat(path, cmd.OutOrStdout()); err == nil && written.Mode().IsRegular() && os.SameFile(read, written) {
		return usagef("--%s would overwrite the input %s", flag, path)
	}
	for ; read.IsDir() && filepath.IsAbs(place) && filepath.Dir(place) != place; place = filepath.Dir(place) {
		if folder, err := os.Stat(filepath.Dir(place)); err == nil && os.SameFile(read, folder) {
			return usagef("--%s %s would become a part of the input %s", flag, path, input)
		}
	}
	return nil
}
