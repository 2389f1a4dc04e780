package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/unicode/norm"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/rows"
)

// standardStream is the path of standard input or output.
const standardStream = "-"

// What a flag does with the file that it names.
const (
	reads       = "reads"
	writes      = "writes"
	writesTable = "writes a table"
)

// fileFlag adds a flag that names a file, which is checked before the command runs.
func fileFlag(cmd *cobra.Command, path *string, name, use, usage string) {
	cmd.Flags().StringVar(path, name, "", usage)
	cobra.CheckErr(cmd.Flags().SetAnnotation(name, use, nil))
}

// namedFile is a path, with the flag that gave it.
type namedFile struct{ flag, path string }

// named returns the files that were given for any of some uses.
func (s *session) named(uses ...string) (all []namedFile) {
	s.Flags().VisitAll(func(flag *pflag.Flag) {
		paths := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			paths = list.GetSlice()
		}
		for _, use := range uses {
			if _, marked := flag.Annotations[use]; marked && flag.Changed {
				for _, path := range paths {
					all = append(all, namedFile{"--" + flag.Name, path})
				}
			}
		}
	})
	return all
}

// checkFiles refuses, before any work is done, to read standard input twice, to write a format that is not
// written, and outputs that would overwrite an input or each other, that have no folder, or that may not be replaced.
func (s *session) checkFiles() error {
	inputs, taken := s.named(reads), map[string]string{}
	if piped := rows.Where(inputs, func(in namedFile) bool { return in.path == standardStream }); len(piped) > 1 {
		return usagef("only one of %s and %s can be standard input", inputs[piped[0]].flag, inputs[piped[1]].flag)
	}
	for _, out := range s.named(writesTable) {
		if err := s.writeOptions(out.path, &input{}).Check(); err != nil {
			return usagef("%s %s: %w", out.flag, out.path, err)
		}
	}
	for _, out := range s.named(writes, writesTable) {
		if out.path == "" {
			return usagef("%s needs a file name", out.flag)
		}
		place, err := destination(out.path)
		if err != nil {
			return err
		}
		for other, flag := range taken {
			if samePlace(place, other) && place != os.DevNull {
				return usagef("%s and %s are both %s", flag, out.flag, out.path)
			}
		}
		taken[place] = out.flag
		for _, in := range inputs {
			if err := s.checkApart(out, place, in.path); err != nil {
				return err
			}
		}
		if place == standardStream {
			continue
		} else if err := atomicfile.Check(out.path); err != nil {
			return err
		}
	}
	return nil
}

// samePlace reports whether two destinations are one file, which need not exist yet.
func samePlace(a, b string) bool {
	return a == b || strings.EqualFold(norm.NFC.String(a), norm.NFC.String(b)) && ignoresCase(filepath.Dir(a))
}

// ignoresCase reports whether a folder's file system does, as those of macOS and Windows do. Tests replace it.
var ignoresCase = func(folder string) bool {
	probe, err := os.CreateTemp(folder, ".otari-*.tmp")
	if err != nil {
		return false // Writing will say what is wrong.
	}
	_, err = os.Stat(filepath.Join(folder, strings.ToUpper(filepath.Base(probe.Name()))))
	_, _ = probe.Close(), os.Remove(probe.Name()) // It is empty.
	return err == nil
}

// readers returns those of all the inputs.
func (s *session) readers() (r atomicfile.Readers) {
	for _, in := range s.named(reads) {
		if in.path != standardStream {
			r.Add(in.path)
		} else if info, err := stat(in.path, s.InOrStdin()); err == nil {
			r.AddInfo(info)
		}
	}
	return r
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
func (s *session) checkApart(out namedFile, place, input string) error {
	read, err := stat(input, s.InOrStdin())
	if err != nil {
		return nil // Reading says what is wrong.
	}
	written, err := stat(out.path, s.OutOrStdout())
	if err == nil && written.Mode().IsRegular() && os.SameFile(read, written) {
		return usagef("%s would overwrite the input %s", out.flag, out.path)
	}
	for ; read.IsDir() && filepath.IsAbs(place) && filepath.Dir(place) != place; place = filepath.Dir(place) {
		if folder, err := os.Stat(filepath.Dir(place)); err == nil && os.SameFile(read, folder) {
			return usagef("%s %s would become a part of the input %s", out.flag, out.path, input)
		}
	}
	return nil
}
