package files

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-otari/otari/internal/cell"
)

// workbook holds what the cells of an .xlsx file refer to. excelize can stream a sheet's
// rows, but then hides each cell's type and any damage, so its parts are read here.
type workbook struct {
	archive  *zip.Reader
	limits   Limits
	strings  []string
	styles   []style
	from1904 bool
}

type sheetEntry struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
}

type relations struct {
	All []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

// targets returns the paths of the parts of one type, by their IDs.
func (r relations) targets(folder, kind string) map[string]string {
	paths := map[string]string{}
	for _, relation := range r.All {
		if absolute, ok := strings.CutPrefix(relation.Target, "/"); path.Base(relation.Type) != kind {
			continue
		} else if ok {
			paths[relation.ID] = absolute
		} else {
			paths[relation.ID] = path.Join(folder, relation.Target)
		}
	}
	return paths
}

func openWorkbook(archive *zip.Reader, options *ReadOptions) (*sheet, error) {
	var (
		b     = &workbook{archive: archive, limits: options.Limits}
		links relations
		index struct {
			Properties struct {
				From1904 bool `xml:"date1904,attr"`
			} `xml:"workbookPr"`
			Sheets []sheetEntry `xml:"sheets>sheet"`
		}
	)
	if err := b.decode("xl/workbook.xml", &index); err != nil {
		return nil, err
	}
	if err := b.decode("xl/_rels/workbook.xml.rels", &links); err != nil {
		return nil, err
	}
	b.from1904 = index.Properties.From1904
	paths := links.targets("xl", "worksheet")
	chosen, err := chooseSheet(slices.DeleteFunc(index.Sheets, func(s sheetEntry) bool { return paths[s.ID] == "" }), options)
	if err != nil {
		return nil, err
	}
	for _, name := range links.targets("xl", "sharedStrings") {
		if err := b.readStrings(name); err != nil {
			return nil, err
		}
	}
	for _, name := range links.targets("xl", "styles") {
		if err := b.readStyles(name); err != nil {
			return nil, err
		}
	}
	content, err := b.part(paths[chosen.ID])
	if err != nil {
		return nil, err
	}
	return openSheet(b, content, options)
}

func chooseSheet(sheets []sheetEntry, options *ReadOptions) (sheetEntry, error) {
	var names []string
	for _, s := range sheets {
		names = append(names, s.Name)
	}
	if options.Sheet == "" {
		k := slices.IndexFunc(sheets, func(s sheetEntry) bool { return s.State == "" || s.State == "visible" })
		if k < 0 {
			return sheetEntry{}, faultf(0, "Sheet", "%w: it has no visible sheet", ErrFormat)
		}
		if len(sheets) > 1 {
			options.Notify(fmt.Sprintf("of the sheets %s, %q is read; for another, set --sheet (Sheet in Go)", cell.List(names, 8), names[k]))
		}
		return sheets[k], nil
	}
	if k, ok := cell.NewNames(names...).Find(options.Sheet); ok {
		return sheets[k], nil
	}
	if number, err := strconv.Atoi(options.Sheet); err == nil && number >= 1 && number <= len(sheets) {
		return sheets[number-1], nil
	}
	return sheetEntry{}, faultf(0, "Sheet", "it has no sheet %q, but %s", options.Sheet, cell.List(names, 20))
}

// part returns the XML of one file in the archive.
func (b *workbook) part(name string) (*element, error) {
	k := slices.IndexFunc(b.archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, name) })
	if k < 0 {
		return nil, faultf(0, "", "%w: it is no workbook, or a damaged one: it lacks %s", ErrFormat, name)
	}
	content, err := unzip(b.archive.File[k], b.limits)
	e := &element{content: content, limits: b.limits}
	e.Decoder = xml.NewDecoder(e)
	return e, err
}

// element reads XML, and bounds the bytes that one of its elements may take.
type element struct {
	*xml.Decoder
	content io.Reader
	limits  Limits
	size    int
}

func (e *element) Read(p []byte) (int, error) {
	n, err := e.content.Read(p)
	if e.size += n; e.size-len(p) > e.limits.LineBytes {
		return 0, e.limits.tooLong(0)
	}
	return n, err
}

