package files

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
)

// ReadFile is like Read, for the file or folder that [Open] takes.
func ReadFile(path string, options ReadOptions) (dataframe.DataFrame, error) {
	reader, err := Open(path, options)
	if err != nil {
		return dataframe.DataFrame{Err: err}, err
	}
	defer reader.Close() //nolint:errcheck // It is only read.
	frame, err := reader.Next(math.MaxInt)
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
		frame.Err = err
	}
	return frame, err
}

// Read reads a whole table, whose format it tells from its content.
//
// A column that is mostly numbers becomes a float column, and any word in it is an error. A number may have a percent
// sign, a currency or grouped digits, and a limit such as <0.5 counts as that number. All other columns are text, and
// so is an index without a name, a column with digits that a float would change, such as 007, and one that the file
// declares as text. So is the index that pandas names in Parquet. Its other integers and booleans keep their types.
// A list of floats, x, becomes the columns x[0], x[1] and so on. A last row of totals is left out, with a note.
func Read(r io.Reader, options ReadOptions) (dataframe.DataFrame, error) {
	reader, err := NewReader(r, options)
	if err != nil {
		return dataframe.DataFrame{Err: err}, err
	}
	return reader.Next(math.MaxInt)
}

// Reader reads a table a few rows at a time. The first frame decides the types of
// the columns.
type Reader struct {
	options  *tabular.Options
	missing  Missing
	naValues cell.NAValues
	fill     map[string]float64
	source   tabular.Source
	closer   io.Closer // or nil
	path     string    // if it was opened by one
	columns  []column
	decimal  rune
	lines    []int    // of the last frame's rows
	numbers  []int    // of those rows among all that the file has
	texts    []string // of those rows, if they can be rejected

	begun, parsed, ended, rejected bool
	seen, kept                     int
	dropped                        int
}

// NewReader reads the header of a table.
func NewReader(r io.Reader, options ReadOptions) (*Reader, error) {
	return newReader(options, func(options *tabular.Options) (tabular.Source, error) { return open(r, options) })
}

// Open is like NewReader, for the named file or for a folder of parts as Spark writes one.
// The reader must be closed.
func Open(path string, options ReadOptions) (reader *Reader, err error) {
	var closer io.Closer
	if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
		parts := &folder{path: path}
		closer = parts
		reader, err = newReader(options, parts.open)
	} else {
		var file *os.File
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		closer = file
		reader, err = NewReader(file, options)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), closer.Close())
	}
	reader.closer, reader.path = closer, path
	return reader, nil
}

// Close closes the files of a reader that Open returned.
func (r *Reader) Close() error {
	if r.closer == nil {
		return nil
	}
	return r.closer.Close()
}

