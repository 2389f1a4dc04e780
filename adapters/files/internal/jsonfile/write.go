package jsonfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// jsonSink writes an object for each row, on a line of its own.
type jsonSink struct {
	out     io.Writer
	columns []tabular.Output
	keys    [][]byte
	array   bool
	rows    int
}

// NewSink returns one for JSON Lines, or for an array.
func NewSink(w io.Writer, columns []tabular.Output, array bool) tabular.Sink {
	s := &jsonSink{out: w, columns: columns, array: array}
	for _, c := range columns {
		if c.Title == "" {
			c.Title = fmt.Sprint("Unnamed: ", c.First) // as pandas names it
		}
		s.keys = append(s.keys, append(AppendString(nil, c.Title), ':'))
	}
	return s
}

func (s *jsonSink) Write(frame dataframe.DataFrame) error {
	before := s.rows
	s.rows += frame.Nrow()
	return tabular.WriteRows(s.out, frame, func(text []byte, i int) []byte {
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

func (s *jsonSink) Close() (err error) {
	switch {
	case s.array && s.rows == 0:
		_, err = io.WriteString(s.out, "[]\n")
	case s.array:
		_, err = io.WriteString(s.out, "\n]\n")
	}
	return err
}

func appendJSONValue(text []byte, c tabular.Output, frame dataframe.DataFrame, i int) []byte {
	if c.Length > 0 {
		text = append(text, '[')
		for k := range c.Length {
			text = append(appendJSONNumber(text, frame.Elem(i, c.First+k).Float()), ',')
		}
		return append(text[:len(text)-1], ']')
	}
	element := frame.Elem(i, c.First)
	if c.Of == series.Float {
		return appendJSONNumber(text, element.Float())
	}
	switch value := element.String(); {
	case element.IsNA(), c.Was.Kind > tabular.TextKind && value == "":
		return append(text, "null"...)
	case c.Of != series.String || IsLiteral(value, c.Was.Kind):
		return append(text, value...)
	case c.Was.Kind == tabular.BooleanKind && IsLiteral(strings.ToLower(value), tabular.BooleanKind):
		return append(text, strings.ToLower(value)...)
	case c.Was.Kind == tabular.NestedKind && json.Valid([]byte(standard(value))):
		compact := bytes.NewBuffer(text)
		_ = json.Compact(compact, []byte(standard(value))) // It is valid.
		return compact.Bytes()
	default:
		return AppendString(text, value)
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

// IsLiteral reports whether text of the given kind can stand without quotes.
func IsLiteral(text string, k tabular.Kind) bool {
	if k == tabular.BooleanKind {
		return text == "true" || text == "false"
	}
	_, isNumber := cell.Number(text)
	return (k == tabular.IntegerKind || k == tabular.RealKind) && isNumber && json.Valid([]byte(text))
}

// appendJSONString appends a string in quotes.
func AppendString(text []byte, value string) []byte {
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // A string always encodes.
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}
