package xlsxfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/xuri/excelize/v2"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// xlsxSink writes a workbook of one sheet. Text goes into cells of type text, which
// spreadsheets never run. excelize makes all but the rows, whose floats it would cut to 15 digits.
type xlsxSink struct {
	archive *zip.Writer
	columns []tabular.Output
	header  bool

	sheet   io.Writer
	letters []string // of the columns
	styles  map[tabular.Kind]int
	rows    int
}

// NewSink returns one for a workbook of one sheet.
func NewSink(w io.Writer, columns []tabular.Output, header bool) tabular.Sink {
	return &xlsxSink{archive: zip.NewWriter(w), columns: columns, header: header}
}

const sheetPath = "xl/worksheets/sheet1.xml"

// copyEmptyBook writes all parts but the sheet.
func (s *xlsxSink) copyEmptyBook() error {
	book := excelize.NewFile()
	date, dateErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd")})
	timestamp, timestampErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm:ss")})
	s.styles = map[tabular.Kind]int{tabular.DateKind: date, tabular.TimestampKind: timestamp}
	content, err := book.WriteToBuffer()
	if err := errors.Join(dateErr, timestampErr, err, book.Close()); err != nil {
		return err
	}
	empty, err := zip.NewReader(bytes.NewReader(content.Bytes()), int64(content.Len()))
	for k := 0; err == nil && k < len(empty.File); k++ {
		if empty.File[k].Name != sheetPath {
			err = s.archive.Copy(empty.File[k])
		}
	}
	return err
}

func (s *xlsxSink) begin() (err error) {
	if len(s.columns) > excelize.MaxColumns {
		return fmt.Errorf("a sheet holds %d columns, not %d; choose another format", excelize.MaxColumns, len(s.columns))
	}
	if err := s.copyEmptyBook(); err != nil {
		return err
	}
	if s.sheet, err = s.archive.Create(sheetPath); err != nil {
		return err
	}
	for k := range s.columns {
		letter, _ := excelize.ColumnNumberToName(k + 1)
		s.letters = append(s.letters, letter)
	}
	// The columns are wide enough for a timestamp.
	top := fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?><worksheet xmlns="%s"><cols><col min="1" max="%d" width="19" customWidth="1"/></cols><sheetData>`,
		excelize.NameSpaceSpreadSheet.Value, len(s.columns))
	if s.header {
		top = s.appendRow(top, 1, func(text []byte, c tabular.Output) []byte { return appendTextCell(text, c.Title) })
	}
	_, err = s.sheet.Write(top)
	return err
}

func (s *xlsxSink) Write(frame dataframe.DataFrame) error {
	if s.sheet == nil && s.header {
		s.rows++
	}
	first := s.rows + 1
	if s.rows += frame.Nrow(); s.rows > excelize.TotalRows {
		return fmt.Errorf("a sheet holds only %d rows; choose another format", excelize.TotalRows)
	}
	for _, c := range s.columns {
		for i := 0; c.Of == series.String && i < frame.Nrow(); i++ {
			if text := frame.Elem(i, c.First).String(); len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
				return fmt.Errorf("row %d, column %q: a cell holds only %d characters; choose another format", first+i, c.Title, excelize.TotalCellChars)
			}
		}
	}
	if s.sheet == nil {
		if err := s.begin(); err != nil {
			return err
		}
	}
	return tabular.WriteRows(s.sheet, frame, func(text []byte, i int) []byte {
		return s.appendRow(text, first+i, func(text []byte, c tabular.Output) []byte {
			return s.appendCell(text, frame.Elem(i, c.First), c.Was.Kind)
		})
	})
}

// appendRow has appendCell complete each cell, from within its opening tag.
func (s *xlsxSink) appendRow(text []byte, number int, appendCell func([]byte, tabular.Output) []byte) []byte {
	text = fmt.Appendf(text, `<row r="%d">`, number)
	for k, c := range s.columns {
		text = appendCell(fmt.Appendf(text, `<c r="%s%d"`, s.letters[k], number), c)
	}
	return append(text, "</row>"...)
}

// appendCell writes as text what a spreadsheet would change.
func (s *xlsxSink) appendCell(text []byte, element series.Element, k tabular.Kind) []byte {
	number := func(attributes string, value float64) []byte {
		return append(cell.Append(append(append(text, attributes...), "><v>"...), value), "</v></c>"...)
	}
	switch {
	case element.IsNA():
		return append(text, "/>"...)
	case element.Type() == series.Float && !math.IsInf(element.Float(), 0):
		return number("", element.Float())
	case element.Type() == series.Int:
		k = tabular.IntegerKind
	case element.Type() == series.Bool:
		k = tabular.BooleanKind
	}
	value := cell.Text(element)
	switch k {
	case tabular.IntegerKind, tabular.RealKind:
		const digits = 15 // that a spreadsheet keeps
		x, ok := cell.Number(value)
		significant := strings.Trim(strings.Replace(value, ".", "", 1), "-0")
		if ok && math.Abs(x) < 1e15 && !cell.Identifier(value) && (len(significant) <= digits || cell.Format(x) == value) {
			return number("", x)
		}
	case tabular.BooleanKind:
		if x, err := strconv.ParseBool(value); err == nil {
			return number(` t="b"`, map[bool]float64{true: 1}[x])
		}
	case tabular.DateKind, tabular.TimestampKind:
		// Spreadsheets disagree on the days before March 1900.
		if moment, err := tabular.ParseMoment(value); err == nil && !moment.Before(time.Date(1900, 3, 1, 0, 0, 0, 0, time.UTC)) && moment.Nanosecond()%1e6 == 0 {
			const days1970 = 25569
			return number(fmt.Sprintf(` s="%d"`, s.styles[k]), days1970+float64(moment.UnixMilli())/float64(24*time.Hour/time.Millisecond))
		}
	}
	return appendTextCell(text, value)
}

var (
	// unfit matches what XML cannot hold, and escapeStart what could begin an escape of it.
	unfit       = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]`)
	escapeStart = regexp.MustCompile(`^_x[[:xdigit:]]{4}(_|` + unfit.String() + `)`)
	xmlEscape   = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
)

func appendTextCell(text []byte, value string) []byte {
	if value == "" {
		return append(text, "/>"...)
	}
	value = strings.ToValidUTF8(value, "\ufffd")
	for k := strings.LastIndex(value, "_x"); k >= 0; k = strings.LastIndex(value[:k], "_x") {
		if escapeStart.MatchString(value[k:]) {
			value = value[:k] + "_x005F" + value[k:]
		}
	}
	value = unfit.ReplaceAllStringFunc(value, func(found string) string { return fmt.Sprintf("_x%04X_", []rune(found)[0]) })
	return fmt.Appendf(text, ` t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, xmlEscape.Replace(value))
}

func (s *xlsxSink) Close() error {
	if _, err := io.WriteString(s.sheet, "</sheetData></worksheet>"); err != nil {
		return err
	}
	return s.archive.Close()
}
