package otaribeam

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
)

func init() {
	beam.RegisterType(reflect.TypeFor[Row]())
	beam.RegisterType(reflect.TypeFor[Reject]())
	register.Emitter1[Row]()
	register.Emitter1[Reject]()
	register.Iter1[Row]()
}

// Row is one row of a table.
type Row struct {
	// Origin and Line say where it came from, for rejects and for the order of output.
	Origin string
	Line   int64
	// Columns names the Cells. Rows may share the slice. Names match whatever their
	// order, case and spacing.
	Columns []string
	// Cells holds text, and numbers as strconv.ParseFloat reads them.
	Cells []string
}

// Reject is a row that could not be used.
type Reject struct {
	Origin string
	Line   int64
	Reason string
	Text   string // the row, as a line of text
}

func (r Row) reject(reason error) Reject {
	return Reject{Origin: r.Origin, Line: r.Line, Reason: reason.Error(), Text: string(cell.AppendRow(nil, r.Cells))}
}

func (r Row) check() error {
	if len(r.Cells) != len(r.Columns) || len(r.Cells) == 0 {
		return fmt.Errorf("%d cells for %d columns", len(r.Cells), len(r.Columns))
	}
	return nil
}

// toFrame returns rows that have the columns of the first, as text.
func toFrame(rows []Row) dataframe.DataFrame {
	columns, cells := make([]series.Series, len(rows[0].Columns)), make([]string, len(rows))
	for k := range columns {
		for i, row := range rows {
			cells[i] = row.Cells[k]
		}
		columns[k] = series.New(cells, series.String, "")
	}
	frame := dataframe.New(columns...)
	frame.Err = frame.SetNames(rows[0].Columns...) // New renames a column that has no name.
	return frame
}

// cellsOf returns a row of a frame, with numbers at full precision.
func cellsOf(frame dataframe.DataFrame, i int) []string {
	cells := make([]string, frame.Ncol())
	for k := range cells {
		cells[k] = cell.Text(frame.Elem(i, k))
	}
	return cells
}

// count adds to the counters of a transform.
func count(ctx context.Context, namespace string, in, out, rejected int) {
	for name, rows := range map[string]int{"in": in, "out": out, "rejected": rejected} {
		beam.NewCounter("otari."+namespace, name).Inc(ctx, int64(rows))
	}
}

// freeze encodes settings for the workers. Unlike the JSON that Beam uses, gob skips
// fields that are functions.
func freeze(settings any) ([]byte, error) {
	var frozen bytes.Buffer
	err := gob.NewEncoder(&frozen).Encode(settings)
	return frozen.Bytes(), err
}

func thaw(frozen []byte, settings any) error {
	return gob.NewDecoder(bytes.NewReader(frozen)).Decode(settings)
}
