package files

import (
	"math"
	"strings"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/internal/cell"
)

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

// survey says what the cells of a column look like. Positions are −1 for none.
type survey struct {
	values          []float64 // with the decimal point, NaN where that fails
	numbers, words  int
	identifier      bool
	point, comma    int // the first cell that needs that decimal mark
	either, grouped int // the first that differs by the mark, and the first of those with a comma
}

func newSurvey(cells []string, local bool, stored []bool) survey {
	s := survey{values: make([]float64, len(cells)), point: -1, comma: -1, either: -1, grouped: -1}
	first := func(position *int, i int) {
		if *position < 0 {
			*position = i
		}
	}
	for i, text := range cells {
		if whole, ok := smallWhole(text); ok {
			s.values[i] = whole
			s.numbers++
			continue
		}
		value, byPoint := cell.Number(text)
		if local && stored != nil && stored[i] { // It says nothing of how the text around it is written.
			s.values[i], s.identifier = value, s.identifier || cell.Identifier(text)
			s.numbers++
			continue
		}
		if !byPoint && (local || !strings.Contains(text, ",")) {
			value, byPoint = tabular.ParseNumber(text, '.')
		}
		s.values[i] = value
		if byPoint && !math.IsNaN(value) && (s.point >= 0 || !local || strings.IndexByte(text, '.') < 0 && strings.IndexByte(text, ',') < 0) {
			s.numbers++
			s.identifier = s.identifier || cell.Identifier(text)
			if !local && strings.IndexByte(text, '.') >= 0 {
				first(&s.point, i)
			}
			continue
		}
		if cell.Missing(text) {
			continue
		}
		_, byComma := tabular.ParseNumber(text, ',')
		switch {
		case !local:
			s.words++
			continue
		case byPoint && byComma:
			if first(&s.either, i); strings.Contains(text, ",") {
				first(&s.grouped, i)
			}
		case byPoint:
			first(&s.point, i)
		case byComma:
			first(&s.comma, i)
		default:
			s.words++
			continue
		}
		s.numbers++
	}
	return s
}
