package jsonfile

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"regexp"
	"strings"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/files/internal/textfile"
	"github.com/go-otari/otari/internal/cell"
)

// nesting follows JSON text byte by byte.
type nesting struct {
	depth             int
	inString, escaped bool
}

func (n *nesting) step(b byte) {
	switch {
	case n.escaped:
		n.escaped = false
	case n.inString:
		n.escaped, n.inString = b == '\\', b != '"'
	case b == '"':
		n.inString = true
	case b == '{' || b == '[':
		n.depth++
	case b == '}' || b == ']':
		n.depth--
	}
}

// objects yields the text of each object in JSON Lines or an array.
type objects struct {
	text    *bufio.Reader
	options *tabular.Options
	buffer  []byte
	line    int
	last    byte

	inArray, hadArray, commented bool
	count                        int
	byLine                       bool // The first object took one line, so all must.
}

func (o *objects) readByte() (byte, error) {
	b, err := o.text.ReadByte()
	if b == '\r' || b == '\n' && o.last != '\r' {
		o.line++
	}
	o.last = b
	return b, err
}

// next returns a record that has only its text.
func (o *objects) next() (tabular.Record, error) {
	for skipped, comment := 0, false; ; skipped++ {
		switch b, err := o.readByte(); {
		case errors.Is(err, io.EOF) && o.inArray:
			return tabular.Record{}, tabular.Malformedf(o.line, "the JSON array is never closed")
		case err != nil:
			return tabular.Record{}, err
		case skipped > o.options.Limits.LineBytes:
			return tabular.Record{}, o.options.Limits.TooLong(o.line)
		case b == '\r' || b == '\n':
			comment = false
		case strings.IndexByte(" \t,\x1e\xef\xbb\xbf", b) >= 0: // The last three are a byte-order mark.
		case comment || b == '#' || b == '/' || b == '`':
			if comment = true; !o.commented {
				o.options.Notef("", "line %d is skipped as a comment, and so are any like it", o.line)
			}
			o.commented = true
		case b == '[' && !o.inArray && !o.byLine:
			o.inArray, o.hadArray = true, true
		case b == ']' && o.inArray:
			o.inArray = false
		default:
			return o.object(b)
		}
	}
}

func (o *objects) object(first byte) (r tabular.Record, err error) {
	r.Line, o.buffer = o.line, o.buffer[:0]
	n, closed := nesting{}, false
	for b := first; err == nil && (o.line == r.Line || !o.byLine); b, err = o.readByte() {
		o.buffer = append(o.buffer, b)
		n.step(b)
		switch {
		case first != '{' && !o.byLine:
			return r, tabular.Malformedf(r.Line, "each row must be a JSON object, of names and values")
		case len(o.buffer) > o.options.Limits.LineBytes:
			return r, o.options.Limits.TooLong(r.Line)
		case n.depth > tabular.Deepest:
			return r, tabular.Faultf(r.Line, "", "the row is %w of %d levels of nesting", tabular.ErrLimit, tabular.Deepest)
		}
		if closed = first == '{' && n.depth == 0; closed {
			break
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return r, err
	}
	if o.count++; o.count == 1 {
		o.byLine = !o.inArray && o.line == r.Line
	}
	r.First, r.Size = string(o.buffer), len(o.buffer)+1
	if err := textfile.Check(r.Line, r.First, o.options); err != nil || closed {
		return r, err
	}
	r.Malformed = o.byLine
	return r, tabular.Malformedf(r.Line, "the row is not a whole JSON object")
}

// items yields what commas part in an object or an array.
func items(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		inside, n, start := text[1:len(text)-1], nesting{}, 0
		for k := range len(inside) {
			if n.step(inside[k]); inside[k] == ',' && n == (nesting{}) {
				if !yield(strings.TrimSpace(inside[start:k])) {
					return
				}
				start = k + 1
			}
		}
		if last := strings.TrimSpace(inside[start:]); last != "" {
			yield(last)
		}
	}
}

// splitMember parts an object's item into its name and its value.
func splitMember(item string) (name, value string, ok bool) {
	var n nesting
	for k := range len(item) {
		if n.step(item[k]); item[k] == ':' && !n.inString {
			name, ok = unquote(strings.TrimSpace(item[:k]))
			return name, strings.TrimSpace(item[k+1:]), ok
		}
	}
	return "", "", false
}

func unquote(quoted string) (text string, ok bool) {
	if len(quoted) < 2 || quoted[0] != '"' || quoted[len(quoted)-1] != '"' {
		return "", false
	}
	if inside := quoted[1 : len(quoted)-1]; !strings.ContainsAny(inside, `\"`) {
		return inside, true
	}
	var unescaped string
	err := json.Unmarshal([]byte(quoted), &unescaped)
	return unescaped, err == nil
}

// largest stands for infinity, which JSON lacks. Some readers refuse a number that overflows.
const largest = "1.7976931348623157e308"

var pythonWords = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|Infinity`)

// standard returns JSON without the words that Python adds to it.
func standard(text string) string {
	if !strings.Contains(text, "NaN") && !strings.Contains(text, "Infinity") {
		return text
	}
	return pythonWords.ReplaceAllStringFunc(text, func(word string) string {
		return cmp.Or(map[string]string{"NaN": "null", "Infinity": largest}[word], word)
	})
}

// jsonCell returns the text and the kind of a value.
func jsonCell(value string) (text string, k tabular.Kind, ok bool) {
	switch {
	case value == "":
		return "", tabular.UnknownKind, false
	case value == "null" || value == "NaN":
		return tabular.Null, tabular.UnknownKind, true
	case value == "true" || value == "false":
		return value, tabular.BooleanKind, true
	case value[0] == '"':
		text, ok = unquote(value)
		return text, tabular.TextKind, ok
	case value[0] == '{' || value[0] == '[':
		return value, tabular.NestedKind, json.Valid([]byte(standard(value)))
	}
	if _, ok = cell.Number(value); strings.IndexByte(value, '.') >= 0 {
		return value, tabular.RealKind, ok
	}
	return value, tabular.NumberKind(value), ok
}
