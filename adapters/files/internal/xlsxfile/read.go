package xlsxfile

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

// sheet reads the rows of one sheet of a workbook.
type sheet struct {
	book       *workbook
	content    *element
	line       int
	margin     int // empty columns left of the table
	ahead      []sheetRow
	all        []tabular.Field // They follow the rows read.
	merges     merges
	noteMerges func()
	// Some writers store 0 for every formula. placeholder is the fault of the first such cell, until a
	// formula with another value shows that they were calculated.
	placeholder *tabular.Error
	calculated  bool
}

type sheetRow struct {
	tabular.Record
	kinds []tabular.Kind
}

type sheetCell struct {
	Name    string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Style   int       `xml:"s,attr"`
	Formula *struct{} `xml:"f"`
	Value   *string   `xml:"v"`
	Inline  richText  `xml:"is"`
}

func openSheet(book *workbook, name string, options *tabular.Options) (*sheet, error) {
	s, width := &sheet{book: book, margin: excelize.MaxColumns, calculated: !book.stale}, 0
	s.noteMerges = sync.OnceFunc(func() { options.Notef("", "cells that are merged down a column give their value to each row") })
	whole, err := book.part(name)
	if err == nil {
		s.merges, err = readMerges(whole.content, book.limits)
	}
	if err == nil {
		s.content, err = book.part(name)
	}
	if err != nil {
		return nil, err
	}
	for len(s.ahead) < tabular.Sampled {
		r, err := s.next()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		if r.Width() > 0 && r.Line > options.SkipLines {
			s.ahead, width = append(s.ahead, r), max(width, r.Width())
			s.margin = min(s.margin, slices.IndexFunc(r.Cells, func(text string) bool { return text != "" }))
		}
	}
	rows := make([]tabular.Record, len(s.ahead))
	for i, r := range s.ahead {
		rows[i] = tabular.Record{Line: r.Line, Cells: make([]string, width-s.margin)}
		copy(rows[i].Cells, r.Cells[s.margin:])
	}
	names, position, err := tabular.FindHeader(rows, options)
	if errors.Is(err, tabular.ErrNoRows) {
		return nil, tabular.Faultf(0, "Sheet", "%w: the sheet has no cells, so %w", tabular.ErrFormat, tabular.ErrNoRows)
	} else if err != nil {
		return nil, err
	}
	for _, name := range names {
		s.all = append(s.all, tabular.Field{Name: strings.TrimSpace(name)})
	}
	s.ahead = s.ahead[position+1:]
	return s, nil
}

// next returns a row of the sheet, up to its last cell that is not empty.
func (s *sheet) next() (r sheetRow, err error) {
	var row struct {
		Number int         `xml:"r,attr"`
		Cells  []sheetCell `xml:"c"`
	}
	err = s.content.next("row", &row)
	if !s.calculated && s.placeholder != nil && (err == io.EOF || s.line > s.placeholder.Line+tabular.Sampled) {
		err = s.placeholder
	}
	if err != nil {
		return r, err
	}
	s.line = max(row.Number, s.line+1)
	r.Line, r.Size = s.line, 1
	column := 0
	for _, c := range row.Cells {
		if column++; c.Name != "" {
			column, err = excelize.ColumnNameToNumber(strings.TrimRight(c.Name, "0123456789"))
		}
		if err != nil || column <= len(r.Cells) || column > excelize.MaxColumns {
			return r, tabular.Malformedf(r.Line, "damaged workbook: the cell %.20q is out of place", c.Name)
		}
		text, k, err := s.value(c)
		if err != nil {
			name, _ := excelize.ColumnNumberToName(column)
			return r, tabular.Malformedf(r.Line, "cell %s%d %w", name, r.Line, err)
		}
		s.calculated = s.calculated || c.Formula != nil && text != "0"
		if c.Formula != nil && s.placeholder == nil {
			name, _ := excelize.ColumnNumberToName(column)
			s.placeholder = tabular.Malformedf(r.Line, "cell %s%d %w", name, r.Line, errUncalculated)
		}
		if text != "" {
			gap := column - 1 - len(r.Cells)
			r.Cells = append(append(r.Cells, make([]string, gap)...), text)
			r.kinds = append(append(r.kinds, make([]tabular.Kind, gap)...), k)
			r.Size += gap + len(text) + 1
		}
	}
	if s.merges.fill(&r) {
		s.noteMerges()
	}
	return r, nil
}

var errUncalculated = errors.New("is a formula without a stored value; open the workbook in a spreadsheet and save it")

// value returns the text and the kind of a cell.
func (s *sheet) value(c sheetCell) (text string, k tabular.Kind, err error) {
	stored := *cmp.Or(c.Value, new(string))
	switch {
	case stored == "" && c.Formula != nil && c.Type != "inlineStr" && (c.Type != "str" || c.Value == nil):
		return "", 0, errUncalculated
	case c.Type == "inlineStr":
		text = c.Inline.String()
	case stored == "":
	case c.Type == "s":
		index, err := strconv.Atoi(strings.TrimSpace(stored))
		if err != nil || index < 0 || index >= len(s.book.strings) {
			return "", 0, errors.New("refers to text that the workbook lacks")
		}
		text = s.book.strings[index]
	case c.Type == "b":
		return strings.ToUpper(strconv.FormatBool(stored == "1" || stored == "true")), tabular.BooleanKind, nil
	case c.Type == "d":
		return strings.TrimSuffix(stored, "Z"), tabular.TimestampKind, nil
	case cmp.Or(c.Type, "n") != "n":
		text = unescapeCell(stored)
	default:
		value, ok := cell.Number(stored)
		if !ok {
			return "", 0, errors.New("is marked as a number, and holds none")
		}
		if text, k = s.book.number(value, c.Style); k != tabular.TextKind && cell.Identifier(stored) {
			return stored, tabular.NumberKind(stored), nil // Programs write longer IDs than Excel keeps.
		}
		return text, k, nil
	}
	if strings.TrimSpace(text) == "" {
		return "", tabular.UnknownKind, nil
	}
	return text, tabular.TextKind, nil
}

func (s *sheet) Fields(int) ([]tabular.Field, error) { return s.all, nil }

func (s *sheet) Row() (_ tabular.Record, err error) {
	var r sheetRow
	if len(s.ahead) > 0 {
		r, s.ahead = s.ahead[0], s.ahead[1:]
	} else if r, err = s.next(); err != nil || r.Cells == nil {
		return r.Record, err
	}
	cells, stored := make([]string, len(s.all)), make([]bool, len(s.all))
	for column, text := range r.Cells {
		k := column - s.margin
		if text == "" {
			continue
		} else if k < 0 || k >= len(cells) {
			name, _ := excelize.ColumnNumberToName(column + 1)
			r.Malformed = true
			return r.Record, tabular.Malformedf(r.Line, "cell %s%d has %.30q, but no name in the header", name, r.Line, text)
		}
		if cells[k] = text; !cell.Missing(text) {
			// Only numbers that are stored as text can be in a local form.
			stored[k] = r.kinds[column] == tabular.RealKind || r.kinds[column] == tabular.IntegerKind
			s.all[k].Kind, s.all[k].Localized = s.all[k].Kind.And(r.kinds[column]), s.all[k].Localized || !stored[k]
		}
	}
	r.Cells, r.Stored = cells, stored
	return r.Record, nil
}
