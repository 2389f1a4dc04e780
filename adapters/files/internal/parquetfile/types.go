package parquetfile

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/go-gota/gota/series"
	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
	"github.com/x448/float16"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// codec takes the values of one Parquet type to their exact text and back.
type codec struct {
	declared series.Type
	kind     tabular.Kind
	format   func(parquet.Value) string
	parse    func(string) (parquet.Value, error)
}

var errValue = errors.New("the type cannot hold it")

const secondsPerDay = 24 * 60 * 60

func logicalType(t parquet.Type) format.LogicalTypeValue {
	if t.LogicalType() == nil {
		return nil
	}
	return t.LogicalType().Value
}

// isBytes reports whether a type does not say that its bytes are text.
func isBytes(t parquet.Type) bool {
	switch logicalType(t).(type) {
	case *format.StringType, *format.EnumType, *format.JsonType, *format.DecimalType, *format.UUIDType, *format.Float16Type:
		return false
	}
	return t.Kind() == parquet.ByteArray || t.Kind() == parquet.FixedLenByteArray
}

// newCodec gives bytes as hexadecimal if binary is true, and else as text.
func newCodec(t parquet.Type, binary bool) codec {
	switch l := logicalType(t).(type) {
	case *format.NullType:
		return codec{series.String, tabular.UnknownKind, func(parquet.Value) string { return tabular.Null }, func(string) (parquet.Value, error) { return parquet.Value{}, errValue }}
	case *format.DateType:
		return momentCodec(tabular.DateKind, time.DateOnly,
			func(v parquet.Value) time.Time { return time.Unix(secondsPerDay*integer(v), 0) },
			func(moment time.Time) parquet.Value { return integerValue(t, moment.Unix()/secondsPerDay) }).withInfinities(t, math.MaxInt32)
	case *format.TimestampType:
		if l.IsAdjustedToUTC {
			return tickCodec(t, l.Unit, tabular.TextKind, time.RFC3339Nano).withInfinities(t, math.MaxInt64)
		}
		return tickCodec(t, l.Unit, tabular.TimestampKind, tabular.TimestampLayout).withInfinities(t, math.MaxInt64)
	case *format.TimeType:
		return tickCodec(t, l.Unit, tabular.TextKind, "15:04:05.999999999").with(t, int64(24*time.Hour/l.Unit.Value.Duration()), "24:00:00")
	case *format.DecimalType:
		return decimalCodec(t, min(max(int(l.Scale), 0), 400))
	case *format.UUIDType:
		return codec{series.String, tabular.TextKind, func(v parquet.Value) string { return uuid.UUID(v.ByteArray()).String() }, func(text string) (parquet.Value, error) {
			id, err := uuid.Parse(text)
			return parquet.FixedLenByteArrayValue(id[:]), err
		}}
	case *format.Float16Type:
		return halfCodec
	case *format.IntType:
		return integerCodec(t, int(l.BitWidth), l.IsSigned)
	}
	switch t.Kind() {
	case parquet.Boolean:
		return codec{series.Bool, tabular.BooleanKind, func(v parquet.Value) string { return strconv.FormatBool(v.Boolean()) }, func(text string) (parquet.Value, error) {
			value, err := strconv.ParseBool(text)
			return parquet.BooleanValue(value), err
		}}
	case parquet.Int32:
		return integerCodec(t, 32, true)
	case parquet.Int64:
		return integerCodec(t, 64, true)
	case parquet.Float:
		return floatCodec(func(v parquet.Value) float64 { return float64(v.Float()) }, func(x float64) parquet.Value { return parquet.FloatValue(float32(x)) })
	case parquet.Double:
		return floatCodec(parquet.Value.Double, parquet.DoubleValue)
	case parquet.Int96:
		return julianCodec
	}
	return bytesCodec(t, binary && isBytes(t))
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func integerValue(t parquet.Type, n int64) parquet.Value {
	if t.Kind() == parquet.Int32 {
		return parquet.Int32Value(int32(n))
	}
	return parquet.Int64Value(n)
}

func integerCodec(t parquet.Type, bits int, signed bool) codec {
	if signed {
		return codec{series.Int, tabular.IntegerKind, func(v parquet.Value) string { return strconv.FormatInt(integer(v), 10) }, func(text string) (parquet.Value, error) {
			n, err := strconv.ParseInt(text, 10, bits)
			return integerValue(t, n), err
		}}
	}
	c := codec{series.Int, tabular.IntegerKind, func(v parquet.Value) string { return strconv.FormatUint(uint64(v.Uint32()), 10) }, func(text string) (parquet.Value, error) {
		n, err := strconv.ParseUint(text, 10, bits)
		return integerValue(t, int64(n)), err
	}}
	if bits == 64 { // An int cannot hold it.
		c.declared, c.format = "", func(v parquet.Value) string { return strconv.FormatUint(v.Uint64(), 10) }
	}
	return c
}

// notNull is the cell of a NaN that is not a null.
const notNull = "nan"

func floatCodec(from func(parquet.Value) float64, to func(float64) parquet.Value) codec {
	return codec{series.Float, tabular.RealKind, func(v parquet.Value) string {
		if x := from(v); !math.IsNaN(x) {
			return cell.Format(x)
		}
		return notNull
	}, func(text string) (parquet.Value, error) {
		x, err := strconv.ParseFloat(text, 64)
		return to(x), err
	}}
}

var halfCodec = floatCodec(func(v parquet.Value) float64 {
	return float64(float16.Frombits(binary.LittleEndian.Uint16(v.ByteArray())).Float32())
}, func(x float64) parquet.Value {
	return parquet.FixedLenByteArrayValue(binary.LittleEndian.AppendUint16(nil, float16.Fromfloat32(float32(x)).Bits()))
})

func momentCodec(k tabular.Kind, layout string, from func(parquet.Value) time.Time, to func(time.Time) parquet.Value) codec {
	return codec{series.String, k, func(v parquet.Value) string { return from(v).UTC().Format(layout) }, func(text string) (parquet.Value, error) {
		moment, err := time.Parse(layout, text)
		switch {
		case err != nil && k == tabular.TimestampKind:
			moment, err = tabular.ParseMoment(text)
		case layout[0] != '2': // It is a time of day.
			moment = moment.AddDate(1970, 0, 0)
		}
		return to(moment), err
	}}
}

// with returns the codec with a text of its own for one value.
func (c codec) with(t parquet.Type, special int64, name string) codec {
	usual := c
	c.format = func(v parquet.Value) string {
		if integer(v) == special {
			return name
		}
		return usual.format(v)
	}
	c.parse = func(text string) (parquet.Value, error) {
		if text == name {
			return integerValue(t, special), nil
		}
		return usual.parse(text)
	}
	return c
}

// withInfinities adds the moments that DuckDB and PostgreSQL have beyond all others.
func (c codec) withInfinities(t parquet.Type, largest int64) codec {
	return c.with(t, largest, "infinity").with(t, -largest, "-infinity")
}

// tickCodec is for a count of units since 1970, or since midnight.
func tickCodec(t parquet.Type, unit format.TimeUnit, k tabular.Kind, layout string) codec {
	perSecond := int64(time.Second / unit.Value.Duration())
	return momentCodec(k, layout, func(v parquet.Value) time.Time {
		return time.Unix(integer(v)/perSecond, integer(v)%perSecond*(1e9/perSecond))
	}, func(moment time.Time) parquet.Value {
		return integerValue(t, moment.Unix()*perSecond+int64(moment.Nanosecond())/(1e9/perSecond))
	})
}

// julianCodec is for Spark's timestamps: nanoseconds into a Julian day.
var julianCodec = momentCodec(tabular.TextKind, time.RFC3339Nano, func(v parquet.Value) time.Time {
	words := v.Int96()
	return time.Unix(secondsPerDay*(int64(words[2])-Julian1970), int64(words[1])<<32|int64(words[0]))
}, func(moment time.Time) parquet.Value {
	seconds := moment.Unix() + secondsPerDay*Julian1970
	nanoseconds := seconds%secondsPerDay*1e9 + int64(moment.Nanosecond())
	return parquet.Int96Value(deprecated.Int96{uint32(nanoseconds), uint32(nanoseconds >> 32), uint32(seconds / secondsPerDay)})
})

const Julian1970 = 2440588

// decimalCodec declares no type, so that a column can keep its digits as text.
func decimalCodec(t parquet.Type, scale int) codec {
	one := big.NewInt(1)
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	whole := t.Kind() == parquet.Int32 || t.Kind() == parquet.Int64
	return codec{"", tabular.RealKind, func(v parquet.Value) string {
		unscaled := new(big.Int)
		if whole {
			unscaled.SetInt64(integer(v))
		} else if raw := v.ByteArray(); len(raw) > 0 {
			if unscaled.SetBytes(raw); raw[0] >= 0x80 {
				unscaled.Sub(unscaled, new(big.Int).Lsh(one, uint(8*len(raw))))
			}
		}
		return new(big.Rat).SetFrac(unscaled, unit).FloatString(scale)
	}, func(text string) (parquet.Value, error) {
		value, ok := new(big.Rat).SetString(text)
		if !ok || !value.Mul(value, new(big.Rat).SetInt(unit)).IsInt() {
			return parquet.Value{}, errValue
		}
		unscaled := value.Num()
		size := map[parquet.Kind]int{parquet.Int32: 4, parquet.Int64: 8, parquet.ByteArray: unscaled.BitLen()/8 + 1, parquet.FixedLenByteArray: t.Length()}[t.Kind()]
		switch {
		case unscaled.BitLen() >= 8*size:
			return parquet.Value{}, errValue
		case whole:
			return integerValue(t, unscaled.Int64()), nil
		case unscaled.Sign() < 0:
			unscaled.Add(unscaled, new(big.Int).Lsh(one, uint(8*size)))
		}
		return t.Kind().Value(unscaled.FillBytes(make([]byte, size))), nil
	}}
}

func bytesCodec(t parquet.Type, asHex bool) codec {
	return codec{series.String, tabular.TextKind, func(v parquet.Value) string {
		if asHex {
			return hex.EncodeToString(v.ByteArray())
		}
		return string(v.ByteArray())
	}, func(text string) (_ parquet.Value, err error) {
		raw := []byte(text)
		if asHex {
			raw, err = hex.DecodeString(text)
		}
		if err != nil || t.Kind() == parquet.FixedLenByteArray && len(raw) != t.Length() {
			return parquet.Value{}, errValue
		}
		return t.Kind().Value(raw), nil
	}}
}
