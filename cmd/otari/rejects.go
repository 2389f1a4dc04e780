package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/cell"
)

// batchFlags are those of the commands that take a batch of rows to a saved model.
type batchFlags struct {
	modelFlags
	rejects string
}

func (f *batchFlags) register(cmd *cobra.Command) {
	f.modelFlags.register(cmd)
	fileFlag(cmd, &f.rejects, "rejects", writes, "CSV `file` for the rows that cannot be read, so that the rest go on")
}

// rejecting calls read with the rejects, or with nil if there is no file for them. Read returns io.EOF if no row is
// left. It returns how many were rejected.
func (f *batchFlags) rejecting(s *session, read func(*rejects) error) (count int, _ error) {
	if f.rejects == "" {
		return 0, read(nil)
	}
	var r *rejects
	err := s.write(f.rejects, func(w io.Writer) error {
		r = newRejects(w)
		return cmp.Or(read(r), r.err)
	})
	if errors.Is(err, io.EOF) {
		return 0, fmt.Errorf("every row was rejected, such as %w", r.last)
	} else if err != nil {
		return 0, err
	}
	return r.count, nil
}

// rejected says how many rows were.
func (f *batchFlags) rejected(count int) string {
	return fmt.Sprintf("rows rejected: %d; %s has them, with the reasons", count, f.rejects)
}

// rejects writes the rows that cannot be used as CSV, in the columns that the Beam job gives them.
type rejects struct {
	out   io.Writer
	count int
	last  error // reason
	err   error // of writing
}

func newRejects(out io.Writer) *rejects {
	r := &rejects{out: out}
	r.write("origin", "line", "reason", "text")
	return r
}

// from returns options under which a file's bad rows come here, unless the rejects are nil.
func (r *rejects) from(origin string, options files.ReadOptions) files.ReadOptions {
	if r != nil {
		options.Reject = func(fault *files.Error, text string) { r.add(origin, fault, text) }
	}
	return options
}

func (r *rejects) add(origin string, fault *files.Error, text string) {
	reason := files.Error{Column: fault.Column, Err: fault.Err}
	r.write(origin, strconv.Itoa(fault.Line), reason.Error(), text)
	r.count, r.last = r.count+1, fmt.Errorf("%s: %w", origin, fault)
}

func (r *rejects) write(cells ...string) {
	if r.err == nil {
		_, r.err = r.out.Write(append(cell.AppendRow(nil, cells), '\n'))
	}
}