func newReader(options ReadOptions, open func(*tabular.Options) (tabular.Source, error)) (*Reader, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	r := &Reader{
		options: options.settings(), missing: options.Missing, naValues: options.NAValues,
		fill: options.Fill, decimal: options.Decimal,
	}
	r.source, err = open(r.options)
	if err == nil {
		err = r.setColumns(1)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// setColumns gives each of the source's fields its role, for a first frame of that many rows.
func (r *Reader) setColumns(rows int) error {
	fields, err := r.source.Fields(rows)
	switch {
	case err != nil:
		return err
	case len(fields) == 0:
		return tabular.ErrEmpty
	case len(fields) > r.options.Limits.Columns:
		return r.options.Limits.TooWide(0)
	}
	r.columns = make([]column, len(fields))
	known := cell.NewColumns()
	for k, f := range fields {
		if _, twice := known.Exact(f.Name); twice && f.Name != "" {
			return tabular.Faultf(0, "", "the header is %w: two columns are named %q", ErrAmbiguous, f.Name)
		}
		known.Add(f.Name, k)
		c := column{Field: &fields[k], named: r.options.Numeric != nil || cell.Index(f.Name)}
		if c.named || f.Declared == series.String || f.Declared == series.Bool {
			c.role = verbatim
		}
		r.columns[k] = c
	}
	for _, assigned := range []struct {
		names []string
		role  role
	}{{r.options.Numeric, numeric}, {r.options.Text, verbatim}, {r.options.Categories, category}} {
		for _, name := range assigned.names {
			if k, ok := known.Find(name); ok && name != "" {
				r.columns[k].role, r.columns[k].named = assigned.role, true
			}
		}
	}
	for name, value := range r.fill {
		if k, ok := known.Find(name); ok {
			r.columns[k].fill = &value
		}
	}
	return nil
}

// Names returns those of the columns, as far as the header or the first row tells them.
func (r *Reader) Names() (names []string) {
	for _, c := range r.columns {
		names = append(names, c.Name)
	}
	return names
}

// Next returns a frame of at most the given number of rows, or io.EOF after the last.
// A table without rows is an error that wraps [ErrNoRows].
func (r *Reader) Next(rows int) (dataframe.DataFrame, error) {
	err := r.advance(max(rows, 1))
	if parts, ok := r.source.(*folder); ok {
		err = parts.explain(err)
	}
	if err != nil {
		return dataframe.DataFrame{Err: err}, err
	}
	return r.frame()
}

// advance reads until it has some rows in hand.
func (r *Reader) advance(rows int) error {
	if !r.begun {
		if err := r.setColumns(rows); err != nil {
			return err
		}
		r.begun = true
	}
	for {
		var err error
		r.ended, err = r.readCells(rows)
		if err == nil && len(r.lines) > 0 {
			err = r.parse()
		}
		if r.kept += len(r.lines); err == nil && r.ended {
			err = r.finish()
		}
		if err != nil || len(r.lines) > 0 {
			return err
		}
	}
}

// Line returns the line of the file on which a row of the last frame began.
func (r *Reader) Line(row int) int {
	_, line := r.locate(row)
	return line
}

// Part returns the file within a folder that a row of the last frame is from, or else "".
func (r *Reader) Part(row int) string {
	part, _ := r.locate(row)
	return part
}

func (r *Reader) locate(row int) (part string, line int) {
	if parts, ok := r.source.(*folder); ok {
		return parts.locate(r.lines[row])
	}
	return "", r.lines[row]
}

// Row returns the number of a row of the last frame among the file's data rows, from 1.
// Those that were dropped or rejected count too.
func (r *Reader) Row(row int) int { return r.numbers[row] }

// finish reports on the whole table, and returns io.EOF if there are no more rows.
func (r *Reader) finish() error {
	if r.dropped > 0 {
		r.options.Notef("", "rows dropped for missing values: %d", r.dropped)
	}
	var imputed cell.Counts
	for k, c := range r.columns {
		imputed.Add(c.Name, c.imputed)
		r.columns[k].imputed = 0
	}
	if imputed.Total > 0 {
		r.options.Notef("", "missing values imputed: %v", imputed)
	}
	dropped := r.dropped
	r.dropped = 0
	switch {
	case r.kept == 0 && dropped > 0:
		return tabular.Faultf(0, "Missing", "every row has a %w", ErrMissing)
	case r.kept == 0 && !r.rejected:
		return tabular.ErrOnlyHeader
	case len(r.lines) == 0:
		return io.EOF
	}
	return nil
}

func (r *Reader) readCells(rows int) (ended bool, err error) {
	r.lines, r.numbers, r.texts = r.lines[:0], r.numbers[:0], r.texts[:0]
	for k := range r.columns {
		r.columns[k].cells, r.columns[k].stored = r.columns[k].cells[:0], nil
	}
	for size, limits := int64(0), r.options.Limits; len(r.lines) < rows; {
		row, err := r.source.Row()
		var fault *tabular.Error
		switch {
		case err == io.EOF:
			return true, nil
		case row.Malformed && r.options.Reject != nil && errors.As(err, &fault):
			r.options.Reject(fault, row.Text())
			r.rejected = true
			r.seen++
			continue
		case err != nil:
			return false, err
		}
		if size += int64(row.Size); size > limits.Bytes {
			return false, tabular.Faultf(row.Line, "Limits.Bytes", "the table is %w of %d bytes", ErrLimit, limits.Bytes)
		}
		if row.Cells == nil {
			continue
		}
		r.seen++
		r.numbers = append(r.numbers, r.seen)
		if r.lines = append(r.lines, row.Line); int64(len(r.lines))*int64(len(r.columns)) > limits.Cells {
			return false, tabular.Faultf(row.Line, "Limits.Cells", "the table is %w of %d cells", ErrLimit, limits.Cells)
		}
		if r.options.Reject != nil {
			r.texts = append(r.texts, row.Text())
		}
		for k, stored := range row.Stored {
			r.columns[k].stored = append(r.columns[k].stored, stored)
		}
		for k, text := range row.Cells {
			if text == tabular.TextNaN && r.columns[k].role != verbatim {
				text = tabular.Null
			}
			if c := &r.columns[k]; len(c.cells) == cap(c.cells) {
				c.cells = slices.Grow(c.cells, len(c.cells)) // Append grows too gently for so many.
			}
			r.columns[k].cells = append(r.columns[k].cells, text)
		}
	}
	return false, nil
}

func (r *Reader) frame() (dataframe.DataFrame, error) {
	all := make([]series.Series, len(r.columns))
	parallel.All(parallel.Workers(len(all)), len(all), func(_, k int) {
		c := &r.columns[k]
		all[k] = c.series()
		if r.ended {
			c.cells, c.Values = nil, nil // They take more memory than the frame.
		}
	})
	return cell.Frame(all)
}
