package files

import (
	"errors"
	"io"
	"strings"
)

// record is a row of cells.
type record struct {
	line  int
	cells []string
	size  int // in bytes

	first      string // line of a text file
	continued  []line // the others, if a quoted cell has several
	malformed  bool   // reading failed, but can go on with the next row
	strayQuote bool   // in a cell that does not begin with one
}

// text returns the row as it was written or, if it was not text, its cells.
func (r record) text() string {
	if r.first == "" {
		return strings.Join(r.cells, ",")
	}
	text := []string{r.first}
	for _, l := range r.continued {
		text = append(text, l.text)
	}
	return strings.Join(text, "\n")
}

// width returns the number of cells, less any empty ones at the end.
func (r record) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// record reads the next row into cells. Spaces around a cell are dropped, unless they
// are inside its quotes. encoding/csv cannot tell the two apart, nor end a line at CR.
func (l *lines) record(delimiter byte, cells []string) (record, error) {
	first, err := l.next()
	if err != nil {
		return record{}, err
	}
	r, rest := record{line: first.number, cells: cells[:0], size: len(first.text) + 1, first: first.text}, first.text
	for more, quotes := true, strings.Contains(rest, `"`); more; {
		if len(r.cells) > l.options.Limits.Columns {
			return r, l.options.Limits.tooWide(r.line)
		}
		end := strings.IndexByte(rest, delimiter)
		if more = end >= 0; !more {
			end = len(rest)
		}
		text := strings.TrimSpace(rest[:end])
		if text != "" && text[0] == '"' {
			if text, rest, err = l.quoted(&r, rest[strings.IndexByte(rest, '"')+1:]); err != nil {
				return r, err
			}
			var after string
			if after, rest, more = strings.Cut(rest, string(delimiter)); strings.TrimSpace(after) != "" {
				r.malformed = true
				return r, faultf(r.line, "Delimiter", "%w: cell %d has text after its closing quote", ErrFormat, len(r.cells)+1)
			}
		} else if r.strayQuote = r.strayQuote || quotes && strings.Contains(text, `"`); more {
			rest = rest[end+1:]
		}
		r.cells = append(r.cells, text)
	}
	return r, nil
}

// quoted reads a cell from after its opening quote, over as many lines as it takes,
// and returns what follows its closing quote.
func (l *lines) quoted(r *record, rest string) (text, after string, err error) {
	var cell strings.Builder
	for {
		part, after, closed := strings.Cut(rest, `"`)
		cell.WriteString(part)
		switch {
		case closed && strings.HasPrefix(after, `"`):
			cell.WriteByte('"')
			rest = after[1:]
		case closed:
			return cell.String(), after, nil
		default:
			next, err := l.next()
			if errors.Is(err, io.EOF) {
				r.malformed = true
				err = faultf(r.line, "", "%w: a quote is never closed", ErrFormat)
			}
			if err != nil {
				return "", "", err
			}
			r.continued = append(r.continued, next)
			if r.size += len(next.text) + 1; r.size > l.options.Limits.LineBytes {
				r.malformed = true
				return "", "", l.options.Limits.tooLong(r.line)
			}
			cell.WriteByte('\n')
			rest = next.text
		}
	}
}
