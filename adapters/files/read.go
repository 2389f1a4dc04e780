package files

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
)

// ReadOptions adjust how a table is read. The zero value is ready to use.
type ReadOptions struct {
	// Text names columns that stay text even if they look like numbers, such as
	// labels and identifiers. The table need not have them.
	Text []string
}

// ReadFile is like Read, for the named file.
func ReadFile(path string, options ReadOptions) (dataframe.DataFrame, error) {
	file, err := os.Open(path)
	if err != nil {
		return dataframe.DataFrame{Err: err}, err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	frame, err := Read(file, options)
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
		frame.Err = err
	}
	return frame, err
}

// Read reads comma-separated UTF-8 with a header line, compressed by gzip or not.
//
// A column whose cells are all numbers or missing becomes a float column, with
// NaN for the missing. All others are text, and so is one without a name, or with
// digits that a float would change, such as 007.
func Read(r io.Reader, options ReadOptions) (dataframe.DataFrame, error) {
	names, columns, err := readCells(r)
	if err != nil {
		return dataframe.DataFrame{Err: err}, err
	}
	all := make([]series.Series, len(names))
	_ = parallel.For(context.Background(), parallel.Workers(len(names)), len(names), func(_, k int) {
		name := names[k]
		if values, ok := numbers(columns[k]); ok && name != "" && !slices.Contains(options.Text, name) {
			all[k] = series.New(values, series.Float, name)
		} else {
			all[k] = series.New(columns[k], series.String, name)
		}
		columns[k] = nil
	})
	frame := dataframe.New(all...)
	return frame, frame.SetNames(names...) // New renames a column that has no name.
}

// numbers parses a column, if it is one of numbers.
func numbers(cells []string) (values []float64, ok bool) {
	values = make([]float64, len(cells))
	for i, text := range cells {
		value, isNumber := cell.Number(text)
		if isNumber && cell.Identifier(text) || !isNumber && !cell.Missing(text) {
			return nil, false
		}
		values[i], ok = value, ok || !math.IsNaN(value)
	}
	return values, ok
}

func readCells(r io.Reader) (names []string, columns [][]string, err error) {
	text, err := decode(r)
	if err != nil {
		return nil, nil, err
	}
	records := csv.NewReader(text)
	records.FieldsPerRecord, records.ReuseRecord = -1, true
	for {
		record, err := records.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, nil, err
		}
		line, _ := records.FieldPos(0)
		if names == nil {
			names, err = header(record)
			columns = make([][]string, len(names))
		} else if len(record) != len(names) {
			err = fmt.Errorf("%d cells where the header has %d", len(record), len(names))
		} else {
			for k, text := range record {
				columns[k] = append(columns[k], text)
			}
		}
		if slices.ContainsFunc(record, func(text string) bool { return !utf8.ValidString(text) || strings.Contains(text, "\x00") }) {
			err = errors.New("the text is not UTF-8: save the file as CSV in UTF-8")
		}
		if err != nil {
			return nil, nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
	if len(columns) == 0 || len(columns[0]) == 0 {
		return nil, nil, errors.New("the table is empty: it needs a header line and at least one row")
	}
	return names, columns, nil
}

// decode removes compression and a byte-order mark.
func decode(r io.Reader) (io.Reader, error) {
	text := bufio.NewReader(r)
	if magic, _ := text.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		inflated, err := gzip.NewReader(text)
		if err != nil {
			return nil, err
		}
		text = bufio.NewReader(inflated)
	}
	if mark, _ := text.Peek(3); string(mark) == "\ufeff" {
		_, err := text.Discard(len(mark))
		return text, err
	}
	return text, nil
}

func header(record []string) ([]string, error) {
	if len(record) == 1 && strings.ContainsAny(record[0], ";\t|") {
		return nil, errors.New("the header is not separated by commas: save the file as comma-separated values")
	}
	names, seen := make([]string, len(record)), map[string]bool{}
	for k, name := range record {
		if strings.Contains(name, "\r") {
			return nil, errors.New("lines end in a carriage return alone: save the file with LF or CRLF")
		}
		if names[k] = strings.TrimSpace(name); seen[names[k]] {
			return nil, fmt.Errorf("two columns are named %q", names[k])
		}
		seen[names[k]] = true
	}
	return names, nil
}
