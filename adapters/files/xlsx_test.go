package files

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/xuri/excelize/v2"

	"github.com/go-otari/otari/internal/fixture"
)

// workbookWith returns a workbook whose sheet has the given rows, as XML.
func workbookWith(properties, rows string) string {
	return zipped(map[string]string{
		"[Content_Types].xml": "",
		"xl/workbook.xml":     `<workbook xmlns:r="r">` + properties + `<sheets><sheet name="A" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<R><Relationship Id="1" Type="a/worksheet" Target="/xl/a.xml"/><Relationship Id="2" Type="a/styles" Target="s.xml"/>
			<Relationship Id="3" Type="a/sharedStrings" Target="t.xml"/></R>`,
		"xl/s.xml": `<s><numFmts><numFmt numFmtId="164" formatCode="[$-F400]h:mm"/><numFmt numFmtId="165" formatCode="[Red]0.0E+0 &quot;days&quot;"/><numFmt numFmtId="166" formatCode="00000"/></numFmts>
			<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="22"/></cellXfs></s>`,
		"xl/t.xml": `<sst><si><t>x</t></si><si><r><t>a_x000D_</t></r><r><t>b</t></r><rPh><t>sound</t></rPh></si></sst>`,
		"xl/a.xml": `<worksheet><sheetData><row><c t="s"><v>0</v></c></row>` + rows + `</sheetData></worksheet>`,
	})
}

var sheetCells = map[string]string{
	`<c><f>1/4</f><v>0.25</v></c>`:           "0.25",
	`<c t="str"><f>A1</f><v>text</v></c>`:    "text",
	`<c><v>0.10000000000000001</v></c>`:      "0.1",
	`<c><v>12345678901234567891</v></c>`:     "12345678901234567891",
	`<c t="b"><v>1</v></c>`:                  "TRUE",
	`<c t="e"><v>#DIV/0!</v></c>`:            "#DIV/0!",
	`<c t="s" s="1"><v>1</v></c>`:            "a\rb",
	`<c t="inlineStr"><is><t>é</t></is></c>`: "é",
	`<c s="1"><v>45292</v></c>`:              "2024-01-01",
	`<c s="1"><v>1</v></c>`:                  "1900-01-01",
	`<c s="5"><v>45292.604166666664</v></c>`: "2024-01-01T14:30:00",
	`<c s="2"><v>0.75</v></c>`:               "18:00:00",
	`<c s="3"><v>45292</v></c>`:              "45292",
	`<c s="4"><v>2134</v></c>`:               "02134",
}

