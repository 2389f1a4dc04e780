package files

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
)

// WriteFile is like Write, for the named file, which it compresses if the name
// ends in .gz. If it fails, a file that was there stays whole.
func WriteFile(path string, frame dataframe.DataFrame) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		if !strings.EqualFold(filepath.Ext(path), ".gz") {
			return Write(w, frame)
		}
		deflated := gzip.NewWriter(w)
		return errors.Join(Write(deflated, frame), deflated.Close())
	})
}

// Write writes a frame as CSV with a header line. Each float is the shortest text
// that reads back to the same bits.
func Write(w io.Writer, frame dataframe.DataFrame) error {
	if frame.Err != nil {
		return frame.Err
	}
	if _, err := w.Write(csvLines(1, frame.Ncol(), func(_ int, record []string) { copy(record, frame.Names()) })); err != nil {
		return err
	}
	// Formatting floats takes the time, so blocks of rows are formatted side by side.
	types, height := frame.Types(), max(1<<14/max(frame.Ncol(), 1), 1)
	blocks := make([][]byte, 16)
	for first := 0; first < frame.Nrow(); first += len(blocks) * height {
		_ = parallel.For(context.Background(), parallel.Workers(len(blocks)), len(blocks), func(_, b int) {
			top := first + b*height
			blocks[b] = csvLines(min(height, frame.Nrow()-top), frame.Ncol(), func(i int, record []string) {
				for k := range record {
					if element := frame.Elem(top+i, k); types[k] == series.Float {
						record[k] = cell.Format(element.Float())
					} else {
						record[k] = element.String()
					}
				}
			})
		})
		for _, block := range blocks {
			if _, err := w.Write(block); err != nil {
				return err
			}
		}
	}
	return nil
}

// csvLines returns the text of the rows that fill gives.
func csvLines(rows, columns int, fill func(i int, record []string)) []byte {
	var text bytes.Buffer
	records, record := csv.NewWriter(&text), make([]string, columns)
	for i := range rows {
		fill(i, record)
		_ = records.Write(record) // A buffer takes everything.
	}
	records.Flush()
	return text.Bytes()
}
