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
	digits, negative := strings.CutPrefix(text, "-")
	if len(digits) == 0 || len(digits) > 15 || digits == "." {
		return 0, false
	}
	whole, point := int64(0), len(digits)
	for k := range len(digits) {
		if digit := digits[k] - '0'; digit < 10 {
			whole = 10*whole + int64(digit)
		} else if digits[k] == '.' && point == len(digits) {
			point = k
		} else {
			return 0, false
		}
	}
	value = float64(whole) / math.Pow10(max(len(digits)-1-point, 0))
	if negative {
		value = -value
	}
	return value, true
}

// Missing reports whether text is one of the usual ways to write no value.
func Missing(text string) bool {
	switch strings.TrimSpace(text) {
	case "", "?", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None":
		return true
	}
	return false
}

// MissingLevel is Missing for a category, of which None is often a real level.
func MissingLevel(text string) bool { return Missing(text) && strings.TrimSpace(text) != "None" }

// Identifier reports whether text is digits that a float64 would not give back:
// they have a leading zero, or are too many.
func Identifier(text string) bool {
	text = strings.TrimSpace(text)
	if len(text) < 2 || text[0] != '0' && len(text) < 16 || strings.Trim(text, "0123456789") != "" {
		return false
	}
	value, _ := Number(text)
	return strconv.FormatFloat(value, 'f', -1, 64) != text
}

// Format returns the shortest text that parses to exactly value.
func Format(value float64) string { return string(Append(make([]byte, 0, 24), value)) }

// Append appends what Format returns.
func Append(text []byte, value float64) []byte {
	if size := math.Abs(value); size >= 1e-4 && size < 1e15 {
		return strconv.AppendFloat(text, value, 'f', -1, 64)
	} else if math.IsInf(value, 0) { // Not every reader takes Go's +Inf.
		return append(text, map[bool]string{false: "inf", true: "-inf"}[value < 0]...)
	}
	return strconv.AppendFloat(text, value, 'g', -1, 64)
}

// AppendText appends a cell of text, in quotes if any reader might split or trim it.
func AppendText(line []byte, text string) []byte {
	if !strings.ContainsAny(text, ",;|\t\"\r\n") && strings.TrimSpace(text) == text {
		return append(line, text...)
	}
	return append(append(append(line, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// Text returns a cell of a frame, with a float at full precision.
func Text(element series.Element) string {
	if element.Type() == series.Float {
		return Format(element.Float())
	}
	return element.String()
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