func TestCellsOfASheet(t *testing.T) {
	value := func(properties, c string) string {
		return read(t, workbookWith(properties, "<row>"+c+"</row>"), ReadOptions{Numeric: []string{}}).Elem(0, 0).String()
	}
	for c, want := range sheetCells {
		if got := value("", c); got != want {
			t.Errorf("%s: got %q, want %q", c, got, want)
		}
	}
	if got := value(`<workbookPr date1904="1"/>`, `<c s="1"><v>43830</v></c>`); got != "2024-01-01" {
		t.Errorf("counting from 1904 gave %s", got)
	}
	for rows, want := range map[string]string{
		`<row r="7"><c r="A7"><f>1/4</f><v></v></c></row>`:      "cell A7 is a formula without a stored value",
		`<row><c t="s"><v>9</v></c></row>`:                      "cell A2 refers to text",
		`<row><c><v>1</v></c></row><row><c><v>2</v></row>`:      "damaged workbook",
		`<row><c><v>1</v></c><c r="B2"><v>2</v></c></row>`:      `cell B2 has "2", but no name`,
		`<row><c><v>` + strings.Repeat("1", 1<<16) + `</v></c>`: "over the limit",
		``: "but for its header",
	} {
		if _, err := Read(strings.NewReader(workbookWith("", rows)), ReadOptions{Limits: Limits{LineBytes: 1 << 12}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", rows, err, want)
		}
	}
}

func TestChoosingASheet(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Field data")
	fixture.Check(t, err)
	fixture.Check(t, book.SetSheetCol("Sheet1", "A1", &[]any{"other", 1}))
	for at, row := range map[string][]any{"B2": {"Survey"}, "B4": {"x ", "y", "label"}, "B5": {1.5, "1.200,25", "café"}, "B6": {"−2", "4", "b"}, "B8": {0.125, "6", "b"}} {
		fixture.Check(t, book.SetSheetRow("Field data", at, &row))
	}
	file, err := book.WriteToBuffer()
	fixture.Check(t, errors.Join(err, book.Close()))
	for _, sheet := range []string{"field Data", "2"} {
		if got := read(t, file.String(), ReadOptions{Sheet: sheet}); !reflect.DeepEqual(got, read(t, clean, ReadOptions{})) {
			t.Errorf("%s: got %v", sheet, got)
		}
	}
	var notes string
	if got := read(t, file.String(), ReadOptions{Notify: func(note Note) { notes += note.Text }}); got.Names()[0] != "other" || !strings.Contains(notes, `"Field data"`) {
		t.Errorf("got %v, with the notes %q", got, notes)
	}
	if _, err := Read(file, ReadOptions{Sheet: "3"}); err == nil || !strings.Contains(err.Error(), `no sheet "3", but "Sheet1", "Field data"`) {
		t.Errorf("got %v", err)
	}
}

func TestWrittenWorkbooksKeepTextAndDates(t *testing.T) {
	texts := []string{"=1+1", "007", " a\r\nb ", "_x0041_x0042_", "<&>\a"}
	var file bytes.Buffer
	frame := dataframe.New(series.New(texts, series.String, "=t"), series.New([]float64{0.1 + 0.2, 1e-300, -1e300, 1, 2}, series.Float, "x"))
	fixture.Check(t, Write(&file, frame, WriteOptions{Format: XLSX}))
	if got := read(t, file.String(), ReadOptions{}); !reflect.DeepEqual(got, frame) {
		t.Errorf("got %v", got)
	}
	book, err := excelize.OpenReader(&file)
	fixture.Check(t, err)
	if kind, _ := book.GetCellType("Sheet1", "A2"); kind != excelize.CellTypeInlineString {
		t.Errorf("=1+1 has the type %v", kind)
	}
	fixture.Check(t, book.Close())

	book = excelize.NewFile()
	fixture.Check(t, book.SetSheetRow("Sheet1", "A1", &[]any{"at", "ok", "id"}))
	fixture.Check(t, book.SetSheetRow("Sheet1", "A2", &[]any{time.Date(2024, 2, 29, 14, 30, 5, 0, time.UTC), true, 7}))
	original, err := book.WriteToBuffer()
	fixture.Check(t, errors.Join(err, book.Close()))
	options := ReadOptions{Text: []string{"id"}}
	book, err = excelize.OpenReader(strings.NewReader(convert(t, convert(t, original.String(), options, Parquet), options, XLSX)))
	fixture.Check(t, err)
	rows, err := book.GetRows("Sheet1")
	if kind, _ := book.GetCellType("Sheet1", "C2"); !slices.Equal(rows[1], []string{"2024-02-29 14:30:05", "TRUE", "7"}) || kind != excelize.CellTypeUnset {
		t.Errorf("got %q, and an ID of the type %v", rows, kind)
	}
	fixture.Check(t, errors.Join(err, book.Close()))

	long := dataframe.New(series.New([]string{strings.Repeat("a", 40000)}, series.String, "t"))
	if err := Write(io.Discard, long, WriteOptions{Format: XLSX}); err == nil || !strings.Contains(err.Error(), `row 2, column "t"`) {
		t.Errorf("got %v", err)
	}
}

// A sheet gives rows or an error that says why.
func FuzzSheet(f *testing.F) {
	for c := range sheetCells {
		f.Add(`<row r="3">` + c + `</row>`)
	}
	f.Fuzz(func(t *testing.T, rows string) {
		frame, err := Read(strings.NewReader(workbookWith("", rows)), ReadOptions{})
		if err == nil && frame.Nrow() == 0 || err != nil && !errors.As(err, new(*Error)) {
			t.Errorf("got %v, %v", frame, err)
		}
	})
}
