package files

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/go-otari/otari/internal/names"
)

// ReadOptions adjust how a table is read. The zero value detects everything.
// Column names match whatever their case and spacing, and need not be in the table.
type ReadOptions struct {
	// Text names columns that stay as they are even if they look like numbers, such
	// as labels and identifiers. A list or other nested column named here becomes JSON.
	Text []string
	// Numeric, if not nil, names the columns that must be numbers. All others stay
	// as they are.
	Numeric []string
	// Categories names columns that are like Text, except that Missing refuses or drops
	// a row that has no value there.
	Categories []string

	Delimiter rune   // zero detects comma, semicolon, tab or |
	Decimal   rune   // '.' or ','; zero detects it
	Encoding  string // such as "windows-1251"; empty detects UTF-8, UTF-16 and Windows-1252
	SkipLines int    // before the header
	Header    Header
	Sheet     string // of a workbook, by name or by number from 1; empty takes the first that is visible

	Missing Missing
	// Fill holds the values for Impute, by column. Others get their mean.
	Fill map[string]float64

	// Reject, if not nil, is given each row that would otherwise be an error, and reading
	// goes on: one with a stray quote, the wrong number of cells, or a word or missing value
	// among numbers. Rows that Drop leaves out go there too. The text is the row's as written.
	Reject func(fault *Error, text string)

	Limits Limits
	// Notify, if not nil, is told of each guess and of rows dropped or cells imputed.
	Notify func(note string)
}

// Header says whether a CSV file or a sheet has a line of column names.
type Header int

const (
	// DetectHeader skips a title, and refuses a header that looks like data.
	DetectHeader Header = iota
	// HasHeader takes the first line as it is.
	HasHeader
	// NoHeader names the columns column1, column2 and so on.
	NoHeader
)

var headers = names.Set{Kind: "header", Names: []string{"auto", "yes", "no"}}

func (h Header) String() string { return headers.String(int(h)) }

// MarshalText returns the name that String does.
func (h Header) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// UnmarshalText reads the name that String returns.
func (h *Header) UnmarshalText(text []byte) error { return names.Parse(headers, h, text) }

// Missing says what to do about a missing value in a column of numbers: an empty cell, ?, NA or the like.
type Missing int

const (
	// Refuse makes it an error.
	Refuse Missing = iota
	// Drop leaves out its row.
	Drop
	// Impute fills it in.
	Impute
	// KeepNaN reads it as NaN.
	KeepNaN
)

var missings = names.Set{Kind: "way to treat missing values", Names: []string{"error", "drop", "impute", "nan"}}

func (m Missing) String() string { return missings.String(int(m)) }

// MarshalText returns the name that String does.
func (m Missing) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the name that String returns.
func (m *Missing) UnmarshalText(text []byte) error { return names.Parse(missings, m, text) }

// Limits bound what a file can make the reader hold. Zero means the default.
type Limits struct {
	Columns   int   // 100,000
	LineBytes int   // of one row; 16 MiB
	Bytes     int64 // decompressed, for one frame; 2 GiB
	Cells     int64 // for one frame; 100 million
	Expansion int   // of compressed content, once it is over 32 MiB; 1000 times
}

func (l Limits) tooWide(line int) error {
	return faultf(line, "Limits.Columns", "the table is %w of %d columns", ErrLimit, l.Columns)
}

func (l Limits) tooLong(line int) error {
	return faultf(line, "Limits.LineBytes", "the row is %w of %d bytes, or has a quote that is never closed", ErrLimit, l.LineBytes)
}

// Causes of an Error.
var (
	ErrFormat    = errors.New("not a readable table")
	ErrNoRows    = errors.New("it is empty")
	ErrAmbiguous = errors.New("ambiguous")
	ErrMissing   = errors.New("missing value")
	ErrNotNumber = errors.New("not a number")
	ErrLimit     = errors.New("over the limit")
)

// Error reports a fault in a file.
type Error struct {
	Line   int    // from 1, or 0 if no one line is at fault; in Parquet or a sheet, the row
	Column string // or empty
	Err    error
	// Option, if not empty, is the field of ReadOptions that would settle it.
	Option string
}

func (e *Error) Error() string {
	text := e.Err.Error()
	switch {
	case e.Line > 0 && e.Column != "":
		return fmt.Sprintf("line %d, column %q: %s", e.Line, e.Column, text)
	case e.Line > 0:
		return fmt.Sprintf("line %d: %s", e.Line, text)
	case e.Column != "":
		return fmt.Sprintf("column %q: %s", e.Column, text)
	}
	return text
}

func (e *Error) Unwrap() error { return e.Err }

func faultf(line int, option, format string, args ...any) *Error {
	return &Error{Line: line, Option: option, Err: fmt.Errorf(format, args...)}
}

func (e *Error) in(column string) *Error {
	e.Column = column
	return e
}

func (o ReadOptions) withDefaults() (ReadOptions, error) {
	l := &o.Limits
	l.Columns, l.LineBytes = cmp.Or(l.Columns, 100_000), cmp.Or(l.LineBytes, 16<<20)
	l.Bytes, l.Cells, l.Expansion = cmp.Or(l.Bytes, 2<<30), cmp.Or(l.Cells, 100_000_000), cmp.Or(l.Expansion, 1000)
	if o.Notify == nil {
		o.Notify = func(string) {}
	}
	switch {
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return o, faultf(0, "Decimal", "the decimal mark %q is not a point or a comma", o.Decimal)
	case o.Delimiter < 0 || o.Delimiter > 127 || o.Delimiter == '"' || o.Delimiter == '\n' || o.Delimiter == '\r':
		return o, faultf(0, "Delimiter", "%q cannot be a delimiter", o.Delimiter)
	case !headers.Has(int(o.Header)) || !missings.Has(int(o.Missing)) || min(o.SkipLines, l.Columns, l.LineBytes, l.Expansion) < 0 || min(l.Bytes, l.Cells) < 0:
		return o, errors.New("an option is negative or unknown")
	}
	return o, nil
}
