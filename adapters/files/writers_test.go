package files

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/fixture"
)

func TestRowsAsOtherProgramsWriteThem(t *testing.T) {
	for text, want := range map[string]string{
		"id,x\n1_2,1\n1_000,2\n":                                                                                               `{"id":"1_2","x":1.0}{"id":"1_000","x":2.0}`,
		"\"x\",\"y\"\n\"7\",1,2\n\"7.1\",3,4\n":                                                                                `{"Unnamed: 0":"7","x":1.0,"y":2.0}{"Unnamed: 0":"7.1","x":3.0,"y":4.0}`,
		"x,s\n1,\"say \\\"a\\\"\"\n2,\"C:\\\"\n3,\"\\\"\"\n":                                                                   `{"x":1.0,"s":"say \"a\""}{"x":2.0,"s":"C:\\"}{"x":3.0,"s":"\""}`,
		"@attribute m numeric\n@attribute c {a b}\n@data\n01,b\n{}":                                                            `{"m":1.0,"c":"b"}{"m":0.0,"c":"a"}`,
		`{"x":1,"s":"NaN","m":{"a":[NaN,"NaN",-Infinity]}}` + "\n{\"x\":2}":                                                    `{"x":1.0,"s":"NaN","m":{"a":[null,"NaN",-1.7976931348623157e308]}}{"x":2.0,"s":null,"m":null}`,
		workbookWith("", `<row><c t="inlineStr"><is><t>4843,7</t></is></c></row><row><c><v>3.5</v></c></row>`):                 `{"x":4843.7}{"x":3.5}`,
		workbookWith("", `<row><c t="inlineStr"><is><t>_xD83D__xDE00_</t></is></c></row>`):                                     `{"x":"😀"}`,
		workbookWith(`<calcPr fullCalcOnLoad="1"/>`, `<row><c><f>0</f><v>0</v></c></row><row><c><f>1+1</f><v>2</v></c></row>`): `{"x":0.0}{"x":2.0}`,
	} {
		if got := strings.ReplaceAll(convert(t, text, ReadOptions{}, JSONLines), "\n", ""); got != want {
			t.Errorf("%.60q: got %s, want %s", text, got, want)
		}
	}
}

func TestWorkbooksEscapeOnlyWhatCouldBeMisread(t *testing.T) {
	texts := []string{"zoom_x1000", "_x0041_x0042_", "_x0041\x01", "_x005F_"}
	var file bytes.Buffer
	fixture.Check(t, Write(&file, dataframe.New(series.New(texts, series.String, "s")), WriteOptions{Format: XLSX}))
	if got := read(t, file.String(), ReadOptions{}).Col("s").Records(); !slices.Equal(got, texts) {
		t.Errorf("got %q", got)
	}
}

func TestSparseJSONIsRefusedBeforeItsCellsAreMade(t *testing.T) {
	var text strings.Builder
	for k := range 20_000 {
		fmt.Fprintf(&text, "{\"k%d\":1}\n", k)
	}
	var fault *Error
	if _, err := Read(strings.NewReader(text.String()), ReadOptions{}); !errors.As(err, &fault) || fault.Option != "Limits.Cells" || fault.Line != 0 {
		t.Errorf("got %v", err)
	}
}

func TestPartsAreWidened(t *testing.T) {
	of := parquet.ValueOf
	for want, parts := range map[string][]string{
		"INT(64,true) 7 NaN 5000000000 NaN": {oneColumn(t, parquet.Int(8), of(int32(7))), oneColumn(t, parquet.Int(64), of(int64(5e9)))},
		"DOUBLE 7 NaN 0.1 NaN":              {oneColumn(t, parquet.Int(32), of(int32(7))), oneColumn(t, parquet.Leaf(parquet.DoubleType), of(0.1))},
		"STRING 0.7 NaN 0.001 NaN":          {oneColumn(t, parquet.Decimal(1, 9, parquet.Int32Type), of(int32(7))), oneColumn(t, parquet.Decimal(3, 9, parquet.Int32Type), of(int32(1)))},
	} {
		dir := t.TempDir()
		for k, part := range parts {
			fixture.Check(t, os.WriteFile(filepath.Join(dir, fmt.Sprint("part-", k)), []byte(part), 0o600))
		}
		reader, err := Open(dir, ReadOptions{Text: []string{"x"}})
		fixture.Check(t, err)
		frame, err := reader.Next(10)
		var file bytes.Buffer
		fixture.Check(t, errors.Join(err, Write(&file, frame, WriteOptions{Format: Parquet, Like: reader}), reader.Close()))
		written, err := parquet.OpenFile(bytes.NewReader(file.Bytes()), int64(file.Len()))
		fixture.Check(t, err)
		got := fmt.Sprint(written.Schema().Fields()[0].Type(), " ", strings.Join(strings.Fields(convert(t, file.String(), ReadOptions{Text: []string{"x"}}, CSV))[1:], " "))
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAFolderWithinADeltaTableIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Check(t, errors.Join(os.MkdirAll("t/_delta_log", 0o700), os.MkdirAll("t/year=1", 0o700), os.WriteFile("t/year=1/a.csv", []byte("x\n1\n"), 0o600)))
	if _, err := ReadFile("t/year=1", ReadOptions{}); !errors.Is(err, ErrFormat) || !strings.Contains(err.Error(), "Delta") {
		t.Errorf("got %v", err)
	}
}
