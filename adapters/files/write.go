package files

import (
	"compress/gzip"
	"encoding/csv"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/cell"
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
	records, record, types := csv.NewWriter(w), frame.Names(), frame.Types()
	if err := records.Write(record); err != nil {
		return err
	}
	for i := range frame.Nrow() {
		for k := range record {
			if element := frame.Elem(i, k); types[k] == series.Float {
				record[k] = cell.Format(element.Float())
			} else {
				record[k] = element.String()
			}
		}
		if err := records.Write(record); err != nil {
			return err
		}
	}
	records.Flush()
	return records.Error()
}
