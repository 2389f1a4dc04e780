package parquetfile

import (
	"fmt"
	"io"
	"math"
	"reflect"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/parquet-go/parquet-go"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// parquetSink writes a Parquet file.
type parquetSink struct {
	writer  *parquet.GenericWriter[any]
	columns []parquetOutput
	leaves  [][]parquet.Value
}

type parquetOutput struct {
	tabular.Output
	*shape
}

// plainNode returns the type for a column that has none from Parquet.
func plainNode(of series.Type, k tabular.Kind) parquet.Node {
	switch {
	case of == series.Float || k == tabular.RealKind:
		return parquet.Leaf(parquet.DoubleType)
	case of == series.Int || k == tabular.IntegerKind:
		return parquet.Int(64)
	case of == series.Bool || k == tabular.BooleanKind:
		return parquet.Leaf(parquet.BooleanType)
	case k == tabular.DateKind:
		return parquet.Date()
	case k == tabular.TimestampKind:
		return parquet.TimestampAdjusted(parquet.Microsecond, false)
	}
	return parquet.String()
}

// newParquetOutput gives a column the type that it had, if that holds its first rows.
func newParquetOutput(o tabular.Output, first dataframe.DataFrame) parquetOutput {
	with := func(node parquet.Node) parquetOutput {
		s, _ := newShape(o.Title, parquet.Optional(node), false, 1)
		return parquetOutput{o, s}
	}
	if o.Length > 0 {
		return with(parquet.List(parquet.Optional(parquet.Leaf(parquet.DoubleType))))
	}
	c := with(plainNode(o.Of, o.Was.Kind))
	if s, ok := o.Was.Native.(*shape); ok && (!s.isLeaf() || s.kind != tabular.UnknownKind) {
		c.shape = new(*s)
		c.optional = !c.repeated
	}
	if !c.writable() {
		o.Was = tabular.Field{}
		return with(parquet.String())
	}
	leaves := make([][]parquet.Value, c.leaves)
	for i := 0; o.Was.Kind != tabular.UnknownKind && i < first.Nrow(); i++ {
		if c.shredRow(leaves, first, i) != nil {
			o.Was = tabular.Field{}
			return with(plainNode(o.Of, tabular.UnknownKind))
		}
	}
	return c
}

// writable reports whether parquet-go takes the shape. It panics on lists and maps of unusual forms.
func (s *shape) writable() (ok bool) {
	defer func() { ok = recover() == nil }()
	return s.isLeaf() || parquet.NewGenericWriter[any](io.Discard, parquet.NewSchema("", parquet.Group{"": s.node()})) != nil
}

// NewSink returns one whose types hold the first frame.
func NewSink(w io.Writer, outputs []tabular.Output, first dataframe.DataFrame) (tabular.Sink, error) {
	s, table := &parquetSink{}, &shape{of: parquet.Group{}.Type()}
	for _, o := range outputs {
		c := newParquetOutput(o, first)
		if c.name = o.Title; c.name == "" {
			c.name = fmt.Sprintf("__index_level_%d__", o.First) // as pandas names it
		}
		s.columns, table.children, table.leaves = append(s.columns, c), append(table.children, c.shape), table.leaves+c.leaves
	}
	if table.leaves > parquet.MaxColumnIndex {
		const form = "the table is %w of %d columns in Parquet, with %d; write another format"
		return nil, fmt.Errorf(form, tabular.ErrLimit, parquet.MaxColumnIndex, table.leaves)
	}
	// Row groups and pages of bounded size keep the writer's memory bounded.
	rowsPerGroup := max(1<<21/int64(first.Ncol()), 1024)
	s.writer = parquet.NewGenericWriter[any](w, parquet.NewSchema("table", table.node()), parquet.Compression(&parquet.Snappy),
		parquet.MaxRowsPerRowGroup(rowsPerGroup), parquet.PageBufferSize(min(max(1<<24/table.leaves, 1<<10), parquet.DefaultPageBufferSize)))
	if schema := arrowSchema(table.children); schema != "" {
		s.writer.SetKeyValueMetadata(arrowKey, schema)
	}
	s.leaves = make([][]parquet.Value, table.leaves)
	return s, nil
}

// nullFloat is gota's element for a null. Only its private field tells it from a NaN.
var nullFloat = series.Floats([]string{tabular.Null}).Elem(0)

// shredRow sets the column's leaves to its entries in one row.
func (c parquetOutput) shredRow(leaves [][]parquet.Value, frame dataframe.DataFrame, i int) (err error) {
	for k := range leaves {
		leaves[k] = leaves[k][:0]
	}
	var value any
	switch element := frame.Elem(i, c.First); {
	case c.Length > 0:
		list := make([]any, c.Length)
		for k := range list {
			if x := frame.Elem(i, c.First+k).Float(); !math.IsNaN(x) {
				list[k] = x
			}
		}
		value = list
	case element.IsNA() && c.Was.Native != nil && element.Type() == series.Float && !reflect.DeepEqual(element, nullFloat):
		value = notNull
	case element.IsNA(), c.kind != tabular.TextKind && element.Type() == series.String && cell.Missing(element.String()):
	case element.Type() == series.Float && c.of.Kind() == parquet.Double:
		value = element.Float()
	case c.Was.Native != nil && c.Was.Kind == tabular.NestedKind:
		value, err = decodeJSON(element.String())
	default:
		value = cell.Text(element)
	}
	if err != nil {
		return err
	}
	return c.shred(leaves, value, 0, levels{})
}

func (s *parquetSink) Write(frame dataframe.DataFrame) error {
	rows := make([]parquet.Row, 1)
	for i := range frame.Nrow() {
		leaves := s.leaves
		for _, c := range s.columns {
			if c.shredRow(leaves[:c.leaves], frame, i) != nil {
				return fmt.Errorf("column %q: %.40q does not fit the type of the first rows, %v", c.name, frame.Elem(i, c.First), c.of)
			}
			leaves = leaves[c.leaves:]
		}
		rows[0] = rows[0][:0]
		for k, values := range s.leaves {
			for _, v := range values {
				rows[0] = append(rows[0], v.Level(v.RepetitionLevel(), v.DefinitionLevel(), k))
			}
		}
		if _, err := s.writer.WriteRows(rows); err != nil {
			return err
		}
	}
	return nil
}

func (s *parquetSink) Close() error { return s.writer.Close() }
