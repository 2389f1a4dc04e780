package files

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/go-otari/otari/internal/fixture"
)

const clean = "x,y,label\n1.5,1200.25,café\n-2,4,b\n0.125,6,b\n"

func forms() map[string]string {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	encode := func(e encoding.Encoding) string { text, _ := e.NewEncoder().String(clean); return text }
	var packed bytes.Buffer
	deflated := gzip.NewWriter(&packed)
	_, _ = io.WriteString(deflated, clean)
	_ = deflated.Close()
	return map[string]string{
		"gzip":                  packed.String(),
		"BOM":                   "\ufeff" + clean,
		"UTF-16LE":              encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":              encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"CRLF":                  replace("\n", "\r\n"),
		"CR":                    replace("\n", "\r"),
		"no last newline":       strings.TrimSpace(clean),
		"semicolons":            replace(",", ";"),
		"tabs":                  replace(",", "\t"),
		"decimal commas":        replace(",", ";", ".", ","),
		"quoted decimal commas": replace("1.5", `"1,5"`, "1200.25", `"1.200,25"`, "0.125", `"0,125"`),
		"thousands":             replace("1200.25", `"1,200.25"`),
		"sep line":              "sep=:\n" + replace(",", ":"),
		"title":                 "Survey\n\n" + clean,
		"padded title":          "Survey,,\n,,\n" + clean,
		"blank rows":            replace("\n", "\n\n ,,\n"),
		"trailing columns":      replace("\n", ",,\n"),
		"spaces":                replace(",", " , ", "\n", " \n"),
		"all quoted":            strings.TrimSuffix(`"`+replace(",", `", "`, "\n", "\"\n\""), `"`),
	}
}

