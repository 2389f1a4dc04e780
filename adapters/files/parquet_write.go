package files

import (
	"fmt"
	"io"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/parquet-go/parquet-go"
)

// orderedGroup keeps its columns in order, where parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func newParquetWriter(w io.Writer, frame dataframe.DataFrame) *parquet.GenericWriter[any] {
	nodes := map[series.Type]parquet.Node{
		series.Float: parquet.Leaf(parquet.DoubleType), series.Int: parquet.Int(64),
		series.Bool: parquet.Leaf(parquet.BooleanType), series.String: parquet.String(),
	}
	group, types := orderedGroup{Group: parquet.Group{}}, frame.Types()
	for k, name := range frame.Names() {
		if name == "" {
			name = fmt.Sprintf("__index_level_%d__", k) // as pandas names it
		}
		group.Group[name] = parquet.Optional(nodes[types[k]])
		group.fields = append(group.fields, parquet.Group{name: group.Group[name]}.Fields()[0])
	}
	// Row groups of bounded size keep the writer's memory bounded.
	rowsPerGroup := max(1<<21/int64(len(types)), 1024)
	return parquet.NewGenericWriter[any](w, parquet.NewSchema("table", group), parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(rowsPerGroup))
}

func writeParquet(w *parquet.GenericWriter[any], frame dataframe.DataFrame) error {
	row := slices.Repeat(parquet.Row{{}}, frame.Ncol())
	for i := range frame.Nrow() {
		for k := range row {
			if element := frame.Elem(i, k); element.IsNA() {
				row[k] = parquet.NullValue().Level(0, 0, k)
			} else {
				row[k] = parquet.ValueOf(element.Val()).Level(0, 1, k)
			}
		}
		if _, err := w.WriteRows([]parquet.Row{row}); err != nil {
			return err
		}
	}
	return nil
}
