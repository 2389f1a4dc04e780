package files

import (
	"bytes"
	"errors"
	"io"
	"math/big"
	"os"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/go-gota/gota/series"
	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/go-otari/otari/internal/cell"
)

// parquetSource reads the rows of a flat Parquet file.
type parquetSource struct {
	rows    parquet.RowReader
	names   []string
	types   []declared
	formats []func(parquet.Value) string

	buffer, pending []parquet.Row
	cells           []string
	count           int
}

// recoverParquet turns a panic on a damaged file into an error.
func recoverParquet(err *error) {
	if cause := recover(); cause != nil {
		*err = faultf(0, "", "%w: damaged Parquet: %v", ErrFormat, cause)
	}
}

// openParquet reads a regular file in place, and anything else from the rest of its content.
func openParquet(original, content io.Reader, options *ReadOptions) (s *parquetSource, err error) {
	defer recoverParquet(&err)
	var at *io.SectionReader
	if file, ok := original.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			at = io.NewSectionReader(file, 0, info.Size())
		}
	}
	if at == nil {
		data, err := io.ReadAll(io.LimitReader(content, options.Limits.Bytes))
		if err != nil {
			return nil, err
		}
		if int64(len(data)) == options.Limits.Bytes {
			return nil, faultf(0, "Limits.Bytes", "the table is %w of %d bytes", ErrLimit, len(data))
		}
		at = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	file, err := parquet.OpenFile(at, at.Size(), parquet.SkipBloomFilters(true), parquet.SkipPageIndex(true))
	if err != nil {
		return nil, faultf(0, "", "%w: damaged Parquet: %w", ErrFormat, err)
	}
	for _, group := range file.Metadata().RowGroups {
		if group.TotalByteSize > options.Limits.Bytes {
			return nil, faultf(0, "Limits.Bytes", "a row group is %w of %d bytes", ErrLimit, options.Limits.Bytes)
		}
	}
	s = &parquetSource{rows: parquet.MultiRowGroup(file.RowGroups()...).Rows(), buffer: make([]parquet.Row, 64)}
	for _, field := range file.Schema().Fields() {
		if !field.Leaf() || field.Repeated() {
			return nil, faultf(0, "", "%w: the column is nested or repeated", ErrFormat).in(field.Name())
		}
		kind, format := parquetFormat(field.Type())
		s.names, s.types, s.formats = append(s.names, field.Name()), append(s.types, kind), append(s.formats, format)
	}
	if len(s.names) == 0 {
		return nil, errEmpty
	}
	s.cells = make([]string, len(s.names))
	return s, nil
}

// parquetFormat returns gota's type for a column, and the exact text of its values.
func parquetFormat(t parquet.Type) (declared, func(parquet.Value) string) {
	var logical format.LogicalTypeValue
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch l := logical.(type) {
	case *format.DateType:
		return series.String, func(v parquet.Value) string { return time.Unix(86400*int64(v.Int32()), 0).UTC().Format(time.DateOnly) }
	case *format.TimestampType:
		layout := map[bool]string{false: "2006-01-02T15:04:05.999999999", true: time.RFC3339Nano}[l.IsAdjustedToUTC]
		return series.String, func(v parquet.Value) string { return instant(v, l.Unit).Format(layout) }
	case *format.TimeType:
		return series.String, func(v parquet.Value) string { return instant(v, l.Unit).Format("15:04:05.999999999") }
	case *format.DecimalType:
		return "", func(v parquet.Value) string { return decimalText(v, int(l.Scale)) } // It is read as a CSV's would be.
	case *format.UUIDType:
		return series.String, func(v parquet.Value) string { return uuid.UUID(v.ByteArray()).String() }
	case *format.IntType:
		if !l.IsSigned && l.BitWidth == 64 {
			return "", func(v parquet.Value) string { return strconv.FormatUint(v.Uint64(), 10) }
		} else if !l.IsSigned {
			return series.Int, func(v parquet.Value) string { return strconv.FormatUint(uint64(v.Uint32()), 10) }
		}
	}
	switch t.Kind() {
	case parquet.Boolean:
		return series.Bool, func(v parquet.Value) string { return strconv.FormatBool(v.Boolean()) }
	case parquet.Int32, parquet.Int64:
		return series.Int, func(v parquet.Value) string { return strconv.FormatInt(integer(v), 10) }
	case parquet.Float:
		return series.Float, func(v parquet.Value) string { return cell.Format(float64(v.Float())) }
	case parquet.Double:
		return series.Float, func(v parquet.Value) string { return cell.Format(v.Double()) }
	case parquet.Int96: // Spark's timestamps: nanoseconds into a Julian day.
		return series.String, func(v parquet.Value) string {
			const unixDay = 2440588
			words := v.Int96()
			return time.Unix(86400*(int64(words[2])-unixDay), int64(words[1])<<32|int64(words[0])).UTC().Format(time.RFC3339Nano)
		}
	}
	return series.String, func(v parquet.Value) string { return string(v.ByteArray()) }
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func instant(v parquet.Value, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(integer(v)).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(integer(v)).UTC()
	}
	return time.Unix(0, integer(v)).UTC()
}

func decimalText(v parquet.Value, scale int) string {
	unscaled := new(big.Int)
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		unscaled.SetInt64(integer(v))
	} else if raw := v.ByteArray(); len(raw) > 0 {
		if unscaled.SetBytes(raw); raw[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
	}
	scale = min(max(scale, 0), 400)
	return new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)).FloatString(scale)
}

func (s *parquetSource) columns() ([]string, []declared) { return s.names, s.types }

func (s *parquetSource) row() (r record, err error) {
	defer recoverParquet(&err)
	if len(s.pending) == 0 {
		n, err := s.rows.ReadRows(s.buffer)
		if err != nil && !errors.Is(err, io.EOF) {
			return r, faultf(s.count+n+1, "", "%w: damaged Parquet: %w", ErrFormat, err)
		} else if n == 0 {
			return r, io.EOF
		}
		s.pending = s.buffer[:n]
	}
	s.count++
	r = record{line: s.count, cells: s.cells}
	for k, value := range s.pending[0][:len(s.cells)] {
		if r.cells[k] = "NaN"; !value.IsNull() { // gota's missing value
			r.cells[k] = s.formats[k](value)
		}
		if r.size += len(r.cells[k]) + 1; !utf8.ValidString(r.cells[k]) {
			return r, faultf(s.count, "", "%w: the column is binary", ErrFormat).in(s.names[k])
		}
	}
	s.pending = s.pending[1:]
	return r, nil
}
