package files

import (
	"github.com/sjwhitworth/golearn/base"

	"github.com/go-otari/otari/adapters/internal/grids"
)

// ReadGrid reads a file as a golearn grid, in place of golearn's ParseCSVToInstances. That turns an empty cell into 0
// or into the first class, and types each column by its first row. Here a gap is NaN or empty text.
//
// The label is the class. The file need not have it.
func ReadGrid(path, label string) (*base.DenseInstances, error) {
	frame, err := ReadFile(path, ReadOptions{Text: []string{label}, Missing: KeepNaN})
	if err != nil {
		return nil, err
	}
	return grids.Of(frame, label)
}
