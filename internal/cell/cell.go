// Package cell tells numbers from text in the cells of a table.
package cell

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// Number parses a decimal number, Inf or NaN, with any space around it. One that
// is out of range is infinite.
func Number(text string) (value float64, ok bool) {
	if value, ok := decimal(text); ok {
		return value, true
	}
	text = strings.TrimSpace(text)
	value, err := strconv.ParseFloat(text, 64)
	// Go also reads hexadecimal and underscores, which in a table are IDs.
	if err != nil && !errors.Is(err, strconv.ErrRange) || strings.ContainsAny(text, "_xX") {
		return math.NaN(), false
	}
	return value, true
}

// NotNumber reports whether Number fails.
func NotNumber(text string) bool {
	_, ok := Number(text)
	return !ok
}

// decimal reads the commonest cells: up to 15 digits and a point. The digits and the power of ten are then
// exact, so their quotient is rounded as it should be.
func decimal(text string) (value float64, ok bool) {
	figures, negative := strings.CutPrefix(text, "-")
	if len(figures) == 0 || len(figures) > 15 || figures == "." {
		return 0, false
	}
	whole, point := int64(0), len(figures)
	for k := range len(figures) {
		if digit := figures[k] - '0'; digit < 10 {
			whole = 10*whole + int64(digit)
		} else if figures[k] == '.' && point == len(figures) {
			point = k
		} else {
			return 0, false
		}
	}
	value = float64(whole) / math.Pow10(max(len(figures)-1-point, 0))
	if negative {
		value = -value
	}
	return value, true
}

// Identifier reports whether text is digits that a float64 would not give back: they have a leading zero, are too
// many, or follow the plus of a telephone number.
func Identifier(text string) bool {
	text = strings.TrimSpace(text)
	if len(text) > 8 && text[0] == '+' {
		return strings.Trim(text[1:], digits+" ") == ""
	}
	if len(text) < 2 || text[0] != '0' && len(text) < 16 || strings.Trim(text, digits) != "" {
		return false
	}
	value, _ := Number(text)
	return strconv.FormatFloat(value, 'f', -1, 64) != text
}

// Format returns the shortest text that parses to exactly value.
func Format(value float64) string { return string(Append(make([]byte, 0, 24), value)) }

// Append appends what Format returns.
func Append(text []byte, value float64) []byte {
	if size := math.Abs(value); size >= 1e-4 && size < 1e21 {
		return strconv.AppendFloat(text, value, 'f', -1, 64)
	} else if math.IsInf(value, 0) { // Not every reader takes Go's +Inf.
		return append(text, map[bool]string{false: "inf", true: "-inf"}[value < 0]...)
	}
	return strconv.AppendFloat(text, value, 'g', -1, 64)
}

// Text returns a cell of a frame, with a float at full precision.
func Text(element series.Element) string {
	if element.Type() == series.Float {
		return Format(element.Float())
	}
	return element.String()
}

// Series returns a frame's own columns. gota's other ways to them copy each, and rename one that has no name.
func Series(frame dataframe.DataFrame) (all []series.Series) {
	frame.Capply(func(column series.Series) series.Series {
		all = append(all, column)
		return column.Empty()
	})
	return all
}

// Subset returns some rows of a frame. gota's own would rename a column that has no name.
func Subset(frame dataframe.DataFrame, rows []int) dataframe.DataFrame {
	part := frame.Subset(rows)
	part.Err = part.SetNames(frame.Names()...)
	return part
}

// Frame returns that of some columns, under their names. gota would rename those that are empty or alike.
func Frame(columns []series.Series) (dataframe.DataFrame, error) {
	var names []string
	for _, column := range columns {
		names = append(names, column.Name)
	}
	frame := dataframe.New(columns...)
	return frame, frame.SetNames(names...)
}
