package tabular

import "fmt"

// Source yields the rows of one format as text.
type Source interface {
	// Fields describes the columns. A format without a header looks at that many rows, at least.
	Fields(rows int) ([]Field, error)
	// Row returns the next row, or io.EOF.
	Row() (Record, error)
}

// Null is the cell of a format's own missing value. gota reads it as such.
const Null = "NaN"

// TextNaN is the cell of a text that only reads like that.
const TextNaN = "NaN\x00"

// Deepest limits the nesting of lists and objects in a cell.
const Deepest = 100

// The faults of a table without rows.
var (
	ErrEmpty      = Malformedf(0, "%w, and needs a header and at least one row", ErrNoRows)
	ErrOnlyHeader = Malformedf(0, "%w but for its header, and has no rows", ErrNoRows)
)

// Options holds those fields of the ReadOptions of package files that a format needs.
type Options struct {
	Text, Numeric, Categories, Expected []string
	Delimiter                           rune
	Encoding, Sheet                     string
	SkipLines                           int
	DetectHeader, NoHeader              bool
	Limits                              Limits
	Reject                              func(fault *Error, text string)
	Notify                              func(Note)
}

// Note tells of a guess, or of what was skipped or filled.
type Note struct {
	Text   string
	Option string // that would change it, or empty
}

func (n Note) String() string { return n.Text }

// Notef gives notice of something that an option, if one is named, would change.
func (o *Options) Notef(option, format string, args ...any) {
	o.Notify(Note{fmt.Sprintf(format, args...), option})
}

// Limits bound what a file can make the reader hold. Package files has the defaults.
type Limits struct {
	Columns, LineBytes int
	Bytes, Cells       int64
	Expansion          int
}

// TooWide returns the fault of too many columns.
func (l Limits) TooWide(line int) error {
	return Faultf(line, "Limits.Columns", "the table is %w of %d columns", ErrLimit, l.Columns)
}

// TooLong returns the fault of a row that is.
func (l Limits) TooLong(line int) error {
	return Faultf(line, "Limits.LineBytes", "the row is %w of %d bytes, or has a quote that is never closed", ErrLimit, l.LineBytes)
}
