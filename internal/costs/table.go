// Package costs gives the solvers rows of a cost matrix, from memory when it
// fits and recomputed when it does not.
package costs

import (
	"context"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
)

// Source yields blocks of rows. It is the reading half of otari.Cost.
type Source interface {
	Dims() (rows, columns int)
	Rows(dst []float64, first int)
}

// Table reads a Source, or a stored copy of it.
type Table struct {
	Rows, Columns int

	source     Source
	stored     [][]float64 // in slabs of whole rows
	slabRows   int
	transposed bool // stored is column-major
}

// Stream returns a table that reads the source each time.
func Stream(source Source) *Table {
	rows, columns := source.Dims()
	return &Table{Rows: rows, Columns: columns, source: source}
}

// Store returns a table that holds a copy of the source.
func Store(ctx context.Context, source Source) (*Table, error) {
	t := Stream(source)
	height, blocks := t.Height(), t.Blocks()
	workers := parallel.Workers(blocks)
	// A slab to a block fits the gaps in the heap, and is filled while clearing it has it in cache.
	t.slabRows, t.stored, t.source = height, make([][]float64, blocks), nil
	return t, parallel.For(ctx, workers, blocks, func(_, block int) {
		t.stored[block] = pages.Make[float64](min(height, t.Rows-block*height) * t.Columns)
		source.Rows(t.stored[block], block*height)
	})
}

// from returns a slab from stored row i on.
func (t *Table) from(i, width int) []float64 { return t.stored[i/t.slabRows][i%t.slabRows*width:] }

// Transpose returns the transposed table. It shares a stored copy, and
// otherwise reads the given transpose of the source.
func (t *Table) Transpose(source Source) *Table {
	if t.stored == nil {
		return Stream(source)
	}
	return &Table{Rows: t.Columns, Columns: t.Rows, stored: t.stored, slabRows: t.slabRows, transposed: !t.transposed}
}

// Select returns the source of some of the table's rows and columns, in ascending order. Nil means all.
func (t *Table) Select(someRows, someColumns []int) Source {
	if tiled := t.Tiled(); tiled != nil {
		return tiled.Pick(someRows, someColumns)
	}
	if someRows == nil {
		someRows = rows.All(t.Rows)
	}
	if someColumns == nil {
		someColumns = rows.All(t.Columns)
	}
	return selection{t, someRows, someColumns}
}

type selection struct {
	table         *Table
	rows, columns []int
}

func (s selection) Dims() (rows, columns int) { return len(s.rows), len(s.columns) }

func (s selection) Rows(dst []float64, first int) {
	reader, width := s.table.NewReader(), len(s.columns)
	wanted := s.rows[first:][:len(dst)/width]
	var block []float64
	if wanted[len(wanted)-1]-wanted[0] == len(wanted)-1 { // A run is faster to read at once.
		block = reader.Read(wanted[0], wanted[0]+len(wanted))
	}
	for k, i := range wanted {
		var row []float64
		if block != nil {
			row = block[k*s.table.Columns:]
		} else {
			row = reader.Read(i, i+1)
		}
		for l, j := range s.columns {
			dst[k*width+l] = row[j]
		}
	}
}

// Height returns how many rows to read at a time: enough to reuse what a source
// loads, few enough to stay in cache, and a multiple of the kernels' tile.
func (t *Table) Height() int {
	const entries = 1 << 16
	return min(max(entries/t.Columns/12*12, 24), 60)
}

// Blocks returns the number of blocks of Height rows, the last perhaps short.
func (t *Table) Blocks() int { return (t.Rows + t.Height() - 1) / t.Height() }

// Reader reads a table for one goroutine.
type Reader struct {
	table  *Table
	buffer []float64
}

// NewReader returns a reader of the table.
func (t *Table) NewReader() *Reader { return &Reader{table: t} }

// Reset makes the reader one of another table.
func (r *Reader) Reset(t *Table) { r.table = t }

// Read returns rows [first, end), row-major. They are read-only and valid until
// the next call.
func (r *Reader) Read(first, end int) []float64 {
	t := r.table
	size := (end - first) * t.Columns
	if t.stored != nil && !t.transposed && first/t.slabRows == (end-1)/t.slabRows {
		return t.from(first, t.Columns)[:size]
	}
	if cap(r.buffer) < size {
		r.buffer = pages.Make[float64](size)
	}
	block := r.buffer[:size]
	if t.stored == nil {
		t.source.Rows(block, first)
		return block
	}
	if !t.transposed {
		for i := first; i < end; i++ {
			copy(block[(i-first)*t.Columns:], t.from(i, t.Columns)[:t.Columns])
		}
		return block
	}
	// Four columns at a time, so that both reads and writes stay in a few cache lines.
	column := func(j int) []float64 { return t.from(min(j, t.Columns-1), t.Rows)[first:end] }
	for j := 0; j < t.Columns; j += 4 {
		for later := j + 16; later < j+20; later++ {
			kernel.Prefetch(column(later))
		}
		a, b, c, d := column(j), column(j+1), column(j+2), column(j+3)
		for i := range a {
			if four := [4]float64{a[i], b[i], c[i], d[i]}; j+4 <= t.Columns {
				*(*[4]float64)(block[i*t.Columns+j:]) = four
			} else {
				copy(block[i*t.Columns+j:(i+1)*t.Columns], four[:])
			}
		}
	}
	return block
}

// Each calls visit on rows [first, end) in order, until ctx ends.
func (r *Reader) Each(ctx context.Context, first, end int, visit func(i int, row []float64)) {
	height, width := r.table.Height(), r.table.Columns
	for first < end && parallel.Stopped(ctx) == nil {
		next := min(first+height, end)
		if r.table.stored != nil && !r.table.transposed {
			next = min(first-first%height+height, end) // The slab ends there.
		}
		block := r.Read(first, next)
		for k := range next - first {
			visit(first+k, block[k*width:][:width])
		}
		first = next
	}
}
