package files

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-otari/otari/internal/cell"
)

// delimited reads the rows of a CSV or TSV file.
type delimited struct {
	*lines
	delimiter byte
	names     []string
	cells     []string
}

func openDelimited(r *bufio.Reader, options *ReadOptions) (*delimited, error) {
	l, err := newLines(r, options)
	if err != nil {
		return nil, err
	}
	for range options.SkipLines {
		if _, err := l.next(); err != nil {
			break // Peeking meets the same end.
		}
	}
	start, err := l.peek()
	if err != nil {
		return nil, err
	}
	d := &delimited{lines: l, delimiter: byte(options.Delimiter)}
	if len(start) > 0 {
		// Excel's way to declare the delimiter.
		if declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(start[0].text, `"`)), "sep="); ok && declared != "" {
			if l.pending = l.pending[1:]; d.delimiter == 0 {
				d.delimiter = declared[0]
			}
		}
	}
	if d.delimiter == 0 {
		d.delimiter = l.guessDelimiter()
	}
	return d, d.readHeader(l.sample(d.delimiter))
}

// sample returns the rows among the pending lines that are not blank.
func (l *lines) sample(delimiter byte) (rows []record) {
	for pending := (&lines{pending: l.pending, options: l.options}); ; {
		r, err := pending.record(delimiter, nil)
		if errors.Is(err, io.EOF) {
			return rows
		}
		if err == nil && r.width() > 0 || errors.Is(err, ErrLimit) {
			rows = append(rows, r)
		}
	}
}

// usualLength returns the commonest number of cells, and how many rows have it.
func usualLength(rows []record) (length, count int) {
	counts := map[int]int{}
	for _, r := range rows {
		if counts[len(r.cells)]++; counts[len(r.cells)] >= count {
			length, count = len(r.cells), counts[len(r.cells)]
		}
	}
	return length, count
}

// guessDelimiter takes the one that splits the most rows alike. The comma comes last,
// since it may be a decimal mark.
func (l *lines) guessDelimiter() byte {
	best, most := byte(','), 0
	for _, delimiter := range []byte("\t;|,") {
		rows := l.sample(delimiter)
		length, count := usualLength(rows)
		if length > 1 && len(rows[0].cells) == length-1 && length > 2 {
			count++ // R leaves out the name of its index.
		}
		if length > 1 && count > most {
			best, most = delimiter, count
		}
	}
	return best
}

// readHeader sets the names, and reads past them.
func (d *delimited) readHeader(rows []record) error {
	length, _ := usualLength(rows)
	width := 0
	for _, r := range rows {
		if len(r.cells) == length {
			width = max(width, r.width())
		}
	}
	for d.options.Header == DetectHeader && len(rows) > 2 && isTitle(rows[0], rows[1], width) {
		d.options.Notify(fmt.Sprintf("line %d is skipped as a title", rows[0].line))
		rows = rows[1:]
	}
	if len(rows) == 0 {
		_, err := d.next() // It may tell why.
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		return errEmpty
	}
	header := rows[0]
	d.pending = slices.DeleteFunc(d.pending, func(l line) bool { return l.number < header.line })
	if d.options.Header == NoHeader {
		for k := range max(width, header.width()) {
			d.names = append(d.names, fmt.Sprint("column", k+1))
		}
		return nil
	}
	if _, err := d.record(d.delimiter, nil); err != nil {
		return err
	}
	d.names = header.cells[:header.width()]
	if len(rows) > 2 && len(header.cells) == width-1 && distinctFirstCells(rows[1:]) {
		d.options.Notify("the header is one name short, so the first column is taken as an index")
		d.names = append([]string{""}, d.names...)
	}
	if d.options.Header == DetectHeader && looksLikeData(d.names) {
		return faultf(header.line, "Header", "the header is %w: it looks like a row of numbers", ErrAmbiguous)
	}
	return nil
}

// isTitle reports whether a row has too few cells to be the header of a table of the
// given width, and a header can still follow.
func isTitle(r, following record, width int) bool {
	filled := len(slices.DeleteFunc(slices.Clone(r.cells), func(text string) bool { return text == "" }))
	return 2*filled <= width && !looksLikeData(following.cells[:following.width()]) && (width > 2 || r.cells[0] != "")
}

// distinctFirstCells reports whether rows begin as R's do: with a name, or counting from 1.
func distinctFirstCells(rows []record) bool {
	seen := map[string]bool{}
	for k, r := range rows {
		if _, number := cell.Number(r.cells[0]); seen[r.cells[0]] || number && r.cells[0] != fmt.Sprint(k+1) {
			return false
		}
		seen[r.cells[0]] = true
	}
	return true
}

// looksLikeData reports whether cells are mostly numbers, other than ones that could be
// names: 0, 1, 2, … or a long rising run such as wavelengths.
func looksLikeData(cells []string) bool {
	var values []float64
	rising, counting := true, true
	for _, text := range cells {
		if value, ok := eitherNumber(text); ok {
			rising = rising && (len(values) == 0 || value > values[len(values)-1])
			counting = counting && text == fmt.Sprint(len(values))
			values = append(values, value)
		}
	}
	return 2*len(values) >= len(cells) && len(values) > 0 && !counting && (!rising || len(values) < 8)
}

var errEmpty = faultf(0, "", "%w: %w, and needs a header and at least one row", ErrFormat, ErrNoRows)

func (d *delimited) columns() ([]string, []declared) { return d.names, make([]declared, len(d.names)) }

// row returns the next row, with no cells if it is blank.
func (d *delimited) row() (record, error) {
	r, err := d.record(d.delimiter, d.cells)
	d.cells = r.cells
	switch {
	case err != nil:
		// After a stray quote, the lines that it ran over are rows again.
		d.pending = append(r.continued, d.pending...)
		r.continued = nil
		return r, err
	case r.width() == 0:
		r.cells = nil
	case len(r.cells) < len(d.names) || r.width() > len(d.names):
		r.malformed = true
		return r, faultf(r.line, "Delimiter", "%w: %d cells where the header has %d, split at %q", ErrFormat, len(r.cells), len(d.names), d.delimiter)
	default:
		r.cells = r.cells[:len(d.names)]
	}
	return r, nil
}
