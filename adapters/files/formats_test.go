package files

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/internal/fixture"
)

// convert reads a table and writes it with the types that it had.
func convert(t *testing.T, text string, options ReadOptions, format Format) string {
	t.Helper()
	reader, err := NewReader(strings.NewReader(text), options)
	fixture.Check(t, err)
	frame, err := reader.Next(1 << 20)
	fixture.Check(t, err)
	var out strings.Builder
	fixture.Check(t, Write(&out, frame, WriteOptions{Format: format, Like: reader}))
	return out.String()
}

func compressed(ending, text string) string {
	var packed bytes.Buffer
	w, _ := compressors[ending](&packed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return packed.String()
}

func zipped(members map[string]string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		w, _ := archive.Create(name)
		_, _ = io.WriteString(w, members[name])
	}
	_ = archive.Close()
	return packed.String()
}

const (
	cleanJSON = `{"x":1.5,"y":1200.25,"label":"caf\u00e9"}` + "\n" + `{"label":"b","x":-2,"y":4}` + "\n" + `{"x":125e-3,"y":6,"label":"b"}` + "\n"
	arffTop   = "% A comment\n\n@RELATION 'a b'\n@attribute x REAL\n@attribute\t'y' integer % another\n@attribute label{b, 'café'}\n@Data\n"
	// cleanBzip2 is clean, as bzip2 packs it.
	cleanBzip2 = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xce\x32\x46\xd5\x00\x00\x14\xd9\x94\x00\x10\x00\x07\x77\x00\x3b\x04\x00\x60\x00\x20\x08\x00\x20\x00\x22\x27\x94\x8d\x0f\x05\x3d\x4f\x48" +
		"\x53\x09\xa6\x80\xd3\x12\xde\x83\x28\x67\x37\x7e\x42\x49\x3d\x97\x99\xd2\x1c\x8e\x50\xc5\x14\xa1\xe9\xfb\x2a\x37\xbf\xc5\xdc\x91\x4e\x14\x24\x33\x8c\x91\xb5\x40"
)

func otherForms() map[string]string {
	array := "[" + strings.ReplaceAll(strings.TrimSpace(cleanJSON), "\n", ",") + "]"
	return map[string]string{
		"zstd":               compressed(".zst", clean),
		"xz":                 compressed(".xz", clean),
		"two zstd frames":    compressed(".zst", clean[:20]) + compressed(".zst", clean[20:]),
		"bzip2":              cleanBzip2,
		"zip":                zipped(map[string]string{"t.csv": clean, "__MACOSX/._t.csv": "\x00"}),
		"JSON Lines":         cleanJSON,
		"JSON from Windows":  "\ufeff" + strings.NewReplacer("\n", "\r\n\r\n").Replace(cleanJSON),
		"commented JSON":     "// {\"x\": 1}\n" + strings.ReplaceAll(cleanJSON, "}", ",} # [a]"),
		"JSON array":         array,
		"indented JSON":      strings.NewReplacer("{", "\n {\n  ", ",", " ,\n", ":", " : ").Replace(array),
		"JSON as jq prints":  strings.NewReplacer("{", "{\n  ", ",", ",\n").Replace(cleanJSON),
		"numbers as strings": strings.NewReplacer("1.5", `"1.5"`, "-2", `"-2"`, "125e-3", `"0.125"`).Replace(cleanJSON),
		"packed JSON":        compressed(".zst", array),
		"ARFF":               arffTop + "1.5, 1200.25, 'café'\n% more\n-2,4,b % here\n\n0.125\t6\t\"b\"\n",
		"ARFF with spaces":   arffTop + "1.5 1200.25 café\n-2 4 b\n0.125  6 b\n",
		"sparse ARFF":        strings.Repeat("% long\n", 200) + arffTop + "{0 1.5, 1 1200.25,2 café}\n{0 -2,1 4}\n{ 0 0.125, 1 6, 2 'b' }\n",
	}
}

