package parquetfile

import (
	"errors"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/go-gota/gota/series"
	"github.com/parquet-go/parquet-go"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// parquetSource reads the rows of a Parquet file.
type parquetSource struct {
	file    *parquet.File
	rows    parquet.RowReader
	columns []parquetColumn
	all     []tabular.Field

	buffer, pending []parquet.Row
	leaves          [][]parquet.Value // of the row in hand
	cells           []string
	count           int
	counted         *rangeIndex // or nil
}

// parquetColumn is a column that is read.
type parquetColumn struct {
	*shape
	leaf   int // its first
	length int // if it is a list whose elements are columns
}

// recoverParquet turns a panic on a damaged file into an error.
func recoverParquet(err *error) {
	if cause := recover(); cause != nil {
		*err = tabular.Malformedf(0, "damaged Parquet: %v", cause)
	}
}

// Open reads the schema, and as much of the columns as it takes to tell their forms.
func Open(whole *io.SectionReader, options *tabular.Options) (_ tabular.Source, err error) {
	defer recoverParquet(&err)
	content := &mended{SectionReader: whole}
	file, err := parquet.OpenFile(content, whole.Size(), parquet.SkipBloomFilters(true), parquet.SkipPageIndex(true))
	if err != nil {
		return nil, tabular.Damaged("Parquet", err)
	}
	for _, group := range file.Metadata().RowGroups {
		if group.TotalByteSize > options.Limits.Bytes {
			return nil, tabular.Faultf(0, "Limits.Bytes", "a row group is %w of %d bytes", tabular.ErrLimit, options.Limits.Bytes)
		}
	}
	content.mendEmptyPages(file.Metadata())
	groups := parquet.MultiRowGroup(file.RowGroups()...)
	if groups.NumRows() == 0 { // The footer's own count can be wrong.
		return nil, tabular.ErrOnlyHeader
	}
	s := &parquetSource{file: file, rows: groups.Rows(), buffer: make([]parquet.Row, 64)}
	var leftOut []string
	leaf, durations := 0, durationsOf(file)
	for _, node := range file.Schema().Fields() {
		c, plain, err := s.examine(node, leaf)
		if errors.Is(err, errTooDeep) {
			return nil, tabular.Faultf(0, "", "it is %w of %d levels of nesting", tabular.ErrLimit, tabular.Deepest).In(node.Name())
		} else if err != nil {
			return nil, tabular.Damaged("Parquet", err)
		}
		leaf, c.duration = leaf+c.leaves, durations[c.name]
		switch kept := !plain && (tabular.Among(options.Text, c.name) || tabular.Among(options.Categories, c.name)); {
		case plain, kept && c.isLeaf() && !c.repeated:
			s.all = append(s.all, tabular.Field{Name: c.name, Declared: c.declared, Kind: c.kind, Native: c.shape})
		case kept:
			c.length, s.all = 0, append(s.all, tabular.Field{Name: c.name, Declared: series.String, Kind: tabular.NestedKind, Native: c.shape})
		case c.length > options.Limits.Columns:
			return nil, options.Limits.TooWide(0)
		case c.length > 0:
			s.all = append(s.all, tabular.Elements(c.name, c.length)...)
		default:
			leftOut = append(leftOut, c.name)
			continue
		}
		s.columns = append(s.columns, c)
	}
	if len(s.all) == 0 {
		return nil, tabular.Malformedf(0, "all its columns are nested or binary, and none is a list of floats of one length")
	}
	if leftOut != nil {
		options.Notef("Text", "left out, as nested, binary or lists of uneven length: %s", cell.List(leftOut, 8))
	}
	s.markIndex(options)
	s.leaves, s.cells = make([][]parquet.Value, leaf), make([]string, 0, len(s.all))
	return s, nil
}

// examine returns a column, and whether it is plain: neither nested nor binary.
func (s *parquetSource) examine(node parquet.Field, leaf int) (c parquetColumn, plain bool, err error) {
	plain, binary := node.Leaf() && !node.Repeated(), true
	if plain && isBytes(node.Type()) { // Older writers do not mark their text.
		err = s.scan(leaf, func(v parquet.Value) bool {
			plain = isText(v.ByteArray())
			return plain
		})
		binary = !plain
	}
	if err == nil {
		c.shape, err = newShape(node.Name(), node, binary, 1)
	}
	if c.leaf = leaf; err != nil {
		return c, false, err
	}
	if element, entry := c.element(); element != nil && element.declared == series.Float {
		c.length, err = s.commonLength(leaf, entry)
	}
	return c, plain, err
}

func isText(raw []byte) bool {
	for _, b := range raw {
		if b < '\t' {
			return false
		}
	}
	return utf8.Valid(raw)
}

// commonLength returns the length of a leaf's lists, other than null and empty ones, or 0 if they differ.
func (s *parquetSource) commonLength(leaf, entry int) (common int, err error) {
	length, even := 0, true
	end := func() {
		if common == 0 {
			common = length
		}
		even, length = even && (length == 0 || length == common), 0
	}
	err = s.scan(leaf, func(v parquet.Value) bool {
		if v.RepetitionLevel() == 0 {
			end()
		}
		if v.DefinitionLevel() >= entry {
			length++
		}
		return even
	})
	if end(); !even {
		return 0, err
	}
	return common, err
}

// scan shows the values of a leaf to more, for as long as it asks for more.
func (s *parquetSource) scan(leaf int, more func(parquet.Value) bool) error {
	buffer := make([]parquet.Value, 1024)
	for _, group := range s.file.RowGroups() {
		values := parquet.NewColumnChunkValueReader(group.ColumnChunks()[leaf])
		for err := error(nil); err != io.EOF; {
			var n int
			if n, err = values.ReadValues(buffer); err != nil && err != io.EOF {
				return errors.Join(err, values.Close())
			}
			for _, v := range buffer[:n] {
				if !more(v) {
					return values.Close()
				}
			}
		}
		if err := values.Close(); err != nil {
			return err
		}
	}
	return nil
}

func (s *parquetSource) Fields(int) ([]tabular.Field, error) { return s.all, nil }

func (s *parquetSource) Row() (r tabular.Record, err error) {
	defer recoverParquet(&err)
	if len(s.pending) == 0 {
		n, err := s.rows.ReadRows(s.buffer)
		if err != nil && !errors.Is(err, io.EOF) {
			return r, tabular.Malformedf(s.count+n+1, "damaged Parquet: %w", err)
		} else if n == 0 {
			return r, io.EOF
		}
		s.pending = s.buffer[:n]
	}
	s.count++
	s.pending[0].Range(func(leaf int, values []parquet.Value) bool {
		s.leaves[leaf] = values
		return true
	})
	r, s.pending = tabular.Record{Line: s.count, Cells: s.cells}, s.pending[1:]
	for _, c := range s.columns {
		r.Cells = c.appendCells(r.Cells, s.leaves[c.leaf:c.leaf+c.leaves])
	}
	if s.counted != nil {
		r.Cells = append(r.Cells, strconv.FormatInt(s.counted.Start+s.counted.Step*int64(s.count-1), 10))
	}
	for k, text := range r.Cells {
		if r.Size += len(text) + 1; !utf8.ValidString(text) {
			return r, tabular.Malformedf(s.count, "its text is not UTF-8").In(s.all[k].Name)
		}
	}
	return r, nil
}

func (c parquetColumn) appendCells(cells []string, leaves [][]parquet.Value) []string {
	leaf, count := c.shape, 1
	if c.length > 0 {
		leaf, _ = c.element()
		count = c.length
	} else if !c.isLeaf() || c.repeated {
		if text := string(c.appendJSON(nil, leaves, levels{})); text != "null" {
			return append(cells, text)
		}
		return append(cells, tabular.Null)
	}
	for k := range count {
		if k < len(leaves[0]) && !leaves[0][k].IsNull() {
			text := leaf.format(leaves[0][k])
			if text == tabular.Null && leaf.kind == tabular.TextKind {
				text = tabular.TextNaN
			}
			cells = append(cells, text)
		} else {
			cells = append(cells, tabular.Null)
		}
	}
	return cells
}
