package files

import (
	"io"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
)

// textSink writes CSV or TSV.
type textSink struct {
	out     io.Writer
	options WriteOptions
	names   []string
	types   []series.Type
	begun   bool
}

func (s *textSink) write(frame dataframe.DataFrame) error {
	var header []byte
	if !s.begun && s.options.Spreadsheet {
		header = []byte("\ufeff")
	}
	if !s.begun && !s.options.NoHeader {
		header = s.appendLine(header, func(line []byte, k int) []byte { return s.appendText(line, s.names[k]) })
	}
	s.begun = true
	if _, err := s.out.Write(header); err != nil {
		return err
	}
	return writeRows(s.out, frame, func(text []byte, i int) []byte {
		return s.appendLine(text, func(line []byte, k int) []byte {
			if s.types[k] == series.Float {
				return cell.Append(line, frame.Elem(i, k).Float())
			}
			return s.appendText(line, frame.Elem(i, k).String())
		})
	})
}

func (s *textSink) close() error { return nil }

func (s *textSink) appendLine(text []byte, appendCell func(line []byte, k int) []byte) []byte {
	delimiter := byte(',')
	if s.options.Format == TSV {
		delimiter = '\t'
	}
	for k := range s.names {
		text = append(appendCell(text, k), delimiter)
	}
	text[len(text)-1] = '\n'
	return text
}

func (s *textSink) appendText(line []byte, text string) []byte {
	if trimmed := strings.TrimSpace(text); s.options.Spreadsheet && trimmed != "" && strings.Contains("=+-@", trimmed[:1]) {
		text = "'" + text
	}
	return cell.AppendText(line, text)
}

// writeRows writes the text of each row. Formatting floats takes the time, so blocks of
// rows are formatted side by side.
func writeRows(w io.Writer, frame dataframe.DataFrame, appendRow func(text []byte, i int) []byte) error {
	blocks, height := make([][]byte, 16), max(1<<14/frame.Ncol(), 1)
	for top := 0; top < frame.Nrow(); top += len(blocks) * height {
		parallel.All(parallel.Workers(len(blocks)), len(blocks), func(_, b int) {
			block := blocks[b][:0]
			for i := top + b*height; i < min(top+(b+1)*height, frame.Nrow()); i++ {
				block = appendRow(block, i)
			}
			blocks[b] = block
		})
		for _, block := range blocks {
			if _, err := w.Write(block); err != nil {
				return err
			}
		}
	}
	return nil
}
