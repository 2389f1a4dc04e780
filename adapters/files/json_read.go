package files

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"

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
	record
	err error
}

// member describes the values that objects have under one name.
type member struct {
	name string
	kind kind
	// length is that of its lists of numbers, 0 if there are none so far, or −1 if they differ.
	length int
	// measured is true if it has a number, or a list or string that holds one with a fraction.
	measured bool
	column   int // its first
	lastRow  int // that had it
}

var jsonStart = regexp.MustCompile(`^[\s\x1e]*((#|//|\x60{3}).*\n\s*)*((\[\s*)?\{\s*["}]|\[\s*\[|\[\s*\]\s*$)`)

// isJSON reports whether a text begins as JSON does.
func isJSON(start string) bool { return jsonStart.MatchString(start) }

// openJSON returns the source of a text in UTF-8.
func openJSON(text *bufio.Reader, options *TOptions) source {
	return &jsonSource{objects: objects{text: text, options: options, line: 1}}
}

func (s *jsonSource) fields(rows int) (fields []field, err error) {
	const enough, enoughBytes = 1000, 4 << 20
	for n := len(s.ahead); (n < rows || n < enough && s.aheadSize < enoughBytes) && s.aheadSize <= s.options.Limits.Bytes; n++ {
		if n > 0 && s.ahead[n-1].err != nil && !s.ahead[n-1].malformed {
			break
		}
		r, err := s.next()
		s.ahead, s.aheadSize = append(s.ahead, scanned{r, err}), s.aheadSize+int64(r.size)
	}
	s.members, s.byName = nil, map[string]*member{}
	for _, r := range s.ahead {
		if r.err == nil {
			s.survey(r.first)
		} else if r.err != io.EOF && (!r.malformed || s.options.Reject == nil) {
			return nil, r.err
		}
		if len(s.members) > s.options.Limits.Columns {
			return nil, s.options.Limits.tooWide(r.line)
		}
	}
	if len(s.members) == 0 && s.ahead[0].err == nil {
		if _, err := s.row(); err != nil {
			return nil, err
		}
	}
	if s.isOneTable() {
		return nil, faultf(0, "", "%w: it is one JSON object, not an object for each row; from pandas, write it with orient='records'", TErrFormat)
	}
	for _, m := range s.members {
		m.column = len(fields)
		fields = append(fields, m.fields(s.options)...)
	}
	if limit := s.options.Limits.Cells; int64(min(len(s.ahead)-1, rows))*int64(len(fields)) > limit {
		return nil, faultf(0, "Limits.Cells", "the table is %w of %d cells: its rows have %d names between them", TErrLimit, limit, len(fields))
	}
	for k := range fields {
		fields[k].optional = true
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
		switch m.kind = m.kind.and(k); k {
		case integerKind, realKind:
			m.measured = true
		case textKind:
			_, isNumber := cell.Number(text)
			m.measured = m.measured || isNumber && strings.Contains(text, ".")
		case nestedKind:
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
		if !ok || k != unknownKind && k != integerKind && k != realKind {
			return nil, false
		}
		cells, fractions = append(cells, text), fractions || k == realKind
	}
	return cells, fractions
}

// fields returns the member's columns. Lists of whole numbers, like strings of digits, are
// more often IDs than features.
func (m *member) fields(options *TOptions) []field {
	if m.kind == nestedKind && m.length > 0 && !among(options.Text, m.name) && (m.measured || among(options.Numeric, elementName(m.name, 0))) {
		return elements(m.name, m.length)
	}
	f := field{name: m.name, kind: m.kind}
	if m.length = 0; m.kind == textKind && !m.measured {
		f.declared = series.String
	}
	return []field{f}
}

// isOneTable reports whether the file is one object that holds a table, by columns or by rows.
func (s *jsonSource) isOneTable() bool {
	if s.hadArray || len(s.ahead) != 2 || s.ahead[0].err != nil || s.ahead[1].err != io.EOF || len(s.members) == 0 {
		return false
	}
	wanted := func(m *member) bool {
		return among(s.options.Numeric, m.name) && m.kind != nestedKind || among(s.options.Numeric, elementName(m.name, 0))
	}
	flat := func(m *member) bool { return m.kind != nestedKind }
	mixed := func(m *member) bool { return m.length < 0 }
	return !slices.ContainsFunc(s.members, wanted) && (!slices.ContainsFunc(s.members, flat) || slices.ContainsFunc(s.members, mixed))
}

func (s *jsonSource) row() (r record, err error) {
	if len(s.ahead) == 0 {
		r, err = s.next()
	} else {
		r, err, s.ahead[0], s.ahead = s.ahead[0].record, s.ahead[0].err, scanned{}, s.ahead[1:]
	}
	if err != nil {
		return r, err
	}
	for k := range s.cells {
		s.cells[k] = null
	}
	s.rows++
	for item := range items(r.first) {
		if fault := s.place(item); fault != nil {
			fault.Line, r.malformed = r.line, true
			return r, fault
		}
	}
	r.cells = s.cells
	return r, nil
}

// place puts the value of an object's item into its cells.
func (s *jsonSource) place(item string) *TError {
	name, value, named := splitMember(item)
	text, _, ok := jsonCell(value)
	m := s.byName[name]
	switch {
	case !named || !ok:
		return faultf(0, "", "%w: %.40q is not a name and a value in JSON", TErrFormat, item)
	case m == nil && text == null:
		return nil
	case m == nil:
		return faultf(0, "", "%w: the rows that set the columns lack this name; give it to the first row, as null", TErrFormat).in(name)
	case m.lastRow == s.rows:
		return faultf(0, "", "the row is %w: it has this name twice", TErrAmbiguous).in(name)
	}
	if m.lastRow = s.rows; m.length == 0 || text == null {
		s.cells[m.column] = text
		if value == `"NaN"` {
			s.cells[m.column] = textNaN
		}
		return nil
	}
	numbers, _ := jsonNumbers(value)
	if len(numbers) != m.length {
		return faultf(0, "Text", "%w: it is not a list of %d numbers, as in the first rows", TErrFormat, m.length).in(name)
	}
	copy(s.cells[m.column:], numbers)
	return nil
}
