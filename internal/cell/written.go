package cell

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
)

// Thousands may be set off by the mark that is not the decimal one, or by spaces. India sets off hundreds above those.
var (
	groupedByCommas = regexp.MustCompile(`^[-+]?[1-9](\d{0,2}(,\d{3})+|\d?(,\d\d)+,\d{3})(\.\d+)?$`)
	groupedByPoints = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	groupedBySpaces = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([ \x{a0}\x{202f}'’]\d{3})+([.,]\d+)?$`)
	spaces          = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "")
)

const (
	digits       = "0123456789"
	longestValue = 64 // bytes
)

// Local reads a number with the given decimal mark, and perhaps with its thousands set off.
func Local(text string, decimal rune) (value float64, ok bool) {
	if decimal == '.' {
		if value, ok = Number(text); ok {
			return value, true
		}
	}
	if len(text) > longestValue {
		return math.NaN(), false
	}
	text = strings.Replace(text, "−", "-", 1)
	if strings.ContainsAny(text, " \u00a0\u202f'’") && groupedBySpaces.MatchString(text) {
		text = spaces.Replace(text)
	}
	switch {
	case decimal == '.' && strings.Contains(text, ",") && groupedByCommas.MatchString(text):
		text = strings.ReplaceAll(text, ",", "")
	case decimal == ',' && strings.Contains(text, "."):
		if !groupedByPoints.MatchString(text) {
			return math.NaN(), false
		}
		text = strings.ReplaceAll(text, ".", "")
	}
	if decimal == ',' {
		text = strings.Replace(text, ",", ".", 1)
	}
	return Number(text)
}

// EitherNumber reads one with either decimal mark.
func EitherNumber(text string) (float64, bool) {
	if value, ok := Local(text, '.'); ok {
		return value, true
	}
	return Local(text, ',')
}

// Value is Local, for a number that may have a unit or be a limit. It is NaN for any other text.
func Value(text string, decimal rune) float64 {
	value, _ := Local(dissect(text).number, decimal)
	return value
}

// written is a number as people write it.
type written struct {
	number string
	unit   string // a percent sign, a degree sign or a currency
	limit  bool   // The value is only known to lie beyond it, as in <0.5 or 3+.
}

// dissect takes apart forms such as 57.3%, -$7,527.50, (12 €) and <0.5. Text with other words has no number.
func dissect(text string) written {
	var w written
	rest, sign := strings.Replace(strings.TrimSpace(text), "−", "-", 1), ""
	if len(rest) > longestValue || strings.HasPrefix(rest, "=") {
		return written{number: text}
	}
	if bare := strings.TrimRight(strings.TrimLeft(rest, "<>≤≥= "), "+"); bare != rest {
		rest, w.limit = bare, true
	}
	if unsigned, negative := strings.CutPrefix(rest, "-"); negative {
		rest, sign = unsigned, "-"
	}
	first, last := strings.IndexAny(rest, digits), strings.LastIndexAny(rest, digits)
	if first < 0 {
		return written{number: text}
	}
	before, after := strings.TrimRight(rest[:first], "-+.,"), rest[last+1:]
	w.number = rest[len(before) : last+1]
	if strings.Contains(before, "(") && strings.Contains(after, ")") { // Accountants mean a minus.
		before, after, sign = strings.Replace(before, "(", "", 1), strings.Replace(after, ")", "", 1), sign+"-"
	}
	w.number, w.unit = sign+w.number, strings.TrimSpace(before+after)
	if w.unit != "" && !isUnit(w.unit, w.unit != before+after) {
		return written{}
	}
	return w
}

var signs = []string{"%", "‰", "°", "°C", "°F", "kr", "zł", "Kč", "円", "元"}

// isUnit reports whether text is a sign such as % or US$ or, if it stands apart from its number, a currency's code.
func isUnit(text string, apart bool) bool {
	symbol := []rune(strings.TrimLeftFunc(text, unicode.IsUpper))
	if len(symbol) == 1 && unicode.Is(unicode.Sc, symbol[0]) || slices.Contains(signs, text) {
		return true
	}
	if len(symbol) > 0 || !apart {
		return false
	}
	_, err := currency.ParseISO(text)
	return err == nil
}
