package files

import (
	"compress/gzip"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/parquet-go/parquet-go"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/names"
)

// Format is a kind of file to write.
type Format int

// The formats.
const (
	// AutoFormat follows a file's name: .tsv, .parquet, or else CSV.
	AutoFormat Format = iota
	CSV
	TSV
	Parquet
)

var formats = names.Set{Kind: "format", Names: []string{"auto", "csv", "tsv", "parquet"}}

func (f Format) String() string { return formats.String(int(f)) }

// MarshalText returns the name that String does.
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads the name that String returns.
func (f *Format) UnmarshalText(text []byte) error { return names.Parse(formats, f, text) }

// WriteOptions adjust how a table is written. The zero value is plain CSV.
type WriteOptions struct {
	Format   Format
	Gzip     bool
	NoHeader bool // in a text file
	// Spreadsheet marks a text file as UTF-8, and puts an apostrophe before text that
	// begins with = + - or @, so that a spreadsheet does not run it as a formula.
	Spreadsheet bool
}

// For returns the options with the format and compression that a file's name implies.
func (o WriteOptions) For(path string) WriteOptions {
	path, compressed := strings.CutSuffix(strings.ToLower(path), ".gz")
	if o.Gzip = o.Gzip || compressed; o.Format == AutoFormat {
		o.Format = map[string]Format{".tsv": TSV, ".tab": TSV, ".parquet": Parquet, ".pq": Parquet}[filepath.Ext(path)]
	}
	return o
}

// WriteFile is like Write, with the options For the file's name. If it fails, a file
// that was there stays whole.
func WriteFile(path string, frame dataframe.DataFrame, options WriteOptions) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Write(w, frame, options.For(path)) })
}

// Write writes a frame. As text, each float is the shortest that reads back to the
// same bits.
func Write(w io.Writer, frame dataframe.DataFrame, options WriteOptions) error {
	writer := NewWriter(w, options)
	if err := writer.Write(frame); err != nil {
		return err
	}
	return writer.Close()
}

// Writer writes a table a few rows at a time.
type Writer struct {
	options WriteOptions
	out     io.Writer
	gzip    *gzip.Writer
	parquet *parquet.GenericWriter[any]
	names   []string
	types   []series.Type
}

// NewWriter returns a writer, which must be closed to complete the table.
func NewWriter(w io.Writer, options WriteOptions) *Writer {
	writer := &Writer{options: options, out: w}
	if options.Gzip {
		writer.gzip = gzip.NewWriter(w)
		writer.out = writer.gzip
	}
	return writer
}

// Write appends the rows of a frame, which must have the columns of the first.
func (w *Writer) Write(frame dataframe.DataFrame) error {
	first := w.names == nil
	switch {
	case frame.Err != nil:
		return frame.Err
	case frame.Ncol() == 0 || !formats.Has(int(w.options.Format)):
		return errors.New("the frame has no columns, or the format is unknown")
	case first:
		w.names, w.types = frame.Names(), frame.Types()
	case !slices.Equal(frame.Names(), w.names) || !slices.Equal(frame.Types(), w.types):
		return errors.New("the frame's columns differ from the first frame's")
	}
	if w.options.Format != Parquet {
		return w.writeText(frame, first)
	}
	if first {
		w.parquet = newParquetWriter(w.out, frame)
	}
	return writeParquet(w.parquet, frame)
}

// Close completes the table. It does not close the underlying writer.
func (w *Writer) Close() (err error) {
	if w.parquet != nil {
		err = w.parquet.Close()
	}
	if err == nil && w.gzip != nil {
		err = w.gzip.Close()
	}
	return err
}
