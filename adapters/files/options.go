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
	// Expected names other columns that the table is likely to have, such as those of its twin. A line that has
	// names from any of these lists is the header, even if the rest of them are numbers.
	Expected []string

	Delimiter rune   // zero detects comma, semicolon, tab or |
	Decimal   rune   // '.' or ','; zero detects it
	Encoding  string // such as "windows-1251"; empty means UTF-8; a byte-order mark overrides it
	SkipLines int    // before the header
	Header    Header
	Sheet     string // of a workbook, by name or by number from 1; empty takes the first that is visible

	Missing Missing
	// NAValues are more words and numbers that mean a missing value, in columns of numbers and Categories.
	NAValues []string
	// Fill holds the values for Impute, by column. Others get their mean.
	Fill map[string]float64

	// Reject, if not nil, is given each row that would otherwise be an error, and reading
	// goes on: one with a stray quote, the wrong number of cells, or a word or missing value
	// among numbers, or an infinity in a Numeric column. Rows that Drop leaves out go there too.
	// The text is the row's as written.
	Reject func(fault *Error, text string)

	Limits Limits
	// Notify, if not nil, is told of each guess and of rows dropped or cells imputed.
	Notify func(Note)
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
//
//	Columns    100,000
//	LineBytes  16 MiB in one row
//	Bytes      2 GiB for one frame, once decompressed
//	Cells      100 million for one frame
//	Expansion  1000 times for compressed content, once that is over 32 MiB
type Limits = tabular.Limits

// Causes of an Error.
var (
	ErrFormat    = tabular.ErrFormat
	ErrNoRows    = tabular.ErrNoRows
	ErrAmbiguous = tabular.ErrAmbiguous
	ErrMissing   = tabular.ErrMissing
	ErrNotNumber = tabular.ErrNotNumber
	ErrLimit     = tabular.ErrLimit
)

// Error reports a fault in a file, whose cause is its Err. Its Line counts from 1, and in Parquet or a sheet is the
// row. That is 0, and its Column is empty, unless one is at fault. Its Option, if not empty, is the field of
// ReadOptions that would settle it.
type Error = tabular.Error

// Note tells of a guess, or of what was skipped or filled, in its Text. Its Option is as in an Error.
type Note = tabular.Note

// settings returns the options as the formats take them.
func (o ReadOptions) settings() *tabular.Options {
	return &tabular.Options{
		Text: o.Text, Numeric: o.Numeric, Categories: o.Categories, Expected: o.Expected,
		Delimiter: o.Delimiter, Encoding: o.Encoding, SkipLines: o.SkipLines, Sheet: o.Sheet,
		DetectHeader: o.Header == DetectHeader, NoHeader: o.Header == NoHeader,
		Limits: o.Limits, Reject: o.Reject, Notify: o.Notify,
	}
}

func (o ReadOptions) withDefaults() (ReadOptions, error) {
	l := &o.Limits
	l.Columns, l.LineBytes = cmp.Or(l.Columns, 100_000), cmp.Or(l.LineBytes, 16<<20)
	l.Bytes, l.Cells, l.Expansion = cmp.Or(l.Bytes, 2<<30), cmp.Or(l.Cells, 100_000_000), cmp.Or(l.Expansion, 1000)
	if o.Notify == nil {
		o.Notify = func(Note) {}
	}
	switch {
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return o, tabular.Faultf(0, "Decimal", "the decimal mark %q is not a point or a comma", o.Decimal)
	case o.Delimiter < 0 || o.Delimiter > 127 || o.Delimiter == '"' || o.Delimiter == '\n' || o.Delimiter == '\r':
		return o, tabular.Faultf(0, "Delimiter", "%q cannot be a delimiter", o.Delimiter)
	case !headers.Has(int(o.Header)) || !missings.Has(int(o.Missing)):
		return o, errors.New("an option is unknown")
	case min(o.SkipLines, l.Columns, l.LineBytes, l.Expansion) < 0 || min(l.Bytes, l.Cells) < 0:
		return o, errors.New("an option is negative")
	}
	return o, nil
}
