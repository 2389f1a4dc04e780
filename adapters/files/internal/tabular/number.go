package tabular

import (
	"math"
	"regexp"
	"strings"

	"github.com/go-otari/otari/internal/cell"
)

var (
	groupedByCommas = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedByPoints = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	groupedBySpaces = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([\x{a0}\x{202f}'’]\d{3})+([.,]\d+)?$`)
	spaces          = strings.NewReplacer("\u00a0", "", "\u202f", "", "'", "", "’", "")
)

// ParseNumber reads a number with the given decimal mark, and perhaps thousands
// set off by the other.
func ParseNumber(text string, decimal rune) (value float64, ok bool) {
	if decimal == '.' {
		if value, ok = cell.Number(text); ok {
			return value, true
		}
	}
	if len(text) > 64 {
		return math.NaN(), false
	}
	if text = strings.Replace(text, "−", "-", 1); strings.ContainsAny(text, "\u00a0\u202f'’") && groupedBySpaces.MatchString(text) {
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
	return cell.Number(text)
}

// EitherNumber reads one with either decimal mark.
func EitherNumber(text string) (float64, bool) {
	if value, ok := ParseNumber(text, '.'); ok {
		return value, true
	}
	return ParseNumber(text, ',')
}
