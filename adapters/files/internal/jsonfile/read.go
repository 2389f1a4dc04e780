package jsonfile

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// jsonSource reads objects as rows. The columns are the names that the first ones have.
type jsonSource struct {
	objects
	ahead     []scanned
	aheadSize int64
	members   []*member
	byName    map[string]*member
	cells     []string
	rows      int // read so far
}

type scanned struct {
	tabular.Record
	err error
}

// member describes the values that objects have under one name.
type member struct {
	name string
	kind tabular.Kind
	// length is that of its lists of numbers, 0 if there are none so far, or −1 if they differ.
	length int
	// measured is true if it has a number, or a list or string that holds one with a fraction.
	measured bool
	column   int // its first
	lastRow  int // that had it
}

var jsonStart = regexp.MustCompile(`^[\s\x1e]*((#|//|\x60{3}).*\n\s*)*((\[\s*)?\{\s*["}]|\[\s*\[|\[\s*\]\s*$)`)

// Detect reports whether a text begins as JSON does.
func Detect(start string) bool { return jsonStart.MatchString(start) }

// Open returns the source of a text in UTF-8.
func Open(text *bufio.Reader, options *tabular.Options) tabular.Source {
	return &jsonSource{objects: objects{text: text, options: options, line: 1}}
}

func (s *jsonSource) Fields(rows int) (fields []tabular.Field, err error) {
	const enough, enoughBytes = 1000, 4 << 20
	for n := len(s.ahead); (n < rows || n < enough && s.aheadSize < enoughBytes) && s.aheadSize <= s.options.Limits.Bytes; n++ {
		if n > 0 && s.ahead[n-1].err != nil && !s.ahead[n-1].Malformed {
			break
		}
		r, err := s.next()
		s.ahead, s.aheadSize = append(s.ahead, scanned{r, err}), s.aheadSize+int64(r.Size)
	}
	s.members, s.byName = nil, map[string]*member{}
	for _, r := range s.ahead {
		if r.err == nil {
			s.survey(r.First)
		} else if r.err != io.EOF && (!r.Malformed || s.options.Reject == nil) {
			return nil, r.err
		}
		if len(s.members) > s.options.Limits.Columns {
			return nil, s.options.Limits.TooWide(r.Line)
		}
	}
	if len(s.members) == 0 && s.ahead[0].err == nil {
		if _, err := s.Row(); err != nil {
			return nil, err
		}
	}
	if s.isOneTable() {
		return nil, tabular.Malformedf(0, "it is one JSON object, not an object for each row; from pandas, write it with orient='records'")
	}
	for _, m := range s.members {
		m.column = len(fields)
		fields = append(fields, m.Fields(s.options)...)
	}
	if limit := s.options.Limits.Cells; int64(min(len(s.ahead)-1, rows))*int64(len(fields)) > limit {
		return nil, tabular.Faultf(0, "Limits.Cells", "the table is %w of %d cells: its rows have %d names between them", tabular.ErrLimit, limit, len(fields))
	}
	for k := range fields {
		fields[k].Optional = true
	}
	s.cells = make([]string, len(fields))
	return fields, nil
}

// survey notes what an object has. Its faults are left for row to find.
func (s *jsonSource) survey(object string) {
	for item := range items(object) {
		name, value, named := splitMember(item)
		text, k, ok := jsonCell(value)
		if !named || !ok {
			return
		}
		m := s.byName[name]
		if m == nil {
			m = &member{name: name}
			s.members, s.byName[name] = append(s.members, m), m
		}
		switch m.kind = m.kind.And(k); k {
		case tabular.IntegerKind, tabular.RealKind:
			m.measured = true
		case tabular.TextKind:
			_, isNumber := cell.Number(text)
			m.measured = m.measured || isNumber && strings.Contains(text, ".")
		case tabular.NestedKind:
			numbers, fractions := jsonNumbers(value)
			if m.measured = m.measured || fractions; numbers == nil || m.length != 0 && m.length != len(numbers) {
				m.length = -1
			} else {
				m.length = len(numbers)
			}
		}
	}
}

