package xlsxfile

import (
	"archive/zip"
	"encoding/xml"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// workbook holds what the cells of an .xlsx file refer to.
type workbook struct {
	archive  *zip.Reader
	limits   tabular.Limits
	strings  []string
	styles   []style
	from1904 bool
	// stale is true if its writer asks for all formulas to be calculated anew.
	stale bool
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
		if absolute, ok := strings.CutPrefix(slashed(relation.Target), "/"); path.Base(relation.Type) != kind {
			continue
		} else if ok {
			paths[relation.ID] = absolute
		} else {
			paths[relation.ID] = path.Join(folder, slashed(relation.Target))
		}
	}
	return paths
}

// Open reads the header of the chosen sheet.
func Open(archive *zip.Reader, options *tabular.Options) (tabular.Source, error) {
	var (
		b     = &workbook{archive: archive, limits: options.Limits}
		links relations
		index struct {
			Properties struct {
				From1904 bool `xml:"date1904,attr"`
			} `xml:"workbookPr"`
			Calculation struct {
				Stale bool `xml:"fullCalcOnLoad,attr"`
			} `xml:"calcPr"`
			Sheets []sheetEntry `xml:"sheets>sheet"`
		}
	)
	main := b.mainPart()
	folder := path.Dir(main)
	if err := b.decode(main, &index); err != nil {
		return nil, err
	}
	if err := b.decode(path.Join(folder, "_rels", path.Base(main)+".rels"), &links); err != nil {
		return nil, err
	}
	b.from1904, b.stale = index.Properties.From1904, index.Calculation.Stale
	paths := links.targets(folder, "worksheet")
	chosen, err := chooseSheet(slices.DeleteFunc(index.Sheets, func(s sheetEntry) bool { return paths[s.ID] == "" }), options)
	if err != nil {
		return nil, err
	}
	for _, name := range links.targets(folder, "sharedStrings") {
		if err := b.readStrings(name); err != nil {
			return nil, err
		}
	}
	for _, name := range links.targets(folder, "styles") {
		if err := b.readStyles(name); err != nil {
			return nil, err
		}
	}
	return openSheet(b, paths[chosen.ID], options)
}

// mainPart returns the path of the part that lists the sheets. Nearly always it is Excel's.
func (b *workbook) mainPart() string {
	var links relations
	if b.decode("_rels/.rels", &links) == nil {
		for _, name := range links.targets("", "officeDocument") {
			return name
		}
	}
	return "xl/workbook.xml"
}

// slashed mends a path that was written as on Windows.
func slashed(name string) string { return strings.ReplaceAll(name, `\`, "/") }

func chooseSheet(sheets []sheetEntry, options *tabular.Options) (sheetEntry, error) {
	var names []string
	for _, s := range sheets {
		names = append(names, s.Name)
	}
	if options.Sheet == "" {
		k := slices.IndexFunc(sheets, func(s sheetEntry) bool { return s.State == "" || s.State == "visible" })
		if k < 0 {
			return sheetEntry{}, tabular.Faultf(0, "Sheet", "%w: it has no visible sheet", tabular.ErrFormat)
		}
		if len(sheets) > 1 {
			options.Notef("Sheet", "of the sheets %s, %q is read", cell.List(names, 8), names[k])
		}
		return sheets[k], nil
	}
	if k, ok := cell.NewNames(names...).Find(options.Sheet); ok {
		return sheets[k], nil
	}
	if number, err := strconv.Atoi(options.Sheet); err == nil && number >= 1 && number <= len(sheets) {
		return sheets[number-1], nil
	}
	return sheetEntry{}, tabular.Faultf(0, "Sheet", "it has no sheet %q, but %s", options.Sheet, cell.List(names, 20))
}

// part returns the XML of one file in the archive.
func (b *workbook) part(name string) (*element, error) {
	k := slices.IndexFunc(b.archive.File, func(f *zip.File) bool { return strings.EqualFold(strings.TrimPrefix(slashed(f.Name), "/"), name) })
	if k < 0 {
		return nil, tabular.Malformedf(0, "it is no workbook, or a damaged one: it lacks %s", name)
	}
	content, err := tabular.Unzip(b.archive.File[k], b.limits)
	e := &element{content: content, limits: b.limits}
	e.Decoder = xml.NewDecoder(e)
	return e, err
}

// element reads XML, and bounds the bytes that one of its elements may take.
type element struct {
	*xml.Decoder
	content io.Reader
	limits  tabular.Limits
	size    int
}

func (e *element) Read(p []byte) (int, error) {
	n, err := e.content.Read(p)
	if e.size += n; e.size-len(p) > e.limits.LineBytes {
		return 0, e.limits.TooLong(0)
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
			return tabular.Damaged("workbook", err)
		}
	}
}

func (b *workbook) decode(name string, value any) error {
	content, err := b.part(name)
	if err == nil {
		err = content.next("", value)
	}
	if err != nil {
		return tabular.Damaged("workbook", err)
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
var cellEscape = regexp.MustCompile(`(_x[[:xdigit:]]{4}_)+`)

func unescapeCell(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return cellEscape.ReplaceAllStringFunc(text, func(escapes string) string {
		var units []uint16
		for ; escapes != ""; escapes = escapes[7:] {
			unit, _ := strconv.ParseUint(escapes[2:6], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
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
			return tabular.Faultf(0, "Limits.Bytes", "its text is %w of %d bytes", tabular.ErrLimit, b.limits.Bytes)
		}
	}
	if err == io.EOF {
		return nil
	}
	return err
}
