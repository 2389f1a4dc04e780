package files

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// delimited reads the rows of a CSV or TSV file.
type delimited struct {
	*lines
	delimiter byte
	names     []string
	cells     []string
}

// openDelimited reads the header.
func openDelimited(l *lines) (source, error) {
	if err := peekRows(l); err != nil {
		return nil, err
	}
	d := &delimited{lines: l, delimiter: byte(l.options.Delimiter)}
	if len(l.pending) > 0 {
		// Excel's way to declare the delimiter.
		if declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(l.pending[0].text, `"`)), "sep="); ok && declared != "" {
			if l.pending = l.pending[1:]; d.delimiter == 0 {
				d.delimiter = declared[0]
			}
		}
	}
	if d.delimiter == 0 {
		d.delimiter = guessDelimiter(l)
	}
	rows := sample(l, d.delimiter)
	names, position, err := findHeader(rows, l.options)
	if d.names = names; err != nil || position < 0 {
		return d, err
	}
	l.pending = slices.DeleteFunc(l.pending, func(title line) bool { return title.number < rows[position].line })
	_, err = readRecord(l, d.delimiter, nil)
	return d, err
}

// peekRows makes the lines of the first rows pending. One that ends inside quotes ends no row.
func peekRows(l *lines) error {
	const enoughBytes = 4 << 20
	size, rows, quotes := 0, 0, 0
	return l.peek(func(text string) bool {
		if size, quotes = size+len(text), quotes+strings.Count(text, `"`); quotes%2 == 0 && strings.Trim(text, " \t,;") != "" {
			rows++
		}
		return rows < sampled && (size < enoughBytes || rows < 3 && size/3 < l.options.Limits.LineBytes)
	})
}

// sample returns the first rows that are not blank. One that is malformed is split at
// every delimiter.
func sample(l *lines, delimiter byte) (rows []record) {
	for pending := (&lines{pending: l.pending, options: l.options}); len(rows) < sampled; {
		r, err := readRecord(pending, delimiter, nil)
		if errors.Is(err, io.EOF) {
			break
		}
		if r.malformed {
			pending.unread(&r)
			r.cells = strings.SplitN(r.first, string(delimiter), l.options.Limits.Columns)
		}
		if r.width() > 0 || err != nil {
			rows = append(rows, r)
		}
	}
	return rows
}

// guessDelimiter takes the one that splits the most lines into rows of one length. A row
// counts half if it leaves quotes out of place. The comma comes last, since it may be a
// decimal mark.
func guessDelimiter(l *lines) byte {
	best, most := byte(','), 0
	for _, delimiter := range []byte("\t;|,") {
		rows := sample(l, delimiter)
		length, score := usualLength(rows), 0
		for k, r := range rows {
			unnamedIndex := k == 0 && len(r.cells) == length-1 && length > 2 // as R writes
			switch {
			case r.malformed || len(r.cells) != length && !unnamedIndex:
			case r.strayQuote:
				score += 1 + len(r.continued)
			default:
				score += 2 * (1 + len(r.continued))
			}
		}
		if length > 1 && score > most {
			best, most = delimiter, score
		}
	}
	return best
}

func (d *delimited) fields(int) ([]field, error) {
	fields := make([]field, len(d.names))
	for k, name := range d.names {
		fields[k] = field{name: name, localized: true, continental: d.delimiter == ';'}
	}
	return fields, nil
}

// row returns the next row, with no cells if it is blank.
func (d *delimited) row() (record, error) {
	r, err := readRecord(d.lines, d.delimiter, d.cells)
	d.cells = r.cells
	switch {
	case err != nil:
		d.unread(&r)
		return r, err
	case r.width() == 0:
		r.cells = nil
	case len(r.cells) < len(d.names) || r.width() > len(d.names):
		r.malformed = true
		return r, faultf(r.line, "Delimiter", "%w: %d cells where the header has %d, split at %q", TErrFormat, len(r.cells), len(d.names), d.delimiter)
	default:
		r.cells = r.cells[:len(d.names)]
	}
	return r, nil
}
