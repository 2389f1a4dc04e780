package files

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
)

// ReadFile is like Read, for the named file.
func ReadFile(path string, options ReadOptions) (dataframe.DataFrame, error) {
	file, err := os.Open(path)
	if err != nil {
		return dataframe.DataFrame{Err: err}, err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	frame, err := Read(file, options)
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
		frame.Err = err
	}
	return frame, err
}

// Read reads a whole table, whose format it tells from its content.
//
// In a text file, a column that is mostly numbers becomes a float column, and any
// word in it is an error. All others are text, and so is an index without a name, or
// a column with digits that a float would change, such as 007. Parquet's floats,
// integers and booleans keep their types.
func Read(r io.Reader, options ReadOptions) (dataframe.DataFrame, error) {
	reader, err := NewReader(r, options)
	if err != nil {
		return dataframe.DataFrame{Err: err}, err
	}
	return reader.Next(math.MaxInt)
}

// declared is the type that a file gives a column, or "" if it gives none.
type declared = series.Type

// source yields the rows of one format as text.
type source interface {
	columns() (names []string, types []declared)
	row() (record, error)
}

// Reader reads a table a few rows at a time. The first frame decides the types of
// the columns.
type Reader struct {
	options ReadOptions
	source  source
	columns []column
	decimal rune
	lines   []int    // of the last frame's rows
	numbers []int    // of those rows among all that the file has
	texts   []string // of those rows, if they can be rejected

	started, rejected bool
	seen, kept        int
	dropped           int
}

// NewReader reads the header of a table.
func NewReader(r io.Reader, options ReadOptions) (*Reader, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	reader := &Reader{options: options, decimal: options.Decimal}
	if reader.source, err = open(r, &reader.options); err != nil {
		return nil, err
	}
	names, types := reader.source.columns()
	if len(names) > options.Limits.Columns {
		return nil, faultf(0, "Limits.Columns", "the table is %w of %d columns", ErrLimit, options.Limits.Columns)
	}
	known := cell.NewNames()
	for k, name := range names {
		if _, twice := known.Exact(name); twice && name != "" {
			return nil, faultf(0, "", "the header is %w: two columns are named %q", ErrAmbiguous, name)
		}
		known.Add(name, k)
		c := column{name: name, declared: types[k]}
		if options.Numeric != nil || cell.Index(name) || types[k] == series.String || types[k] == series.Bool {
			c.role = verbatim
		}
		reader.columns = append(reader.columns, c)
	}
	for _, assigned := range []struct {
		names []string
		role  role
	}{{options.Numeric, numeric}, {options.Text, verbatim}, {options.Categories, category}} {
		for _, name := range assigned.names {
			if k, ok := known.Find(name); ok && name != "" {
				reader.columns[k].role = assigned.role
			}
		}
	}
	for name, value := range options.Fill {
		if k, ok := known.Find(name); ok {
			reader.columns[k].fill = &value
		}
	}
	return reader, nil
}

func open(r io.Reader, options *ReadOptions) (source, error) {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if strings.HasPrefix(string(start), "\x1f\x8b") {
		inflated, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, faultf(0, "", "%w: gzip: %w", ErrFormat, err)
		}
		r, buffered = inflated, bufio.NewReader(inflated)
	}
	// The fifth byte of a Parquet file is never one that would continue a name.
	if start, _ := buffered.Peek(5); len(start) == 5 && string(start[:4]) == "PAR1" && (start[4] < ' ' && !strings.Contains("\t\r\n", string(start[4])) || start[4] > '~') {
		return openParquet(r, buffered, options)
	}
	return openDelimited(buffered, options)
}

// Next returns a frame of at most the given number of rows, or io.EOF after the last.
// A table without rows is an error that wraps [ErrNoRows].
func (r *Reader) Next(rows int) (dataframe.DataFrame, error) {
	for {
		ended, err := r.readCells(max(rows, 1))
		if err == nil && len(r.lines) > 0 {
			err = r.parse()
		}
		if r.kept += len(r.lines); err == nil && ended {
			err = r.finish()
		}
		if err != nil {
			return dataframe.DataFrame{Err: err}, err
		}
		if len(r.lines) > 0 {
			return r.frame()
		}
	}
}

// Line returns the line of the file on which a row of the last frame began.
func (r *Reader) Line(row int) int { return r.lines[row] }

// Row returns the number of a row of the last frame among the file's data rows, from 1.
// Those that were dropped or rejected count too.
func (r *Reader) Row(row int) int { return r.numbers[row] }

// finish reports on the whole table, and returns io.EOF if there are no more rows.
func (r *Reader) finish() error {
	if r.dropped > 0 {
		r.options.Notify(fmt.Sprintf("rows dropped for missing values: %d", r.dropped))
	}
	var imputed cell.Counts
	for k, c := range r.columns {
		imputed.Add(c.name, c.imputed)
		r.columns[k].imputed = 0
	}
	if imputed.Total > 0 {
		r.options.Notify(fmt.Sprintf("missing values imputed: %v", imputed))
	}
	dropped := r.dropped
	r.dropped = 0
	switch {
	case r.kept == 0 && dropped > 0:
		return faultf(0, "Missing", "every row has a %w", ErrMissing)
	case r.kept == 0 && !r.rejected:
		return errEmpty
	case len(r.lines) == 0:
		return io.EOF
	}
	return nil
}

func (r *Reader) readCells(rows int) (ended bool, err error) {
	r.lines, r.numbers, r.texts = r.lines[:0], r.numbers[:0], r.texts[:0]
	for k := range r.columns {
		r.columns[k].cells = r.columns[k].cells[:0]
	}
	for size, limits := int64(0), r.options.Limits; len(r.lines) < rows; {
		row, err := r.source.row()
		var fault *Error
		switch {
		case errors.Is(err, io.EOF):
			return true, nil
		case row.malformed && r.options.Reject != nil && errors.As(err, &fault):
			r.options.Reject(fault, row.text())
			r.rejected = true
			r.seen++
			continue
		case err != nil:
			return false, err
		}
		if size += int64(row.size); size > limits.Bytes {
			return false, faultf(row.line, "Limits.Bytes", "the table is %w of %d bytes", ErrLimit, limits.Bytes)
		}
		if row.cells == nil {
			continue
		}
		r.seen++
		r.numbers = append(r.numbers, r.seen)
		if r.lines = append(r.lines, row.line); int64(len(r.lines))*int64(len(r.columns)) > limits.Cells {
			return false, faultf(row.line, "Limits.Cells", "the table is %w of %d cells", ErrLimit, limits.Cells)
		}
		if r.options.Reject != nil {
			r.texts = append(r.texts, row.text())
		}
		for k, text := range row.cells {
			if c := &r.columns[k]; len(c.cells) == cap(c.cells) {
				c.cells = slices.Grow(c.cells, len(c.cells)) // Append grows too gently for so many.
			}
			r.columns[k].cells = append(r.columns[k].cells, text)
		}
	}
	return false, nil
}

func (r *Reader) frame() (dataframe.DataFrame, error) {
	all, names := make([]series.Series, len(r.columns)), make([]string, len(r.columns))
	for k := range r.columns {
		all[k], names[k] = r.columns[k].series(), r.columns[k].name
	}
	frame := dataframe.New(all...)
	return frame, frame.SetNames(names...) // New renames a column that has no name.
}