func TestFormsReadAsTheCleanFile(t *testing.T) {
	want := read(t, clean, ReadOptions{})
	if !slices.Equal(want.Col("y").Float(), []float64{1200.25, 4, 6}) {
		t.Fatalf("got %v", want)
	}
	for name, text := range forms() {
		if got, err := Read(strings.NewReader(text), ReadOptions{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestIndexIsText(t *testing.T) {
	for _, text := range []string{",x,y\n0,1.5,2\n1,2,3\n", "Unnamed: 0,x,y\n0,1.5,2\n1,2,3\n", "x,y\n1,1.5,2\n2,2,3\n", "\"\",\"x\",\"y\"\n\"1\",1.5,2\n\"2\",2,3\n"} {
		if got := read(t, text, ReadOptions{}); !slices.Equal(got.Types(), []series.Type{series.String, series.Float, series.Float}) || got.Col("x").Float()[0] != 1.5 {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestOptionsOverrideGuesses(t *testing.T) {
	for _, c := range []struct {
		text    string
		options ReadOptions
		want    string
	}{
		{"x;y\n1,234;5\n", ReadOptions{Decimal: ','}, "x,y\n1.234,5\n"},
		{"x;y\n1,234;5\n", ReadOptions{Decimal: '.'}, "x,y\n1234,5\n"},
		{"x y\n1 2\n", ReadOptions{Delimiter: ' '}, "x,y\n1,2\n"},
		{"x,y\n1,\xc4\n", ReadOptions{Encoding: "windows-1251"}, "x,y\n1,Д\n"},
		{"x,y\n1,caf\xe9\n", ReadOptions{Encoding: "windows-1252"}, "x,y\n1,café\n"},
		{"\ufeffx,y\n1,café\n", ReadOptions{Encoding: "windows-1252"}, "x,y\n1,café\n"},
		{"x\x00,\x00y\x00\n\x001\x00,\x002\x00\n\x00", ReadOptions{Encoding: "utf-16le"}, "x,y\n1,2\n"},
		{"a,b\nx,y\n1,2\n", ReadOptions{SkipLines: 1}, "x,y\n1,2\n"},
		{"3,1\n1,2\n", ReadOptions{Header: NoHeader}, "column1,column2\n3,1\n1,2\n"},
		{"3,1\n1,2\n", ReadOptions{Header: HasHeader}, "3,1\n1,2\n"},
		{"X 1,y\n1.50,2.50\n", ReadOptions{Numeric: []string{"x1"}}, "X 1,y\n1.5,2.50\n"},
		{"x,y\n1,a\nNA,b\n5,c\n", ReadOptions{Missing: Drop}, "x,y\n1,a\n5,c\n"},
		{"x,y\n1,a\n,b\n5,c\n", ReadOptions{Missing: Impute}, "x,y\n1,a\n3,b\n5,c\n"},
		{"x,y\n1,a\n,b\n", ReadOptions{Missing: Impute, Fill: map[string]float64{"x": 9}}, "x,y\n1,a\n9,b\n"},
		{"x,y\n1,a\n,b\n", ReadOptions{Missing: KeepNaN}, "x,y\n1,a\nNaN,b\n"},
	} {
		var out strings.Builder
		if fixture.Check(t, Write(&out, read(t, c.text, c.options), WriteOptions{})); out.String() != c.want {
			t.Errorf("%q: got %q, want %q", c.text, out.String(), c.want)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	type fault Error
	for _, c := range []struct {
		text   string
		limits Limits
		want   fault
	}{
		{"", Limits{}, fault{0, "", ErrFormat, ""}},
		{"x,y\n", Limits{}, fault{0, "", ErrFormat, ""}},
		{"PK\x03\x04", Limits{}, fault{0, "", ErrFormat, ""}},
		{"PAR1\x15\x00", Limits{}, fault{0, "", ErrFormat, ""}},
		{"\x1f\x8b\x08\x00", Limits{}, fault{0, "", ErrFormat, ""}},
		{forms()["gzip"][:40], Limits{}, fault{-1, "", io.ErrUnexpectedEOF, ""}},
		{"x,y\n1,2\n3,4\n5\n", Limits{}, fault{4, "", ErrFormat, "Delimiter"}},
		{"x,y\n1,\"2\n", Limits{}, fault{2, "", ErrFormat, ""}},
		{"x,x\n1,2\n", Limits{}, fault{0, "", ErrAmbiguous, ""}},
		{"1.5,0.5,a\n1,2,b\n", Limits{}, fault{1, "", ErrAmbiguous, "Header"}},
		{"x,y\n1,caf\xe9\n2,café\n", Limits{}, fault{2, "", ErrFormat, "Encoding"}},
		{"x,y\n1,2\n3,\xcc\xee\n", Limits{}, fault{3, "", ErrFormat, "Encoding"}},
		{"x\x00,\x00y\x00\n\x001\x00,\x002\x00\n\x00", Limits{}, fault{1, "", ErrFormat, "Encoding"}},
		{"{\"x\": 1}\n{\"x\": \"caf\xe9\"}\n", Limits{}, fault{2, "", ErrFormat, "Encoding"}},
		{"x;y\n1;5\n\n1,234;5\n", Limits{}, fault{4, "x", ErrAmbiguous, "Decimal"}},
		{"x;y\n1,5;2.5\n", Limits{}, fault{2, "x", ErrAmbiguous, "Decimal"}},
		{"x,y\n1,2\n3,oops\n", Limits{}, fault{3, "y", ErrNotNumber, "Text"}},
		{"x,y\n1,2\n,4\n", Limits{}, fault{3, "x", ErrMissing, "Missing"}},
		{"a,b,c,d\n1,2,3,4\n", Limits{Columns: 2}, fault{1, "", ErrLimit, "Limits.Columns"}},
		{"x,y\n1,2\n1,23456789012\n", Limits{LineBytes: 10}, fault{3, "", ErrLimit, "Limits.LineBytes"}},
		{"x,y\n1,2\n3,4\n", Limits{Bytes: 5}, fault{3, "", ErrLimit, "Limits.Bytes"}},
		{"x,y\n1,2\n3,4\n", Limits{Cells: 3}, fault{3, "", ErrLimit, "Limits.Cells"}},
	} {
		var got *Error
		frame, err := Read(strings.NewReader(c.text), ReadOptions{Limits: c.limits})
		if !errors.As(err, &got) || frame.Err == nil || !errors.Is(err, c.want.Err) || c.want.Line >= 0 && got.Line != c.want.Line || got.Column != c.want.Column || got.Option != c.want.Option {
			t.Errorf("%q: got %v, want %v", c.text, err, c.want)
		}
	}
}

func TestReadingInParts(t *testing.T) {
	var notes []string
	reader, err := NewReader(strings.NewReader("x;y\n1,5;a\n;b\n;c\n\n1,250;d\n"), ReadOptions{Missing: Drop, Notify: func(note Note) { notes = append(notes, note.Text) }})
	fixture.Check(t, err)
	var got []string
	for frame, err := reader.Next(1); !errors.Is(err, io.EOF); frame, err = reader.Next(1) {
		fixture.Check(t, err)
		got = append(got, fmt.Sprint(reader.Line(0), frame.Col("x").Float()))
	}
	if !slices.Equal(got, []string{"2 [1.5]", "6 [1.25]"}) || len(notes) != 2 || !strings.HasSuffix(notes[1], ": 2") {
		t.Errorf("got %q, with notes %q", got, notes)
	}
}

func TestParquetRoundTrip(t *testing.T) {
	want := dataframe.New(
		series.New([]float64{1e-9, -math.MaxFloat64, 0.1 + 0.2}, series.Float, "z"),
		series.New([]int{math.MaxInt, -1, 0}, series.Int, "m"),
		series.New([]string{"007", "", " é\n"}, series.String, "a"),
		series.New([]bool{true, false, true}, series.Bool, "b"),
	)
	for _, name := range []string{"t.parquet", "t.parquet.gz"} {
		path := filepath.Join(t.TempDir(), name)
		fixture.Check(t, WriteFile(path, want, WriteOptions{}))
		if got, err := ReadFile(path, ReadOptions{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestParquetLogicalTypes(t *testing.T) {
	type row struct {
		Day   int32     `parquet:"day,date"`
		At    time.Time `parquet:"at,timestamp(microsecond)"`
		Price int64     `parquet:"price,decimal(2:10)"`
		ID    uint64    `parquet:"id"`
		Note  *string   `parquet:"note"`
	}
	var file, out bytes.Buffer
	fixture.Check(t, parquet.Write(&file, []row{{1, time.UnixMicro(1500001).UTC(), -1234, math.MaxUint64, nil}}))
	fixture.Check(t, Write(&out, read(t, file.String(), ReadOptions{}), WriteOptions{NoHeader: true}))
	if want := "1970-01-02,1970-01-01T00:00:01.500001Z,-12.34,18446744073709551615,NaN\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}

// Whatever can be read must be written so that it reads back the same.
func FuzzRead(f *testing.F) {
	for _, text := range forms() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		frame, err := Read(strings.NewReader(text), ReadOptions{Limits: Limits{Bytes: 1 << 20}})
		if err != nil || strings.Contains(text, "\ufeff") || strings.HasPrefix(text, "PAR1") {
			return
		}
		var first, second strings.Builder
		fixture.Check(t, Write(&first, frame, WriteOptions{NoHeader: true}))
		header := strings.Join(slices.Repeat([]string{"c"}, frame.Ncol()), ",")
		for k := range frame.Ncol() {
			header = strings.Replace(header, "c", fmt.Sprint("n", k), 1)
		}
		again, err := Read(strings.NewReader(header+"\n"+first.String()), ReadOptions{Header: HasHeader, Delimiter: ',', Numeric: []string{}})
		if err != nil {
			t.Fatalf("%q: %v", first.String(), err)
		}
		if fixture.Check(t, Write(&second, again, WriteOptions{NoHeader: true})); second.String() != first.String() {
			t.Errorf("%q became %q", first.String(), second.String())
		}
	})
}

func BenchmarkReadAndWrite(b *testing.B) {
	for _, format := range []Format{CSV, JSON, Parquet, XLSX} {
		for _, size := range [][2]int{{1000, 64}, {10000, 64}, {10, 1000}, {10, 10000}} {
			var text bytes.Buffer
			options := WriteOptions{Format: format}
			fixture.Check(b, Write(&text, dataframe.LoadMatrix(fixture.Points(fixture.Gaussian, 1, size[0], size[1])), options))
			b.Run(fmt.Sprintf("%v/%dx%d", format, size[0], size[1]), func(b *testing.B) {
				for b.Loop() {
					frame, err := Read(bytes.NewReader(text.Bytes()), ReadOptions{})
					fixture.Check(b, errors.Join(err, Write(io.Discard, frame, options)))
				}
			})
		}
	}
}

func TestRejectTakesBadRowsAndKeepsTheRest(t *testing.T) {
	const text = "x,note\n1,a\noops,\"two\nlines\"\n2\n3,\"stray\n4,b\n,c\n5,\"fine\"\n6,d,e\n7,\"open\n8,f\n"
	want := map[int]string{3: "oops,\"two\nlines\"", 5: "2", 6: `3,"stray`, 8: ",c", 10: "6,d,e", 11: `7,"open`}
	for _, missing := range []Missing{Refuse, Drop} {
		for _, batch := range []int{1, 3, 100} {
			got, kept := map[int]string{}, []float64{}
			reader, err := NewReader(strings.NewReader(text), ReadOptions{
				Numeric: []string{"x"}, Missing: missing, Reject: func(fault *Error, text string) { got[fault.Line] += text },
			})
			fixture.Check(t, err)
			for frame, err := reader.Next(batch); err != io.EOF; frame, err = reader.Next(batch) {
				fixture.Check(t, err)
				kept = append(kept, frame.Col("x").Float()...)
			}
			if !reflect.DeepEqual(got, want) || !slices.Equal(kept, []float64{1, 4, 5, 8}) {
				t.Errorf("%v, %d at a time: kept %v, rejected %v", missing, batch, kept, got)
			}
		}
	}
}