// jsonNumbers returns the cells of a list of numbers, or nil.
func jsonNumbers(value string) (cells []string, fractions bool) {
	if len(value) < 2 || value[0] != '[' {
		return nil, false
	}
	for item := range items(value) {
		text, k, ok := jsonCell(item)
		if !ok || k != tabular.UnknownKind && k != tabular.IntegerKind && k != tabular.RealKind {
			return nil, false
		}
		cells, fractions = append(cells, text), fractions || k == tabular.RealKind
	}
	return cells, fractions
}

// Fields returns the member's columns. Lists of whole numbers, like strings of digits, are
// more often IDs than features.
func (m *member) Fields(options *tabular.Options) []tabular.Field {
	if m.kind == tabular.NestedKind && m.length > 0 && !tabular.Among(options.Text, m.name) && (m.measured || tabular.Among(options.Numeric, tabular.ElementName(m.name, 0))) {
		return tabular.Elements(m.name, m.length)
	}
	f := tabular.Field{Name: m.name, Kind: m.kind}
	if m.length = 0; m.kind == tabular.TextKind && !m.measured {
		f.Declared = series.String
	}
	return []tabular.Field{f}
}

// isOneTable reports whether the file is one object that holds a table, by columns or by rows.
func (s *jsonSource) isOneTable() bool {
	if s.hadArray || len(s.ahead) != 2 || s.ahead[0].err != nil || s.ahead[1].err != io.EOF || len(s.members) == 0 {
		return false
	}
	wanted := func(m *member) bool {
		return tabular.Among(s.options.Numeric, m.name) && m.kind != tabular.NestedKind || tabular.Among(s.options.Numeric, tabular.ElementName(m.name, 0))
	}
	flat := func(m *member) bool { return m.kind != tabular.NestedKind }
	mixed := func(m *member) bool { return m.length < 0 }
	return !slices.ContainsFunc(s.members, wanted) && (!slices.ContainsFunc(s.members, flat) || slices.ContainsFunc(s.members, mixed))
}

func (s *jsonSource) Row() (r tabular.Record, err error) {
	if len(s.ahead) == 0 {
		r, err = s.next()
	} else {
		r, err, s.ahead[0], s.ahead = s.ahead[0].Record, s.ahead[0].err, scanned{}, s.ahead[1:]
	}
	if err != nil {
		return r, err
	}
	for k := range s.cells {
		s.cells[k] = tabular.Null
	}
	s.rows++
	for item := range items(r.First) {
		if fault := s.place(item); fault != nil {
			fault.Line, r.Malformed = r.Line, true
			return r, fault
		}
	}
	r.Cells = s.cells
	return r, nil
}

// place puts the value of an object's item into its cells.
func (s *jsonSource) place(item string) *tabular.Error {
	name, value, named := splitMember(item)
	text, _, ok := jsonCell(value)
	m := s.byName[name]
	switch {
	case !named || !ok:
		return tabular.Malformedf(0, "%.40q is not a name and a value in JSON", item)
	case m == nil && text == tabular.Null:
		return nil
	case m == nil:
		return tabular.Malformedf(0, "the rows that set the columns lack this name; give it to the first row, as null").In(name)
	case m.lastRow == s.rows:
		return tabular.Faultf(0, "", "the row is %w: it has this name twice", tabular.ErrAmbiguous).In(name)
	}
	if m.lastRow = s.rows; m.length == 0 || text == tabular.Null {
		s.cells[m.column] = text
		if value == `"NaN"` {
			s.cells[m.column] = tabular.TextNaN
		}
		return nil
	}
	numbers, _ := jsonNumbers(value)
	if len(numbers) != m.length {
		return tabular.Faultf(0, "Text", "%w: it is not a list of %d numbers, as in the first rows", tabular.ErrFormat, m.length).In(name)
	}
	copy(s.cells[m.column:], numbers)
	return nil
}
