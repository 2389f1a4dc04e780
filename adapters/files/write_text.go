package files

import (
	"context"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
)

func (w *Writer) writeText(frame dataframe.DataFrame, first bool) error {
	var header []byte
	if first && w.options.Spreadsheet {
		header = []byte("\ufeff")
	}
	if first && !w.options.NoHeader {
		header = w.appendLine(header, func(line []byte, k int) []byte { return w.appendText(line, w.names[k]) })
	}
	if _, err := w.out.Write(header); err != nil {
		return err
	}
	// Formatting floats takes the time, so blocks of rows are formatted side by side.
	blocks, height := make([][]byte, 16), max(1<<14/len(w.names), 1)
	for top := 0; top < frame.Nrow(); top += len(blocks) * height {
		_ = parallel.For(context.Background(), parallel.Workers(len(blocks)), len(blocks), func(_, b int) {
			block := blocks[b][:0]
			for i := top + b*height; i < min(top+(b+1)*height, frame.Nrow()); i++ {
				block = w.appendLine(block, func(line []byte, k int) []byte {
					if w.types[k] == series.Float {
						return cell.Append(line, frame.Elem(i, k).Float())
					}
					return w.appendText(line, frame.Elem(i, k).String())
				})
			}
			blocks[b] = block
		})
		for _, block := range blocks {
			if _, err := w.out.Write(block); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) appendLine(text []byte, appendCell func(line []byte, k int) []byte) []byte {
	delimiter := byte(',')
	if w.options.Format == TSV {
		delimiter = '\t'
	}
	for k := range w.names {
		text = append(appendCell(text, k), delimiter)
	}
	text[len(text)-1] = '\n'
	return text
}

func (w *Writer) appendText(line []byte, text string) []byte {
	if trimmed := strings.TrimSpace(text); w.options.Spreadsheet && trimmed != "" && strings.Contains("=+-@", trimmed[:1]) {
		text = "'" + text
	}
	return cell.AppendText(line, text)
}
