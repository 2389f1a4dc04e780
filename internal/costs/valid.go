package costs

import (
	"context"
	"math"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/parallel"
)

// limit is the largest size of a cost. It leaves the solvers room to add costs
// and to divide them by small masses.
const limit = 1e200

// FirstInvalid returns the index of the first cost that is NaN or too large, or -1.
func FirstInvalid(row []float64) int {
	if kernel.Inner(row, row) <= math.MaxFloat64 {
		return -1
	}
	for j, c := range row {
		if !(math.Abs(c) <= limit) {
			return j
		}
	}
	return -1
}

// Entry is one cost of a table.
type Entry struct {
	Row, Column int
	Value       float64
}

// FindInvalid returns the first invalid entry, or nil. The error is the context's.
func (t *Table) FindInvalid(ctx context.Context) (*Entry, error) {
	found, readers := make([]*Entry, t.Blocks()), make([]Reader, parallel.Workers(t.Blocks()))
	err := parallel.For(ctx, len(readers), t.Blocks(), func(w, b int) {
		readers[w].table = t
		first := b * t.Height()
		block := readers[w].Read(first, min(first+t.Height(), t.Rows))
		if k := FirstInvalid(block); k >= 0 {
			found[b] = &Entry{Row: first + k/t.Columns, Column: k % t.Columns, Value: block[k]}
		}
	})
	for _, entry := range found {
		if entry != nil {
			return entry, err
		}
	}
	return nil, err
}
