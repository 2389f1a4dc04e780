package csvfile

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/files/internal/textfile"
)

// delimited reads the rows of a CSV or TSV file.
type delimited struct {
	*textfile.Lines
	delimiter byte
	names     []string
	cells     []string
}

// Open reads the header.
func Open(l *textfile.Lines) (tabular.Source, error) {
	if err := peekRows(l); err != nil {
		return nil, err
	}
	d := &delimited{Lines: l, delimiter: byte(l.Options.Delimiter)}
	if len(l.Pending) > 0 {
		// Excel's way to declare the delimiter.
		if declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(l.Pending[0].Text, `"`)), "sep="); ok && declared != "" {
			if l.Pending = l.Pending[1:]; d.delimiter == 0 {
				d.delimiter = declared[0]
			}
		}
	}
	if d.delimiter == 0 {
		d.delimiter = guessDelimiter(l)
	}
	rows := sample(l, d.delimiter)
	names, position, err := tabular.FindHeader(rows, l.Options)
	if d.names = names; err != nil || position < 0 {
		return d, err
	}
	l.Pending = slices.DeleteFunc(l.Pending, func(title tabular.Line) bool { return title.Number < rows[position].Line })
	_, err = readRecord(l, d.delimiter, nil)
	return d, err
}

// peekRows makes the lines of the first rows pending. One that ends inside quotes ends no row.
func peekRows(l *textfile.Lines) error {
	const enoughBytes = 4 << 20
	size, rows, quotes := 0, 0, 0
	return l.Peek(func(text string) bool {
		if size, quotes = size+len(text), quotes+strings.Count(text, `"`); quotes%2 == 0 && strings.Trim(text, " \t,;") != "" {
			rows++
		}
		return rows < tabular.Sampled && (size < enoughBytes || rows < 3 && size/3 < l.Options.Limits.LineBytes)
	})
}

// sample returns the first rows that are not blank. One that is malformed is split at
// every delimiter.
func sample(l *textfile.Lines, delimiter byte) (rows []tabular.Record) {
	for pending := (&textfile.Lines{Pending: l.Pending, Options: l.Options}); len(rows) < tabular.Sampled; {
		r, err := readRecord(pending, delimiter, nil)
		if errors.Is(err, io.EOF) {
			break
		}
		if r.Malformed {
			pending.Unread(&r)
			r.Cells = strings.SplitN(r.First, string(delimiter), l.Options.Limits.Columns)
		}
		if r.Width() > 0 || err != nil {
			rows = append(rows, r)
		}
	}
	return rows
}

// guessDelimiter takes the one that splits the most lines into rows of one length. A row
// counts half if it leaves quotes out of place. The comma comes last, since it may be a
// decimal mark.
func guessDelimiter(l *textfile.Lines) byte {
	best, most := byte(','), 0
	for _, delimiter := range []byte("\t;|,") {
		rows := sample(l, delimiter)
		length, score := tabular.UsualLength(rows), 0
		for k, r := range rows {
			unnamedIndex := k == 0 && len(r.Cells) == length-1 && length > 2 // as R writes
			switch {
			case r.Malformed || len(r.Cells) != length && !unnamedIndex:
			case r.StrayQuote:
				score += 1 + len(r.Continued)
			default:
				score += 2 * (1 + len(r.Continued))
			}
		}
		if length > 1 && score > most {
			best, most = delimiter, score
		}
	}
	return best
}

func (d *delimited) Fields(int) ([]tabular.Field, error) {
	fields := make([]tabular.Field, len(d.names))
	for k, name := range d.names {
		fields[k] = tabular.Field{Name: name, Localized: true, Continental: d.delimiter == ';'}
	}
	return fields, nil
}

// Row returns the next row, with no cells if it is blank.
func (d *delimited) Row() (tabular.Record, error) {
	r, err := readRecord(d.Lines, d.delimiter, d.cells)
	d.cells = r.Cells
	switch {
	case err != nil:
		d.Unread(&r)
		return r, err
	case r.Width() == 0:
		r.Cells = nil
	case len(r.Cells) < len(d.names) || r.Width() > len(d.names):
		r.Malformed = true
		return r, tabular.Faultf(r.Line, "Delimiter", "%w: %d cells where the header has %d, split at %q", tabular.ErrFormat, len(r.Cells), len(d.names), d.delimiter)
	default:
		r.Cells = r.Cells[:len(d.names)]
	}
	return r, nil
}
