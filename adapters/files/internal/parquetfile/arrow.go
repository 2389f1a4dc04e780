package parquetfile

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"slices"
	"time"

	"github.com/go-gota/gota/series"
	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
)

// Parquet has no durations. Arrow writes them as integers, and keeps their unit in a schema of its own.
const arrowKey = "ARROW:schema"

// These number types and units in Arrow's Schema.fbs.
const (
	arrowInt, arrowFloat, arrowBinary, arrowText, arrowBool = 2, 3, 4, 5, 6
	arrowDate, arrowTimestamp, arrowList, arrowDuration     = 8, 10, 12, 18
)

var arrowUnits = []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}

// durationsOf returns the units of a file's durations, by column.
func durationsOf(file *parquet.File) map[string]time.Duration {
	defer func() { _ = recover() }() // A damaged schema tells nothing.
	text, _ := file.Lookup(arrowKey)
	data, err := base64.StdEncoding.DecodeString(text)
	if err != nil || len(data) < 8 {
		return nil
	}
	data = bytes.TrimPrefix(data, []byte{0xff, 0xff, 0xff, 0xff})[4:]
	slot := func(number int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*number) }
	at := func(t flatbuffers.Table, number int) flatbuffers.UOffsetT {
		return flatbuffers.UOffsetT(t.Offset(slot(number)))
	}
	follow := func(from flatbuffers.UOffsetT) flatbuffers.Table {
		return flatbuffers.Table{Bytes: data, Pos: from + flatbuffers.GetUOffsetT(data[from:])}
	}
	message := follow(0)
	schema, units := follow(message.Pos+at(message, 2)), map[string]time.Duration{}
	for k := range schema.VectorLen(at(schema, 1)) {
		if f := follow(schema.Vector(at(schema, 1)) + flatbuffers.UOffsetT(4*k)); f.GetByteSlot(slot(2), 0) == arrowDuration {
			duration := follow(f.Pos + at(f, 3))
			units[f.String(f.Pos+at(f, 0))] = arrowUnits[duration.GetInt16Slot(slot(0), 1)]
		}
	}
	return units
}

// arrowSchema returns that of some columns. It is empty unless one is a duration, and all are of common types.
func arrowSchema(columns []*shape) string {
	if !slices.ContainsFunc(columns, func(s *shape) bool { return s.duration != 0 }) {
		return ""
	}
	b := flatbuffers.NewBuilder(0)
	fields, ok := arrowFields(b, columns)
	if !ok {
		return ""
	}
	b.StartObject(2)
	b.PrependUOffsetTSlot(1, fields, 0)
	schema := b.EndObject()
	b.StartObject(3)
	b.PrependInt16Slot(0, 4, 0) // the version
	b.PrependByteSlot(1, 1, 0)  // It is a schema.
	b.PrependUOffsetTSlot(2, schema, 0)
	b.Finish(b.EndObject())
	message := append(b.FinishedBytes(), make([]byte, -len(b.FinishedBytes())&7)...)
	return base64.StdEncoding.EncodeToString(append(binary.LittleEndian.AppendUint32([]byte{0xff, 0xff, 0xff, 0xff}, uint32(len(message))), message...))
}

func arrowFields(b *flatbuffers.Builder, shapes []*shape) (_ flatbuffers.UOffsetT, ok bool) {
	var fields []flatbuffers.UOffsetT
	for _, s := range shapes {
		var elements []*shape
		if element, _ := s.element(); element != nil && s.wrapper {
			elements = []*shape{element}
		} else if !s.isLeaf() {
			return 0, false
		}
		children, ok := arrowFields(b, elements)
		name := b.CreateString(s.name)
		number, details := arrowType(b, s)
		if !ok || number == 0 {
			return 0, false
		}
		b.StartObject(6)
		b.PrependUOffsetTSlot(0, name, 0)
		b.PrependBoolSlot(1, true, false)
		b.PrependByteSlot(2, number, 0)
		b.PrependUOffsetTSlot(3, details, 0)
		b.PrependUOffsetTSlot(5, children, 0)
		fields = append(fields, b.EndObject())
	}
	return b.CreateVectorOfTables(fields), true
}

// arrowType returns the number of a shape's type, or 0, and its details.
func arrowType(b *flatbuffers.Builder, s *shape) (number byte, _ flatbuffers.UOffsetT) {
	utc := b.CreateSharedString("UTC")
	first := func(value int) { b.PrependInt16Slot(0, int16(value), -1) }
	b.StartObject(2)
	logical := logicalType(s.of)
	stamp, isStamp := logical.(*format.TimestampType)
	whole, isWhole := logical.(*format.IntType)
	_, isText := logical.(*format.StringType)
	switch {
	case !s.isLeaf():
		number = arrowList
	case s.duration != 0:
		number = arrowDuration
		first(slices.Index(arrowUnits, s.duration))
	case isStamp:
		number = arrowTimestamp
		first(slices.Index(arrowUnits, stamp.Unit.Value.Duration()))
		if stamp.IsAdjustedToUTC {
			b.PrependUOffsetTSlot(1, utc, 0)
		}
	case s.kind == tabular.DateKind:
		number = arrowDate
		first(0)
	case s.kind == tabular.IntegerKind:
		number = arrowInt
		if !isWhole {
			whole = &format.IntType{BitWidth: int8(s.of.Length()), IsSigned: true}
		}
		b.PrependInt32Slot(0, int32(whole.BitWidth), 0)
		b.PrependBoolSlot(1, whole.IsSigned, false)
	case s.declared == series.Float:
		number = arrowFloat
		first(map[parquet.Kind]int{parquet.Float: 1, parquet.Double: 2}[s.of.Kind()])
	case s.kind == tabular.BooleanKind:
		number = arrowBool
	case isText:
		number = arrowText
	case logical == nil && s.of.Kind() == parquet.ByteArray:
		number = arrowBinary
	}
	return number, b.EndObject()
}
