package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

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
	cmd.Flags().TextVar(&f.output.Format, "format", f.output.Format, "`name` of the output's format: auto (by its name), csv, tsv or parquet")
	cmd.Flags().BoolVar(&f.output.Spreadsheet, "spreadsheet", false, "write for a spreadsheet, which must not take text for a formula")
	complete(cmd, map[string][]string{"format": {"auto", "csv", "tsv", "parquet"}})
}

// writeOptions gives the output a header only if the input had one.
func (f *writeFlags) writeOptions(path string, header files.Header) files.WriteOptions {
	options := f.output.For(path)
	options.NoHeader = header == files.NoHeader
	return options
}

func (f *writeFlags) writeTable(cmd *cobra.Command, path string, frame dataframe.DataFrame, header files.Header) error {
	return writeOutput(cmd, path, func(w io.Writer) error { return files.Write(w, frame, f.writeOptions(path, header)) })
}

func writeJSON(cmd *cobra.Command, path string, value any) error {
	return writeOutput(cmd, path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

// writeOutput fills standard output or a file. A file appears whole or not at all,
// also if the command is interrupted.
func writeOutput(cmd *cobra.Command, path string, fill func(io.Writer) error) error {
	if path == standardStream {
		return fill(cmd.OutOrStdout())
	}
	return atomicfile.Write(path, func(w io.Writer) error { return cmp.Or(fill(w), cmd.Context().Err()) })
}

// checkOutputs refuses, before any work is done, outputs that would overwrite an
// input or each other, or that have no folder. It takes the names of flags.
func checkOutputs(cmd *cobra.Command, inputs, outputs []string) error {
	for k, output := range outputs {
		path := cmd.Flag(output).Value.String()
		if path == "" {
			if cmd.Flag(output).Changed {
				return usagef("--%s needs a file name", output)
			}
			continue
		}
		for _, other := range outputs[:k] {
			if otherPath := cmd.Flag(other).Value.String(); path == otherPath || sameFile(path, otherPath) {
				return usagef("--%s and --%s are both %s", other, output, path)
			}
		}
		for _, input := range inputs {
			if sameFile(path, cmd.Flag(input).Value.String()) {
				return usagef("--%s would overwrite the input %s", output, path)
			}
		}
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	if a == standardStream || b == standardStream {
		return false
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	fullA, errA := filepath.Abs(a)
	fullB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && fullA == fullB
}
