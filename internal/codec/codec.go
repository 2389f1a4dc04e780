// Package codec reads and writes the binary form of a saved model, which
// docs/internals.md describes.
package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The causes of a failure to read.
var (
	ErrDamaged = errors.New("not a whole, undamaged model")
	ErrVersion = errors.New("model saved by a newer release")
)

// Codec writes values or reads them back, so that one list of fields serves both.
// After a failure it does nothing. It allocates no more than its input could fill.
type Codec struct {
	data    []byte
	reading bool
	err     error
}

// Encode returns what fields writes.
func Encode(fields func(*Codec)) []byte {
	var c Codec
	fields(&c)
	return c.data
}

// Decode has fields read all of data.
func Decode(data []byte, fields func(*Codec)) error {
	c := Codec{data: data, reading: true}
	fields(&c)
	c.Require(len(c.data) == 0, "length")
	return c.err
}

// Reading reports whether values are being read.
func (c *Codec) Reading() bool { return c.reading }

// Require fails the reading unless ok, and reports whether all is still well.
func (c *Codec) Require(ok bool, what string) bool {
	if !ok && c.reading && c.err == nil {
		c.err = fmt.Errorf("%w: invalid %s", ErrDamaged, what)
	}
	return c.err == nil
}

func (c *Codec) word(v *uint64) {
	if !c.reading {
		c.data = binary.LittleEndian.AppendUint64(c.data, *v)
	} else if c.Require(len(c.data) >= 8, "length") {
		*v, c.data = binary.LittleEndian.Uint64(c.data), c.data[8:]
	}
}

// Int handles integers or enumerations.
func Int[T ~int | ~int64](c *Codec, values ...*T) {
	for _, v := range values {
		word := uint64(*v)
		c.word(&word)
		if c.reading {
			*v = T(word)
		}
	}
}

// Bool handles booleans.
func (c *Codec) Bool(values ...*bool) {
	for _, v := range values {
		n := 0
		if *v {
			n = 1
		}
		Int(c, &n)
		if c.reading && c.Require(n == 0 || n == 1, "boolean") {
			*v = n == 1
		}
	}
}

// Float handles finite numbers.
func (c *Codec) Float(values ...*float64) {
	for _, v := range values {
		word := math.Float64bits(*v)
		c.word(&word)
		if c.reading && c.Require(math.Abs(math.Float64frombits(word)) <= math.MaxFloat64, "number") {
			*v = math.Float64frombits(word)
		}
	}
}

// Bytes handles a run of bytes. Those it reads are part of its input.
func (c *Codec) Bytes(v *[]byte) {
	n := len(*v)
	if Int(c, &n); !c.reading {
		c.data = append(c.data, *v...)
	} else if c.Require(n >= 0 && n <= len(c.data), "length") {
		*v, c.data = c.data[:n], c.data[n:]
	}
}

// String handles text.
func (c *Codec) String(v *string) {
	text := []byte(*v)
	if c.Bytes(&text); c.reading {
		*v = string(text)
	}
}

// List handles a slice whose elements take at least eight bytes. An empty one reads as nil.
func List[T any](c *Codec, v *[]T, element func(*T)) {
	n := len(*v)
	if Int(c, &n); c.reading {
		if *v = nil; n != 0 && c.Require(n > 0 && n <= len(c.data)/8, "length") {
			*v = make([]T, n)
		}
	}
	for k := range *v {
		element(&(*v)[k])
	}
}

// Floats handles lists of finite numbers.
func (c *Codec) Floats(lists ...*[]float64) {
	for _, list := range lists {
		List(c, list, func(v *float64) { c.Float(v) })
	}
}

// Ints handles a list of integers.
func (c *Codec) Ints(v *[]int) { List(c, v, func(n *int) { Int(c, n) }) }

// Strings handles a list of texts.
func (c *Codec) Strings(v *[]string) { List(c, v, c.String) }
