package files

import (
	"cmp"
	"errors"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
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

// Causes of an Error.
var (
	ErrFormat    = tabular.ErrFormat
	ErrNoRows    = tabular.ErrNoRows
	ErrAmbiguous = tabular.ErrAmbiguous
	ErrMissing   = tabular.ErrMissing
	ErrNotNumber = tabular.ErrNotNumber
	ErrLimit     = tabular.ErrLimit
)

// Error reports a fault in a file.
type Error struct {
	Line   int    // from 1, or 0 if no one line is at fault; in Parquet or a sheet, the row
	Column string // or empty
	Err    error
	// Option, if not empty, is the field of ReadOptions that would settle it.
	Option string
}

func (e *Error) Error() string { return (*tabular.Error)(e).Error() }

func (e *Error) Unwrap() error { return e.Err }

// exported returns an error in which errors.As finds an [*Error], if it has a fault of the file.
func exported(err error) error {
	var fault *tabular.Error
	switch {
	case !errors.As(err, &fault):
		return err
	case err == error(fault): //nolint:errorlint // One that is wrapped is the next case.
		return (*Error)(fault)
	}
	return wrapped{err, (*Error)(fault)}
}

type wrapped struct {
	error
	fault *Error
}

func (w wrapped) Unwrap() []error { return []error{w.fault, w.error} }

// settings returns the options as the formats take them.
func (o ReadOptions) settings() *tabular.Options {
	s := &tabular.Options{
		Text: o.Text, Numeric: o.Numeric, Categories: o.Categories, Delimiter: o.Delimiter, Encoding: o.Encoding, SkipLines: o.SkipLines,
		DetectHeader: o.Header == DetectHeader, NoHeader: o.Header == NoHeader, Sheet: o.Sheet, Limits: tabular.Limits(o.Limits), Notify: o.Notify,
	}
	if o.Reject != nil {
		s.Reject = func(fault *tabular.Error, text string) { o.Reject((*Error)(fault), text) }
	}
	return s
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
		return o, tabular.Faultf(0, "Decimal", "the decimal mark %q is not a point or a comma", o.Decimal)
	case o.Delimiter < 0 || o.Delimiter > 127 || o.Delimiter == '"' || o.Delimiter == '\n' || o.Delimiter == '\r':
		return o, tabular.Faultf(0, "Delimiter", "%q cannot be a delimiter", o.Delimiter)
	case !headers.Has(int(o.Header)) || !missings.Has(int(o.Missing)) || min(o.SkipLines, l.Columns, l.LineBytes, l.Expansion) < 0 || min(l.Bytes, l.Cells) < 0:
		return o, errors.New("an option is negative or unknown")
	}
	return o, nil
}
