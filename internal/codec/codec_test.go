package codec

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"
)

type record struct {
	flag   bool
	ints   []int
	floats []float64
	texts  []string
}

func (r *record) fields(c *Codec) {
	c.Bool(&r.flag)
	c.Ints(&r.ints)
	c.Floats(&r.floats)
	c.Strings(&r.texts)
}

func TestFieldsReadWhatTheyWrote(t *testing.T) {
	want, got := record{true, []int{-1, math.MaxInt}, []float64{0.1, -5e-324}, []string{"", "größe"}}, record{}
	data := Encode(want.fields)
	if err := Decode(data, got.fields); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, %v", got, err)
	}
	bad := [][]byte{append(data, 0), Encode((&record{floats: []float64{math.NaN()}}).fields), slices.Concat(data[:8], bytes.Repeat([]byte{0x7f}, 16))}
	for length := range data {
		bad = append(bad, data[:length])
	}
	for _, data := range bad {
		if err := Decode(data, new(record).fields); !errors.Is(err, ErrDamaged) {
			t.Errorf("%x: %v", data, err)
		}
	}
}

func TestEveryChangedByteOfAFileIsFound(t *testing.T) {
	data, err := io.ReadAll(File{Version: 1, Model: []byte("model"), Schema: []byte("schema")}.Reader())
	if err != nil {
		t.Fatal(err)
	}
	if f, err := Read(bytes.NewReader(data)); err != nil || f.Version != 1 || string(f.Model) != "model" || string(f.Schema) != "schema" {
		t.Errorf("got %+v, %v", f, err)
	}
	for k := range data {
		changed, want := slices.Clone(data), ErrDamaged
		changed[k] ^= 0x40
		if k/8 == 1 {
			want = ErrVersion
		}
		if _, err := Read(bytes.NewReader(changed)); !errors.Is(err, want) {
			t.Errorf("byte %d: %v", k, err)
		}
	}
}
