package tabular

import (
	"io"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/parallel"
)

// Sink writes the rows of one format.
type Sink interface {
	Write(dataframe.DataFrame) error
	Close() error
}

// Output is a column to write.
type Output struct {
	Title  string
	Of     series.Type
	First  int   // its position in the frame
	Length int   // if it is a list, of that many of the frame's columns
	Was    Field // in the file that it came from, as far as that still holds
}

// WriteRows writes the text of each row. Formatting floats takes the time, so blocks of
// rows are formatted side by side.
func WriteRows(w io.Writer, frame dataframe.DataFrame, appendRow func(text []byte, i int) []byte) error {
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
