package csvfile

import (
	"errors"
	"io"
	"strings"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/files/internal/textfile"
	"github.com/go-otari/otari/internal/cell"
)

// readRecord reads the next row into cells. Spaces around a cell are dropped, unless they
// are inside its quotes. encoding/csv cannot tell the two apart, nor end a line at CR.
//
// R and Spark put a backslash before a quote within quotes. A row that makes no sense otherwise is read so.
func readRecord(l *textfile.Lines, delimiter byte, cells []string) (tabular.Record, error) {
	first, err := l.Next()
	if err != nil {
		return tabular.Record{}, err
	}
	r, err := splitRecord(l, first, delimiter, cells, false)
	if !r.Malformed || !strings.Contains(r.Text(), `\"`) {
		return r, err
	}
	l.Unread(&r)
	return splitRecord(l, first, delimiter, cells, true)
}

func splitRecord(l *textfile.Lines, first tabular.Line, delimiter byte, cells []string, backslashes bool) (_ tabular.Record, err error) {
	r, rest := tabular.Record{Line: first.Number, Cells: cells[:0], Size: len(first.Text) + 1, First: first.Text}, first.Text
	for more, quotes := true, strings.Contains(rest, `"`); more; {
		if len(r.Cells) > l.Options.Limits.Columns {
			return r, l.Options.Limits.TooWide(r.Line)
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
				r.Malformed = true
				return r, tabular.Faultf(r.Line, "Delimiter", "%w: cell %d has text after its closing quote", tabular.ErrFormat, len(r.Cells)+1)
			}
		} else if r.StrayQuote = r.StrayQuote || quotes && strings.Contains(text, `"`); more {
			rest = rest[end+1:]
		}
		r.Cells = append(r.Cells, cell.Unguard(text))
	}
	return r, nil
}

// quoted reads a cell from after its opening quote, over as many lines as it takes,
// and returns what follows its closing quote.
func quoted(l *textfile.Lines, r *tabular.Record, rest string, backslashes bool) (text, after string, err error) {
	var whole strings.Builder
	for {
		part, after, closed := strings.Cut(rest, `"`)
		// Of a run of backslashes, each pair stands for one.
		slashes := len(part) - len(strings.TrimRight(part, `\`))
		if !backslashes || !closed {
			slashes = 0
		}
		whole.WriteString(part[:len(part)-(slashes+1)/2])
		switch {
		case slashes%2 == 1:
			whole.WriteByte('"')
			rest = after
		case closed && strings.HasPrefix(after, `"`):
			whole.WriteByte('"')
			rest = after[1:]
		case closed:
			return whole.String(), after, nil
		default:
			next, err := l.Next()
			if errors.Is(err, io.EOF) {
				r.Malformed = true
				err = tabular.Malformedf(r.Line, "a quote is never closed")
			}
			if err != nil {
				return "", "", err
			}
			r.Continued = append(r.Continued, next)
			if r.Size += len(next.Text) + 1; r.Size > l.Options.Limits.LineBytes {
				r.Malformed = true
				return "", "", l.Options.Limits.TooLong(r.Line)
			}
			whole.WriteByte('\n')
			rest = next.Text
		}
	}
}