func TestOtherFormatsReadAsTheCleanFile(t *testing.T) {
	want := read(t, clean, ReadOptions{})
	for name, text := range otherForms() {
		if got, err := Read(iotest.OneByteReader(strings.NewReader(text)), ReadOptions{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestCellsOfJSONAndARFF(t *testing.T) {
	for _, c := range []struct {
		text    string
		options ReadOptions
		want    string
	}{
		{`{"x":1}` + "\n" + `{"x":NaN,"y":"a"}`, ReadOptions{Missing: KeepNaN}, `{"x":1.0,"y":null}` + "\n" + `{"x":null,"y":"a"}`},
		{`[{"id":7,"zip":"10115","big":12345678901234567890,"ok":true,"n":{"a": [1, "}"]},"ids":[1,2],"t":"<\"é\">"}]`, ReadOptions{Text: []string{"id"}},
			`{"id":7,"zip":"10115","big":"12345678901234567890","ok":true,"n":{"a":[1,"}"]},"ids":[1,2],"t":"<\"é\">"}`},
		{`[{"e":[1,2.5]},{"e":null}]`, ReadOptions{Missing: Impute}, `{"e":[1.0,2.5]}` + "\n" + `{"e":[1.0,2.5]}`},
		{`[{"e":[1.5]},{"e":[1,2]}]`, ReadOptions{}, `{"e":[1.5]}` + "\n" + `{"e":[1,2]}`},
		{`{"e":[1,2]}`, ReadOptions{Numeric: []string{"e[0]", "e[1]"}}, `{"e":[1.0,2.0]}`},
		{`{"x":1.125,"y":-Infinity}`, ReadOptions{Decimal: ','}, `{"x":1.125,"y":-1.7976931348623157e308}`},
		{arffTop + "?,1.125,?\n{}\n", ReadOptions{Missing: KeepNaN, Decimal: ','}, `{"x":null,"y":1.125,"label":null}` + "\n" + `{"x":0.0,"y":0.0,"label":"b"}`},
		{"@relation r\n@attribute n {0,1}\n@attribute s string\n@attribute d date 'yyyy'\n@data\n1,'it\\'s, 5\\% \\n',2024", ReadOptions{}, `{"n":"1","s":"it's, 5% \n","d":"2024"}`},
		{"[m],{s}\n1,2\n", ReadOptions{}, `{"[m]":1.0,"{s}":2.0}`},
		{"a,b,c,2019,2020\np,q,r,1,2\np,s,t,3,4\n", ReadOptions{Numeric: []string{}}, `{"a":"p","b":"q","c":"r","2019":"1","2020":"2"}` + "\n" + `{"a":"p","b":"s","c":"t","2019":"3","2020":"4"}`},
	} {
		if got := convert(t, c.text, c.options, JSONLines); got != c.want+"\n" {
			t.Errorf("%s: got %s", c.text, got)
		}
	}
}

func TestFaultsOfOtherFormats(t *testing.T) {
	bomb := strings.Repeat(strings.Repeat(" ", 1<<12)+"\n", 10<<10)
	for _, c := range []struct {
		text   string
		limits Limits
		cause  error
		want   string
	}{
		{"[]", Limits{}, ErrNoRows, "it is empty"},
		{"[[1,2],[3,4]]", Limits{}, ErrFormat, "each row must be a JSON object"},
		{`{"x":{"0":1,"1":2},"y":{"0":3,"1":4}}`, Limits{}, ErrFormat, "orient='records'"},
		{`{"x":[1.5,2],"y":[3.5,4]}`, Limits{}, ErrFormat, "orient='records'"},
		{`{"count":1,"data":[{"x":1}]}`, Limits{}, ErrFormat, "orient='records'"},
		{`[{"x":1},{"x":2}`, Limits{}, ErrFormat, "never closed"},
		{cleanJSON + `{"x":1,"y"`, Limits{}, ErrFormat, "line 4: not a readable table: the row is not a whole"},
		{cleanJSON + `{"x":1,"x":2}`, Limits{}, ErrAmbiguous, `line 4, column "x"`},
		{cleanJSON + `{"x":oops}`, Limits{}, ErrFormat, "line 4"},
		{cleanJSON + `{"x":"1,234","y":1}`, Limits{}, ErrNotNumber, `line 4, column "x"`},
		{`{"x":` + strings.Repeat("[", 1000), Limits{}, ErrLimit, "100 levels"},
		{cleanJSON, Limits{LineBytes: 20}, ErrLimit, "20 bytes"},
		{cleanJSON, Limits{Columns: 2}, ErrLimit, "2 columns"},
		{arffTop, Limits{}, ErrNoRows, "but for its header"},
		{arffTop, Limits{Columns: 2}, ErrLimit, "2 columns"},
		{"@relation r\n@attribute x real\n", Limits{}, ErrFormat, "without a line @data"},
		{"@relation r\n@attribute x relational\n", Limits{}, ErrFormat, `line 2, column "x"`},
		{arffTop + "1,2,c", Limits{}, ErrFormat, `line 8, column "label"`},
		{arffTop + "1,2", Limits{}, ErrFormat, "2 cells for 3"},
		{arffTop + "1,2,b,b", Limits{}, ErrFormat, "more cells"},
		{arffTop + "1,2,b,{3}", Limits{}, ErrFormat, "a weight"},
		{arffTop + "{1 2, 0 1}", Limits{}, ErrFormat, "not an index"},
		{arffTop + "a,2,b\nb,2,b", Limits{}, ErrNotNumber, `line 8, column "x"`},
		{compressed(".zst", clean+bomb), Limits{}, ErrLimit, "expansion from zstd"},
		{zipped(map[string]string{"t.csv": clean + bomb}), Limits{Expansion: 100}, ErrLimit, "expansion from zip"},
		{compressed(".zst", clean)[:30], Limits{}, ErrFormat, "damaged zstd"},
		{compressed(".xz", clean)[:70], Limits{}, ErrFormat, "damaged xz"},
		{cleanBzip2[:40], Limits{}, ErrFormat, "damaged bzip2"},
		{zipped(map[string]string{"a": clean, "b": clean}), Limits{}, ErrFormat, "archive of 2 files"},
		{"ARROW1\x00\x00", Limits{}, ErrFormat, "Feather"},
	} {
		if _, err := Read(strings.NewReader(c.text), ReadOptions{Limits: c.limits}); !errors.Is(err, c.cause) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestJSONAndARFFRejectBadRows(t *testing.T) {
	for text, want := range map[string][]int{
		`{"x":1}` + "\n" + `{"x":"` + "\noops\n" + `{"x":}` + "\n" + `{"x":2}`: {2, 3, 4},
		arffTop + "1,2,b\n1,2\n1,2,'b\n2,2,b":                                  {9, 10},
	} {
		var lines []int
		frame := read(t, text, ReadOptions{Reject: func(fault *Error, _ string) { lines = append(lines, fault.Line) }})
		if !slices.Equal(lines, want) || !slices.Equal(frame.Col("x").Float(), []float64{1, 2}) {
			t.Errorf("%q: rejected %v, and kept %v", text, lines, frame)
		}
	}
}

func TestANameThatJSONGainsLate(t *testing.T) {
	text := strings.Repeat(`{"x":1}`+"\n", 2000) + `{"x":1,"y":"late"}`
	if got := read(t, text, ReadOptions{}); got.Elem(2000, 1).String() != "late" || !got.Elem(0, 1).IsNA() {
		t.Errorf("got %v", got)
	}
	reader, err := NewReader(strings.NewReader(text), ReadOptions{})
	for err == nil {
		_, err = reader.Next(10)
	}
	if !strings.Contains(err.Error(), `line 2001, column "y"`) {
		t.Errorf("got %v", err)
	}
}

func TestReadingInPartsStreams(t *testing.T) {
	for top, row := range map[string]string{"x,y\n": "1,2\n", "": `{"x":1}` + "\n", "[": `{"x":1},`, arffTop: "1,2,b\n"} {
		text := strings.NewReader(top + strings.Repeat(row, 1<<20))
		reader, err := NewReader(text, ReadOptions{})
		fixture.Check(t, err)
		if _, err := reader.Next(100); err != nil || text.Size()-int64(text.Len()) > 1<<18 {
			t.Errorf("%q: read %d bytes for 100 rows: %v", row, text.Size()-int64(text.Len()), err)
		}
	}
}

func TestFolders(t *testing.T) {
	readFolder := func(parts ...string) (dataframe.DataFrame, error) {
		root := t.TempDir()
		for part := range slices.Chunk(parts, 2) {
			fixture.Check(t, os.MkdirAll(filepath.Join(root, filepath.Dir(part[0])), 0o700))
			fixture.Check(t, os.WriteFile(filepath.Join(root, part[0]), []byte(part[1]), 0o600))
		}
		return ReadFile(root, ReadOptions{})
	}
	got, err := readFolder("label=caf%C3%A9/p.csv", "x,y\n1.5,1200.25\n", "label=d/0.csv", "", "label=d/1.csv", "y,x\n4,-2\n6,0.125\n", "_logs/a", "?")
	if want := read(t, strings.ReplaceAll(clean, ",b", ",d"), ReadOptions{}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := readFolder("a", `{"x":1,"n":"p"}`, "b", `{"x":2}`); err != nil || fmt.Sprint(got.Col("n")) != "[p NaN]" {
		t.Errorf("got %v, %v", got, err)
	}
	for want, parts := range map[string][]string{
		`b: column "y": not a readable table: the parts differ`:      {"a", "x\n1\n", "b", "x,y\n1,2\n"},
		`b: column "z": not a readable table: the parts differ`:      {"a", "x,z\n1,2\n", "b", "x\n1\n"},
		`line 3, column "x": missing value "?", in b`:                {"a", "x\n1\n2\n", "b", "x\n1\n?\n"},
		`line 2: not a readable table: 1 cells where the header has`: {"a", "x,y\n1,2\n", "b", "x,y\n1\n"},
		"Delta":                 {"a", "x\n1\n", "_delta_log/0.json", "{}"},
		"has not finished":      {"a", "x\n1\n", "_temporary/0", ""},
		"none of its files has": {"_SUCCESS", ""},
	} {
		if _, err := readFolder(parts...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Whatever can be read must come back the same from JSON, and not depend on the size of reads.
func FuzzJSONAndARFF(f *testing.F) {
	for name, text := range otherForms() {
		if strings.Contains(name, "JSON") || strings.Contains(name, "ARFF") {
			f.Add(text)
		}
	}
	f.Add(`[{"e":[1.5,null],"n":{"a":"\"]"},"ok":true},{"e":[NaN,2]}]`)
	f.Fuzz(func(t *testing.T, text string) {
		options := ReadOptions{Missing: KeepNaN, Limits: Limits{Bytes: 1 << 20}}
		frame, err := Read(strings.NewReader(text), options)
		slow, slowErr := Read(iotest.OneByteReader(strings.NewReader(text)), options)
		if (err == nil) != (slowErr == nil) || err == nil && !reflect.DeepEqual(frame.Records(), slow.Records()) {
			t.Fatalf("got %v, %v, and byte by byte %v, %v", frame, err, slow, slowErr)
		}
		if err != nil || slices.Contains(frame.Names(), "") {
			return
		}
		var written strings.Builder
		fixture.Check(t, Write(&written, frame, WriteOptions{Format: JSON}))
		options.Numeric = []string{}
		for k, name := range frame.Names() {
			if frame.Types()[k] == "float" {
				options.Numeric = append(options.Numeric, name)
			}
		}
		if again := read(t, written.String(), options); !reflect.DeepEqual(again.Records(), frame.Records()) {
			t.Errorf("%q became %q", frame.Records(), again.Records())
		}
	})
}
