package files

// source yields the rows of one format as text.
type source interface {
	// fields describes the columns. A format without a header looks at that many rows, at least.
	fields(rows int) ([]field, error)
	// row returns the next row, or io.EOF.
	row() (record, error)
}

// null is the cell of a format's own missing value. gota reads it as such.
const null = "NaN"

// textNaN is the cell of a text that only reads like that.
const textNaN = "NaN\x00"

// deepest limits the nesting of lists and objects in a cell.
const deepest = 100

// The faults of a table without rows.
var (
	errEmpty      = faultf(0, "", "%w: %w, and needs a header and at least one row", TErrFormat, TErrNoRows)
	errOnlyHeader = faultf(0, "", "%w: %w but for its header, and has no rows", TErrFormat, TErrNoRows)
)

// TOptions holds those fields of the ReadOptions of package files that a format needs.
type TOptions struct {
	Text, Numeric, Categories []string
	Delimiter                 rune
	Encoding, Sheet           string
	SkipLines                 int
	DetectHeader, NoHeader    bool
	Limits                    TLimits
	Reject                    func(fault *TError, text string)
	Notify                    func(note string)
}

// TLimits has the fields of package files's, which describes them.
type TLimits struct {
	Columns, LineBytes int
	Bytes, Cells       int64
	Expansion          int
}

// tooWide returns the fault of too many columns.
func (l TLimits) tooWide(line int) error {
	return faultf(line, "Limits.Columns", "the table is %w of %d columns", TErrLimit, l.Columns)
}

// tooLong returns the fault of a row that is.
func (l TLimits) tooLong(line int) error {
	return faultf(line, "Limits.LineBytes", "the row is %w of %d bytes, or has a quote that is never closed", TErrLimit, l.LineBytes)
}
