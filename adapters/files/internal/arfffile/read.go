package arfffile

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/files/internal/textfile"
)

// arff reads the rows of Weka's and golearn's format, dense or sparse.
type arff struct {
	*textfile.Lines
	all     []tabular.Field
	levels  []map[string]bool // of nominal attributes
	omitted []string          // the cells that a sparse row leaves out
	cells   []string
}

var arffStart = regexp.MustCompile(`^(?i)@(relation|attribute)\s`)

// Detect reports whether the first line after any comments is a declaration.
func Detect(l *textfile.Lines) (declares bool, err error) {
	size := 0
	err = l.Peek(func(text string) bool {
		size, text = size+len(text), strings.TrimSpace(text)
		declares = arffStart.MatchString(text)
		return (text == "" || text[0] == '%') && size < l.Options.Limits.LineBytes
	})
	return declares, err
}

// Open reads the declarations.
func Open(l *textfile.Lines) (tabular.Source, error) {
	for a := (&arff{Lines: l}); ; {
		next, err := l.Next()
		if errors.Is(err, io.EOF) {
			return nil, tabular.Malformedf(0, "it is ARFF without a line @data")
		} else if err != nil {
			return nil, err
		}
		words := arffWords{rest: next.Text}
		switch keyword, _ := words.next(" \t"); strings.ToLower(keyword) {
		case "", "@relation":
		case "@attribute":
			if len(a.all) == l.Options.Limits.Columns {
				return nil, l.Options.Limits.TooWide(next.Number)
			}
			if name, err := a.declare(&words); err != nil {
				return nil, tabular.Malformedf(next.Number, "%w", err).In(name)
			}
		case "@data":
			return a, nil
		default:
			return nil, tabular.Malformedf(next.Number, "%.30q is not a declaration of ARFF", keyword)
		}
	}
}

// declare adds an attribute.
func (a *arff) declare(words *arffWords) (name string, err error) {
	name, _ = words.next(" \t{")
	f, omitted := tabular.Field{Name: name, Declared: series.String, Kind: tabular.TextKind}, ""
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
			f, omitted = tabular.Field{Name: name, Kind: tabular.RealKind, OnlyNumbers: true}, "0"
		case "string", "date":
		default:
			return name, errors.New("the type " + strconv.Quote(kind) + " is not read; numeric, nominal, string and date are")
		}
	}
	a.all, a.levels, a.omitted = append(a.all, f), append(a.levels, levels), append(a.omitted, omitted)
	return name, words.err
}

func (a *arff) Fields(int) ([]tabular.Field, error) { return a.all, nil }

func (a *arff) Row() (tabular.Record, error) {
	next, err := a.Next()
	r, words := tabular.Record{Line: next.Number, Size: len(next.Text) + 1, First: next.Text}, arffWords{rest: next.Text}
	if err != nil || words.ended() {
		return r, err
	}
	var fault *tabular.Error
	if a.cells = append(a.cells[:0], a.omitted...); words.skip('{') {
		fault = a.readSparse(&words)
	} else {
		fault = a.readDense(&words)
	}
	switch words.skip(','); {
	case words.err != nil:
		fault = tabular.Malformedf(0, "%w", words.err)
	case fault != nil:
	case words.skip('{'):
		fault = tabular.Malformedf(0, "a weight in braces is not read; make it an attribute")
	case !words.ended():
		fault = tabular.Malformedf(0, "more cells than the %d attributes", len(a.all))
	}
	if fault != nil {
		fault.Line, r.Malformed = r.Line, true
		return r, fault
	}
	r.Cells = a.cells
	return r, nil
}

// readDense takes cells that commas or tabs part, or spaces in a row that has neither.
func (a *arff) readDense(words *arffWords) *tabular.Error {
	ends := ",\t"
	if len(a.cells) > 1 && !strings.ContainsAny(words.rest, ends) {
		ends = " "
	}
	for k := range a.cells {
		if (k == 0 || !words.skip(',')) && words.ended() {
			return tabular.Malformedf(0, "%d cells for %d attributes", k, len(a.all))
		}
		if fault := a.readCell(k, words, ends); fault != nil {
			return fault
		}
	}
	return nil
}

func (a *arff) readSparse(words *arffWords) *tabular.Error {
	for last := -1; !words.skip('}'); words.skip(',') {
		if words.ended() {
			return tabular.Malformedf(0, "the row's brace is never closed")
		}
		index, _ := words.next(" \t,}")
		k, err := strconv.Atoi(index)
		if err != nil || k <= last || k >= len(a.cells) {
			return tabular.Malformedf(0, "%.30q is not an index from %d to %d", index, last+1, len(a.cells)-1)
		}
		if fault := a.readCell(k, words, ",}"); fault != nil {
			return fault
		}
		last = k
	}
	return nil
}

func (a *arff) readCell(k int, words *arffWords, ends string) *tabular.Error {
	text, quoted := words.next(ends)
	switch {
	case !quoted && (text == "?" || text == ""):
		text = tabular.Null
	case a.levels[k] != nil && !a.levels[k][text]:
		return tabular.Malformedf(0, "%.30q is not among the values that it declares", text).In(a.all[k].Name)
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
