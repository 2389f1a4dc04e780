package csvfile

import (
	"io"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// textSink writes CSV or TSV.
type textSink struct {
	out                 io.Writer
	delimiter           byte
	header, spreadsheet bool
	names               []string
	types               []series.Type
	begun               bool
}

// NewSink returns the sink for frames like the first. For a spreadsheet, it marks the text as UTF-8.
func NewSink(w io.Writer, first dataframe.DataFrame, delimiter byte, header, spreadsheet bool) tabular.Sink {
	return &textSink{out: w, delimiter: delimiter, header: header, spreadsheet: spreadsheet, names: first.Names(), types: first.Types()}
}

func (s *textSink) Write(frame dataframe.DataFrame) error {
	var header []byte
	if !s.begun && s.spreadsheet {
		header = []byte("\ufeff")
	}
	if !s.begun && s.header {
		header = s.appendLine(header, func(line []byte, k int) []byte { return cell.AppendText(line, s.names[k]) })
	}
	s.begun = true
	if _, err := s.out.Write(header); err != nil {
		return err
	}
	return tabular.WriteRows(s.out, frame, func(text []byte, i int) []byte {
		return s.appendLine(text, func(line []byte, k int) []byte {
			if s.types[k] == series.Float {
				return cell.Append(line, frame.Elem(i, k).Float())
			}
			return cell.AppendText(line, frame.Elem(i, k).String())
		})
	})
}

func (s *textSink) Close() error { return nil }

func (s *textSink) appendLine(text []byte, appendCell func(line []byte, k int) []byte) []byte {
	for k := range s.names {
		text = append(appendCell(text, k), s.delimiter)
	}
	text[len(text)-1] = '\n'
	return text
}