// next decodes the next element of the given name, or returns io.EOF.
func (e *element) next(name string, value any) error {
	for e.size = 0; ; {
		token, err := e.Token()
		if start, ok := token.(xml.StartElement); ok && (name == "" || start.Name.Local == name) {
			if err = e.DecodeElement(value, &start); err == nil {
				return nil
			}
		}
		if err == io.EOF {
			return err
		} else if err != nil {
			return damaged("workbook", err)
		}
	}
}

func (b *workbook) decode(name string, value any) error {
	content, err := b.part(name)
	if err == nil {
		err = content.next("", value)
	}
	if err != nil {
		return damaged("workbook", err)
	}
	return nil
}

// richText is a string, perhaps in runs of different fonts.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string { return unescapeCell(t.Plain + strings.Join(t.Runs, "")) }

// cellEscape is how a workbook holds a character that XML cannot.
var cellEscape = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

func unescapeCell(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return cellEscape.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

func (b *workbook) readStrings(name string) error {
	content, err := b.part(name)
	for err == nil {
		var text richText
		if err = content.next("si", &text); err == nil {
			b.strings = append(b.strings, text.String())
		}
		if content.InputOffset() > b.limits.Bytes {
			return faultf(0, "Limits.Bytes", "its text is %w of %d bytes", ErrLimit, b.limits.Bytes)
		}
	}
	if err == io.EOF {
		return nil
	}
	return err
}

// style is what a cell's format makes of its number.
type style struct {
	date, clock bool
	digits      int // that a format such as 00000 pads it to
}

// literals are the parts of a format that do not stand for the number. Durations, as in [h]:mm, stay numbers.
var (
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[-+]`)
	duration = regexp.MustCompile(`\[(h+|m+|s+)\]`)
)

func parseStyle(id int, code string) style {
	switch code = strings.ToLower(code); {
	case code == "": // It is built in.
		clock := id >= 18 && id <= 22 || id >= 32 && id <= 35 || id == 45 || id == 47
		return style{clock: clock, date: id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58}
	case duration.MatchString(code):
		return style{}
	case strings.Trim(code, "0") == "":
		return style{digits: len(code)}
	}
	code = literals.ReplaceAllString(code, "")
	clock := strings.ContainsAny(code, "hs")
	return style{clock: clock, date: strings.ContainsAny(code, "dy") || !clock && strings.Contains(code, "m")}
}

func (b *workbook) readStyles(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Formats []format `xml:"numFmts>numFmt"`
		Styles  []format `xml:"cellXfs>xf"`
	}
	err := b.decode(name, &sheet)
	custom := map[int]style{}
	for _, f := range sheet.Formats {
		custom[f.ID] = parseStyle(f.ID, f.Code)
	}
	for _, f := range sheet.Styles {
		s, ok := custom[f.ID]
		if !ok {
			s = parseStyle(f.ID, "")
		}
		b.styles = append(b.styles, s)
	}
	return err
}

// number returns a number as its style means it: a date or time in ISO form, or digits with leading zeros.
func (b *workbook) number(value float64, styleIndex int) (string, kind) {
	const lastDay, day = 2958465, 24 * 60 * 60 * 1000
	var s style
	if styleIndex >= 0 && styleIndex < len(b.styles) {
		s = b.styles[styleIndex]
	}
	if !s.date && !s.clock || !(value >= 0 && value < lastDay+1) {
		text := cell.Format(value)
		if k := numberKind(text); k != integerKind || value < 0 || len(text) >= s.digits {
			return text, k
		}
		return strings.Repeat("0", min(s.digits, 32)-len(text)) + text, textKind
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if value < 60 {
		epoch = epoch.AddDate(0, 0, 1) // Excel counts 29 February 1900.
	}
	milliseconds := int64(math.Round(value * day))
	switch moment := time.UnixMilli(epoch.UnixMilli() + milliseconds).UTC(); {
	case !s.date && value < 1:
		return moment.Format("15:04:05.999"), textKind
	case !s.clock && milliseconds%day == 0:
		return moment.Format(time.DateOnly), dateKind
	default:
		return moment.Format(timestampLayout), timestampKind
	}
}
