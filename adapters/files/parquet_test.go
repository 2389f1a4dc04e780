package files

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/go-otari/otari/adapters/files/internal/parquetfile"
	"github.com/go-otari/otari/internal/fixture"
)

// entries describes the schema of a Parquet file, and every value with its levels.
func entries(t *testing.T, content string) (all []string) {
	file, err := parquet.OpenFile(strings.NewReader(content), int64(len(content)))
	fixture.Check(t, err)
	for _, f := range file.Schema().Fields() {
		all = append(all, strings.Join(strings.Fields(parquet.NewSchema("", parquet.Group{f.Name(): f}).String()), " "))
	}
	rows := make([]parquet.Row, file.NumRows())
	if _, err := file.RowGroups()[0].Rows().ReadRows(rows); err != io.EOF {
		fixture.Check(t, err)
	}
	for _, v := range slices.Concat(rows...) {
		all = append(all, fmt.Sprintf("%d %d %d %t %x", v.Column(), v.RepetitionLevel(), v.DefinitionLevel(), v.IsNull(), v.Bytes()))
	}
	return all
}

// oneColumn returns a file with the values, and then a null.
func oneColumn(t *testing.T, node parquet.Node, values ...parquet.Value) string {
	var file bytes.Buffer
	w := parquet.NewGenericWriter[any](&file, parquet.NewSchema("t", parquet.Group{"x": parquet.Optional(node)}))
	var rows []parquet.Row
	for _, v := range values {
		rows = append(rows, parquet.Row{v.Level(0, 1, 0)})
	}
	_, err := w.WriteRows(append(rows, parquet.Row{parquet.NullValue().Level(0, 0, 0)}))
	fixture.Check(t, err)
	fixture.Check(t, w.Close())
	return file.String()
}

type halfType struct{ parquet.Type }

func (halfType) LogicalType() *format.LogicalType {
	return &format.LogicalType{Value: new(format.Float16Type)}
}

func TestKeptParquetColumnsRoundTrip(t *testing.T) {
	of, fixed := parquet.ValueOf, parquet.FixedLenByteArrayValue
	half := parquet.Leaf(halfType{parquet.FixedLenByteArrayType(2)})
	for _, c := range []struct {
		node  parquet.Node
		value parquet.Value
		text  string
	}{
		{parquet.Uint(64), of(uint64(math.MaxUint64)), "18446744073709551615"},
		{parquet.Uint(32), of(uint32(math.MaxUint32)), "4294967295"},
		{parquet.Int(8), of(int32(-128)), "-128"},
		{parquet.Decimal(3, 9, parquet.Int32Type), of(int32(-1200)), "-1.200"},
		{parquet.Decimal(2, 20, parquet.FixedLenByteArrayType(9)), fixed([]byte("\xff\x00\x00\x00\x00\x00\x00\x00\x01")), "-184467440737095516.15"},
		{parquet.Leaf(parquet.FloatType), of(float32(0.375)), "0.375"},
		{parquet.Leaf(parquet.DoubleType), of(math.NaN()), "NaN"},
		{half, fixed([]byte{0x00, 0xbe}), "-1.5"},
		{parquet.Leaf(parquet.BooleanType), of(true), "true"},
		{parquet.String(), of(""), ""},
		{parquet.Enum(), of("NA"), "NA"},
		{parquet.UUID(), fixed([]byte("0123456789abcdef")), "30313233-3435-3637-3839-616263646566"},
		{parquet.Leaf(parquet.ByteArrayType), of([]byte{0, 255}), "00ff"},
		{parquet.Leaf(parquet.ByteArrayType), of([]byte("unmarked")), "unmarked"},
		{parquet.Date(), of(int32(-1)), "1969-12-31"},
		{parquet.Time(parquet.Millisecond), of(int32(3600001)), "01:00:00.001"},
		{parquet.Timestamp(parquet.Nanosecond), of(int64(-1)), "1969-12-31T23:59:59.999999999Z"},
		{parquet.TimestampAdjusted(parquet.Microsecond, false), of(time.Date(2500, 1, 2, 3, 4, 5, 6000, time.UTC).UnixMicro()), "2500-01-02T03:04:05.000006"},
		{parquet.Leaf(parquet.Int96Type), of(deprecated.Int96{5, 0, parquetfile.Julian1970 - 1}), "1969-12-31T00:00:00.000000005Z"},
	} {
		file, kept := oneColumn(t, c.node, c.value), ReadOptions{Text: []string{"x"}}
		if got, want := entries(t, convert(t, file, kept, Parquet)), entries(t, file); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		if got := convert(t, file, kept, CSV); got != "x\n"+c.text+"\nNaN\n" {
			t.Errorf("%v: got %q", c.node.Type(), got)
		}
	}
	if got := read(t, oneColumn(t, half, fixed([]byte{0x00, 0xbe}), fixed([]byte{1, 0})), ReadOptions{Missing: Drop}); !slices.Equal(got.Col("x").Float(), []float64{-1.5, 0x1p-24}) {
		t.Errorf("got %v", got)
	}
}

func TestKeptNestedColumnsRoundTrip(t *testing.T) {
	type point struct {
		At   []float32 `parquet:"at,list"`
		Name *string   `parquet:"name"`
	}
	type row struct {
		Points []point           `parquet:"points,list,optional"`
		Counts map[string]uint64 `parquet:"counts,optional"`
		Old    []int32           `parquet:"old"`
	}
	rows := []row{{[]point{{[]float32{1.5, 2}, new("a")}, {[]float32{}, nil}}, map[string]uint64{"k": math.MaxUint64}, []int32{1, 2}}, {Old: []int32{}}}
	var file bytes.Buffer
	fixture.Check(t, parquet.Write(&file, rows))
	kept := ReadOptions{Text: []string{"points", "counts", "old"}}
	written := convert(t, file.String(), kept, Parquet)
	got, err := parquet.Read[row](strings.NewReader(written), int64(len(written)))
	if fixture.Check(t, err); !reflect.DeepEqual(got[0], rows[0]) || !slices.Equal(entries(t, written), entries(t, file.String())) {
		t.Errorf("got %+v, as %q", got, entries(t, written))
	}
	const want = `{"points":[{"at":[1.5,2],"name":"a"},{"at":[],"name":null}],"counts":[{"key":"k","value":18446744073709551615}],"old":[1,2]}`
	if got := convert(t, file.String(), kept, JSONLines); !strings.HasPrefix(got, want) {
		t.Errorf("got %s", got)
	}
}
