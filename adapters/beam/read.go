package otaribeam

import (
	"context"
	"errors"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/go-otari/otari/adapters/beam/internal/storage"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/flags"
)

func init() {
	register.DoFn4x1[context.Context, fileio.FileMetadata, func(Row), func(Reject), error](&readFn{})
}

// Read returns the rows of the files that match a glob, as collections of [Row] and
// [Reject]. Each file has a header of its own and is read by one worker, as package files
// reads it. Only the columns in options.Numeric are parsed and checked; all others stay as
// they are. Files without rows are skipped, and so are Spark's markers and checksums. A fault
// of a whole file, such as in its header or encoding, fails the pipeline. A glob within a
// Delta or Hudi table is refused.
//
// Its counters are in the namespace "otari.read." followed by the name.
func Read(s beam.Scope, name, glob string, options files.ReadOptions) (rows, rejects beam.PCollection, err error) {
	frozen, err := freeze(options)
	if err != nil {
		return rows, rejects, err
	}
	if err := storage.Check(context.Background(), glob); err != nil {
		return rows, rejects, err
	}
	system, err := filesystem.New(context.Background(), glob) // Beam would panic if there is none.
	if err != nil {
		return rows, rejects, err
	}
	s = s.Scope("otari.Read " + name)
	matches := beam.Reshuffle(s, fileio.MatchFiles(s, glob, fileio.MatchEmptyDisallow()))
	rows, rejects = beam.ParDo2(s, &readFn{Name: name, Options: frozen}, matches)
	return rows, rejects, system.Close()
}

type readFn struct {
	Name    string
	Options []byte
}

func (fn *readFn) ProcessElement(ctx context.Context, file fileio.FileMetadata, emit func(Row), reject func(Reject)) error {
	if storage.IsBookkeeping(file.Path) {
		return nil
	}
	options, namespace := files.ReadOptions{Numeric: []string{}}, "read."+fn.Name
	if err := thaw(fn.Options, &options); err != nil {
		return err
	}
	options.Notify = func(note files.Note) { log.Warnf(ctx, "%s: %s", file.Path, flags.Note(note)) }
	options.Reject = func(fault *files.Error, text string) {
		reason := files.Error{Column: fault.Column, Err: fault.Err}
		reject(Reject{Origin: file.Path, Line: int64(fault.Line), Reason: reason.Error(), Text: text})
		count(ctx, namespace, 1, 0, 1)
	}
	return storage.Read(ctx, file.Path, func(content io.Reader) error {
		reader, err := files.NewReader(content, options)
		for err == nil {
			err = emitBatch(ctx, namespace, file.Path, reader, flags.BatchRows(len(options.Numeric)), emit)
		}
		if err == io.EOF || errors.Is(err, files.ErrNoRows) {
			return nil
		}
		return flags.Explain(err)
	})
}

func emitBatch(ctx context.Context, namespace, path string, reader *files.Reader, rows int, emit func(Row)) error {
	frame, err := reader.Next(rows)
	if err != nil {
		return err
	}
	columns := frame.Names()
	for i := range frame.Nrow() {
		emit(Row{Origin: path, Line: int64(reader.Line(i)), Columns: columns, Cells: cellsOf(frame, i)})
	}
	count(ctx, namespace, frame.Nrow(), frame.Nrow(), 0)
	return ctx.Err()
}
