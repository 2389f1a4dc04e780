package cell

import (
	"math"
	"strings"
)

// Survey says what the cells of a column look like. Positions are −1 for none.
type Survey struct {
	Values []float64 // with the decimal point, NaN where that fails
	// Gaps and limits are neither, since categories have such levels too.
	Numbers, Words int
	// Identifiers says that some numbers have digits which a float would change.
	Identifiers bool
	// Point and Comma are the first cell that needs that decimal mark. Either is the first that differs by the mark,
	// and Grouped the first of those with a comma.
	Point, Comma, Either, Grouped int
	// Clash, if not nil, holds two cells in different units: two currencies, or a percentage and a fraction.
	Clash []string

	unit, fraction int // the first with a unit, and the first with none and a size below 1
}

// NewSurvey looks at each cell. Only local ones may have a decimal comma or their thousands set off. Stored, if not
// nil, marks those that the file has as numbers, which say nothing of how the text around them is written.
func NewSurvey(cells []string, local bool, stored []bool) Survey {
	s := Survey{
		Values: make([]float64, len(cells)),
		Point:  -1, Comma: -1, Either: -1, Grouped: -1, unit: -1, fraction: -1,
	}
	for i, text := range cells {
		if whole, ok := smallWhole(text); ok {
			s.Values[i] = whole
			s.Numbers++
			continue
		}
		value, _ := Number(text)
		exact := stored != nil && stored[i]
		pointed := strings.IndexByte(text, '.') >= 0
		if s.Values[i] = value; math.IsNaN(value) || local && !exact && pointed && s.Point < 0 {
			s.examine(cells, i, local)
			continue
		}
		s.count(i, text)
		if pointed && !local {
			first(&s.Point, i)
		}
	}
	if s.unit >= 0 && s.fraction >= 0 && dissect(cells[s.unit]).unit == "%" {
		s.Clash = []string{cells[s.unit], cells[s.fraction]}
	}
	return s
}

func first(position *int, i int) {
	if *position < 0 {
		*position = i
	}
}

// count adds a number that has no unit.
func (s *Survey) count(i int, text string) {
	s.Numbers++
	s.Identifiers = s.Identifiers || Identifier(text)
	if size := math.Abs(s.Values[i]); size > 0 && size < 1 {
		first(&s.fraction, i)
	}
}

// examine adds a cell that is not plainly a number.
func (s *Survey) examine(cells []string, i int, local bool) {
	if Missing(cells[i]) {
		return
	}
	w := dissect(cells[i])
	if !strings.ContainsAny(w.number, digits) || len(w.number) > 4 && w.number[4] == '-' && w.number[3] <= '9' {
		s.Words++ // The second is a date, and spares parsing it twice.
		return
	}
	value, byPoint := Local(w.number, '.')
	other, byComma := Local(w.number, ',')
	hasComma := strings.Contains(w.number, ",")
	switch {
	case !byPoint && !byComma || !local && hasComma:
		s.Words++
		return
	case !byPoint:
		first(&s.Comma, i)
	case !byComma || value != other && hasComma && w.unit != "" && strings.Contains("$£¥₹", w.unit):
		first(&s.Point, i)
	case value != other:
		if first(&s.Either, i); hasComma {
			first(&s.Grouped, i)
		}
	}
	s.Values[i] = value
	switch {
	case w.limit:
	case w.unit == "":
		s.count(i, cells[i])
	default:
		s.Numbers++
		if first(&s.unit, i); w.unit != dissect(cells[s.unit]).unit {
			s.Clash = []string{cells[s.unit], cells[i]}
		}
	}
}

// smallWhole reads the commonest cells quickly: a few digits, with no leading zero.
func smallWhole(text string) (value float64, ok bool) {
	if text == "" || len(text) > 9 || text[0] == '0' && len(text) > 1 {
		return 0, false
	}
	whole := 0
	for k := range len(text) {
		if text[k] < '0' || text[k] > '9' {
			return 0, false
		}
		whole = 10*whole + int(text[k]-'0')
	}
	return float64(whole), true
}
