package columns

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
)

// AreNumbers reports whether the cells of a file's column are meant as numbers, so that a word among them is an error.
func AreNumbers(s cell.Survey) bool {
	return s.Numbers > 0 && s.Numbers >= s.Words && (!s.Identifiers || s.Point >= 0 || s.Comma >= 0)
}

// isNumeric reports whether a frame's column is meant to hold numbers. One stray
// word or space makes gota read a whole column as text, and that must not drop a
// feature in silence. But digits that were stored as text on purpose stay text.
func isNumeric(column string, source, target *table.Table, impute bool) (bool, error) {
	if source.Typed(column, series.Int) { // Integers that a float would change are IDs.
		return !slices.ContainsFunc(source.Values(column), func(v float64) bool { return math.Abs(v) > 1<<53 }), nil
	} else if !source.Typed(column, series.String) {
		return source.Typed(column, series.Float), nil
	}
	cells := source.Cells(column)
	var (
		s = cell.NewSurvey(cells, true, nil)
		// Blanks alone would not have made gota read it as text.
		blank   = func(text string) bool { return text == "" || text == Unknown }
		damaged = func(text string) bool {
			return !blank(text) && (cell.NotNumber(text) || cell.Missing(text) || text != strings.TrimSpace(text))
		}
		asText          = !slices.ContainsFunc(cells, damaged) && len(source.NAValues) == 0
		numbersInTarget = target.Typed(column, series.Float, series.Int)
	)
	switch {
	case s.Identifiers && (!numbersInTarget || !slices.ContainsFunc(target.Values(column), hasFraction)):
		return false, nil
	case !numbersInTarget && impute && s.Numbers+s.Words == 0:
		return allNumbers(target.Cells(column)), nil
	case !numbersInTarget:
		return !asText && s.Numbers > s.Words, nil
	case s.Identifiers || asText && !slices.ContainsFunc(cells, blank):
		const form = "%w: it is text here but numbers in the target; keep it, or make it numeric"
		return false, source.Faultf(column, -1, form, table.ErrAmbiguous)
	}
	return true, nil
}

// allNumbers reports whether some cells are numbers, and the rest are missing.
func allNumbers(cells []string) bool {
	s := cell.NewSurvey(cells, true, nil)
	return s.Numbers > 0 && s.Words == 0 && !s.Identifiers
}

var labelName = regexp.MustCompile(`^y$|(^|[ _.-])(labels?|class|target|outcome|category|species|diagnosis)([ _.-]|$)`)

// looksLikeLabel reports whether a column has a name like a label's, and a few whole values.
func looksLikeLabel(name string, values []float64) bool {
	if !labelName.MatchString(strings.ToLower(name)) || slices.ContainsFunc(values, hasFraction) {
		return false
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
	return distinct > 1 && distinct <= min(len(values)/3, 100)
}
