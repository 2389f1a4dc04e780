package main

import (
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

func inFile(path string, err error) error {
	if path == standardStream {
		path = "standard input"
	}
	return fmt.Errorf("%s: %w", path, err)
}

func readTable(cmd *cobra.Command, path string, options files.ReadOptions) (dataframe.DataFrame, error) {
	if path != standardStream {
		return files.ReadFile(path, options)
	}
	frame, err := files.Read(cmd.InOrStdin(), options)
	if err != nil {
		err = inFile(path, err)
	}
	return frame, err
}

func writeTable(cmd *cobra.Command, path string, frame dataframe.DataFrame) error {
	if path == standardStream {
		return files.Write(cmd.OutOrStdout(), frame)
	}
	return files.WriteFile(path, frame)
}

func writeJSON(cmd *cobra.Command, path string, value any) error {
	encode := func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	}
	if path == standardStream {
		return encode(cmd.OutOrStdout())
	}
	return atomicfile.Write(path, encode)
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
