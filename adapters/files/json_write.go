package files

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
)

// jsonSink writes an object for each row, on a line of its own.
type jsonSink struct {
	out     io.Writer
	columns []output
	keys    [][]byte
	array   bool
	rows    int
}

// newJSONSink returns one for JSON Lines, or for an array.
func newJSONSink(w io.Writer, columns []output, array bool) sink {
	s := &jsonSink{out: w, columns: columns, array: array}
	for _, c := range columns {
		if c.title == "" {
			c.title = fmt.Sprint("Unnamed: ", c.first) // as pandas names it
		}
		s.keys = append(s.keys, append(appendJSONString(nil, c.title), ':'))
	}
	return s
}

func (s *jsonSink) write(frame dataframe.DataFrame) error {
	before := s.rows
	s.rows += frame.Nrow()
	return writeRows(s.out, frame, func(text []byte, i int) []byte {
		switch {
		case s.array && before+i == 0:
			text = append(text, "[\n"...)
		case s.array:
			text = append(text, ",\n"...)
		}
		text = append(text, '{')
		for k, c := range s.columns {
			text = append(appendJSONValue(append(text, s.keys[k]...), c, frame, i), ',')
		}
		if text[len(text)-1] = '}'; s.array {
			return text
		}
		return append(text, '\n')
	})
}

func (s *jsonSink) close() (err error) {
	switch {
	case s.array && s.rows == 0:
		_, err = io.WriteString(s.out, "[]\n")
	case s.array:
		_, err = io.WriteString(s.out, "\n]\n")
	}
	return err
}

func appendJSONValue(text []byte, c output, frame dataframe.DataFrame, i int) []byte {
	if c.length > 0 {
		text = append(text, '[')
		for k := range c.length {
			text = append(appendJSONNumber(text, frame.Elem(i, c.first+k).Float()), ',')
		}
		return append(text[:len(text)-1], ']')
	}
	element := frame.Elem(i, c.first)
	if c.of == series.Float {
		return appendJSONNumber(text, element.Float())
	}
	switch value := element.String(); {
	case element.IsNA(), c.was.kind > textKind && value == "":
		return append(text, "null"...)
	case c.of != series.String || isJSONLiteral(value, c.was.kind):
		return append(text, value...)
	case c.was.kind == booleanKind && isJSONLiteral(strings.ToLower(value), booleanKind):
		return append(text, strings.ToLower(value)...)
	case c.was.kind == nestedKind && json.Valid([]byte(standard(value))):
		compact := bytes.NewBuffer(text)
		_ = json.Compact(compact, []byte(standard(value))) // It is valid.
		return compact.Bytes()
	default:
		return appendJSONString(text, value)
	}
}

func appendJSONNumber(text []byte, value float64) []byte {
	switch {
	case math.IsNaN(value):
		return append(text, "null"...)
	case math.IsInf(value, 1):
		return append(text, largest...)
	case math.IsInf(value, -1):
		return append(text, "-"+largest...)
	}
	start := len(text)
	if text = cell.Append(text, value); !bytes.ContainsAny(text[start:], ".e") {
		return append(text, ".0"...) // Readers would take the column for integers.
	}
	return text
}

// isJSONLiteral reports whether text of the given kind can stand without quotes.
func isJSONLiteral(text string, k kind) bool {
	if k == booleanKind {
		return text == "true" || text == "false"
	}
	_, isNumber := cell.Number(text)
	return (k == integerKind || k == realKind) && isNumber && json.Valid([]byte(text))
}

// appendJSONString appends a string in quotes.
func appendJSONString(text []byte, value string) []byte {
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // A string always encodes.
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}
