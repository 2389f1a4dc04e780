package files

import (
	"errors"
	"io"
	"strings"
)

// readRecord reads the next row into cells. Spaces around a cell are dropped, unless they
// are inside its quotes. encoding/csv cannot tell the two apart, nor end a line at CR.
//
// R and Spark put a backslash before a quote within quotes. A row that makes no sense otherwise is read so.
func readRecord(l *lines, delimiter byte, cells []string) (record, error) {
	first, err := l.next()
	if err != nil {
		return record{}, err
	}
	r, err := splitRecord(l, first, delimiter, cells, false)
	if !r.malformed || !strings.Contains(r.text(), `\"`) {
		return r, err
	}
	l.unread(&r)
	return splitRecord(l, first, delimiter, cells, true)
}

func splitRecord(l *lines, first line, delimiter byte, cells []string, backslashes bool) (_ record, err error) {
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
			if text, rest, err = quoted(l, &r, rest[strings.IndexByte(rest, '"')+1:], backslashes); err != nil {
				return r, err
			}
			var after string
			if after, rest, more = strings.Cut(rest, string(delimiter)); strings.TrimSpace(after) != "" {
				r.malformed = true
				return r, faultf(r.line, "Delimiter", "%w: cell %d has text after its closing quote", TErrFormat, len(r.cells)+1)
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
func quoted(l *lines, r *record, rest string, backslashes bool) (text, after string, err error) {
	var cell strings.Builder
	for {
		part, after, closed := strings.Cut(rest, `"`)
		// Of a run of backslashes, each pair stands for one.
		slashes := len(part) - len(strings.TrimRight(part, `\`))
		if !backslashes || !closed {
			slashes = 0
		}
		cell.WriteString(part[:len(part)-(slashes+1)/2])
		switch {
		case slashes%2 == 1:
			cell.WriteByte('"')
			rest = after
		case closed && strings.HasPrefix(after, `"`):
			cell.WriteByte('"')
			rest = after[1:]
		case closed:
			return cell.String(), after, nil
		default:
			next, err := l.next()
			if errors.Is(err, io.EOF) {
				r.malformed = true
				err = faultf(r.line, "", "%w: a quote is never closed", TErrFormat)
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
