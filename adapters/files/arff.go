package files

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-gota/gota/series"
)

// arff reads the rows of Weka's and golearn's format, dense or sparse.
type arff struct {
	*lines
	all     []field
	levels  []map[string]bool // of nominal attributes
	omitted []string          // the cells that a sparse row leaves out
	cells   []string
}

var arffStart = regexp.MustCompile(`^(?i)@(relation|attribute)\s`)

// isARFF reports whether the first line after any comments is a declaration.
func isARFF(l *lines) (declares bool, err error) {
	size := 0
	err = l.peek(func(text string) bool {
		size, text = size+len(text), strings.TrimSpace(text)
		declares = arffStart.MatchString(text)
		return (text == "" || text[0] == '%') && size < l.options.Limits.LineBytes
	})
	return declares, err
}

// openARFF reads the declarations.
func openARFF(l *lines) (source, error) {
	for a := (&arff{lines: l}); ; {
		next, err := l.next()
		if errors.Is(err, io.EOF) {
			return nil, faultf(0, "", "%w: it is ARFF without a line @data", TErrFormat)
		} else if err != nil {
			return nil, err
		}
		words := arffWords{rest: next.text}
		switch keyword, _ := words.next(" \t"); strings.ToLower(keyword) {
		case "", "@relation":
		case "@attribute":
			if len(a.all) == l.options.Limits.Columns {
				return nil, l.options.Limits.tooWide(next.number)
			}
			if name, err := a.declare(&words); err != nil {
				return nil, faultf(next.number, "", "%w: %w", TErrFormat, err).in(name)
			}
		case "@data":
			return a, nil
		default:
			return nil, faultf(next.number, "", "%w: %.30q is not a declaration of ARFF", TErrFormat, keyword)
		}
	}
}

// declare adds an attribute.
func (a *arff) declare(words *arffWords) (name string, err error) {
	name, _ = words.next(" \t{")
	f, omitted := field{name: name, declared: series.String, kind: textKind}, ""
	var levels map[string]bool
	if words.skip('{') {
		for levels = map[string]bool{}; !words.skip('}'); words.skip(',') {
			if words.ended() {
				return name, errors.New("its list of values is never closed")
			}
			level, quoted := words.next(",}")
			parts := strings.Fields(level) // Weka also parts values by spaces.
			if len(levels) == 0 {
				omitted = level
				if !quoted && len(parts) > 1 && !strings.HasPrefix(words.rest, ",") {
					omitted = parts[0]
				}
			}
			levels[level] = true
			for k := 0; !quoted && k < len(parts); k++ {
				levels[strings.Trim(parts[k], `'"`)] = true
			}
		}
	} else {
		switch kind, _ := words.next(" \t"); strings.ToLower(kind) {
		case "numeric", "real", "integer":
			f, omitted = field{name: name, kind: realKind, onlyNumbers: true}, "0"
		case "string", "date":
		default:
			return name, errors.New("the type " + strconv.Quote(kind) + " is not read; numeric, nominal, string and date are")
		}
	}
	a.all, a.levels, a.omitted = append(a.all, f), append(a.levels, levels), append(a.omitted, omitted)
	return name, words.err
}

func (a *arff) fields(int) ([]field, error) { return a.all, nil }

func (a *arff) row() (record, error) {
	next, err := a.next()
	r, words := record{line: next.number, size: len(next.text) + 1, first: next.text}, arffWords{rest: next.text}
	if err != nil || words.ended() {
		return r, err
	}
	var fault *TError
	if a.cells = append(a.cells[:0], a.omitted...); words.skip('{') {
		fault = a.readSparse(&words)
	} else {
		fault = a.readDense(&words)
	}
	switch words.skip(','); {
	case words.err != nil:
		fault = faultf(0, "", "%w: %w", TErrFormat, words.err)
	case fault != nil:
	case words.skip('{'):
		fault = faultf(0, "", "%w: a weight in braces is not read; make it an attribute", TErrFormat)
	case !words.ended():
		fault = faultf(0, "", "%w: more cells than the %d attributes", TErrFormat, len(a.all))
	}
	if fault != nil {
		fault.Line, r.malformed = r.line, true
		return r, fault
	}
	r.cells = a.cells
	return r, nil
}

// readDense takes cells that commas or tabs part, or spaces in a row that has neither.
func (a *arff) readDense(words *arffWords) *TError {
	ends := ",\t"
	if len(a.cells) > 1 && !strings.ContainsAny(words.rest, ends) {
		ends = " "
	}
	for k := range a.cells {
		if (k == 0 || !words.skip(',')) && words.ended() {
			return faultf(0, "", "%w: %d cells for %d attributes", TErrFormat, k, len(a.all))
		}
		if fault := a.readCell(k, words, ends); fault != nil {
			return fault
		}
	}
	return nil
}

func (a *arff) readSparse(words *arffWords) *TError {
	for last := -1; !words.skip('}'); words.skip(',') {
		if words.ended() {
			return faultf(0, "", "%w: the row's brace is never closed", TErrFormat)
		}
		index, _ := words.next(" \t,}")
		k, err := strconv.Atoi(index)
		if err != nil || k <= last || k >= len(a.cells) {
			return faultf(0, "", "%w: %.30q is not an index from %d to %d", TErrFormat, index, last+1, len(a.cells)-1)
		}
		if fault := a.readCell(k, words, ",}"); fault != nil {
			return fault
		}
		last = k
	}
	return nil
}

func (a *arff) readCell(k int, words *arffWords, ends string) *TError {
	text, quoted := words.next(ends)
	switch {
	case !quoted && (text == "?" || text == ""):
		text = null
	case a.levels[k] != nil && !a.levels[k][text]:
		return faultf(0, "", "%w: %.30q is not among the values that it declares", TErrFormat, text).in(a.all[k].name)
	}
	a.cells[k] = text
	return nil
}

// arffWords splits a line of ARFF, where % begins a comment.
type arffWords struct {
	rest string
	err  error
}

func (w *arffWords) ended() bool {
	w.rest = strings.TrimLeft(w.rest, " \t")
	return w.rest == "" || w.rest[0] == '%'
}

// skip reads past a mark, if that comes next.
func (w *arffWords) skip(mark byte) bool {
	if w.ended() || w.rest[0] != mark {
		return false
	}
	w.rest = w.rest[1:]
	return true
}

// next returns a word in quotes, or else the text before any of the given ends.
func (w *arffWords) next(ends string) (word string, quoted bool) {
	if w.ended() {
		return "", false
	}
	quote := w.rest[0]
	if quote != '\'' && quote != '"' {
		end := 0
		// Unlike Weka, take 50% for a word.
		for end < len(w.rest) && strings.IndexByte(ends, w.rest[end]) < 0 && (w.rest[end] != '%' || w.rest[end-1] > ' ') {
			end++
		}
		word, w.rest = strings.TrimSpace(w.rest[:end]), w.rest[end:]
		return word, false
	}
	var text []byte
	for k := 1; k < len(w.rest); k++ {
		b := w.rest[k]
		if b == quote {
			w.rest = w.rest[k+1:]
			return string(text), true
		}
		if b == '\\' && k+1 < len(w.rest) {
			if escape := strings.IndexByte(`nrt\'"%`, w.rest[k+1]); escape >= 0 {
				b, k = "\n\r\t\\'\"%"[escape], k+1
			}
		}
		text = append(text, b)
	}
	w.rest, w.err = "", errors.New("a quote is never closed")
	return "", true
}
