package adapters

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
)

// isNumeric reports whether a source column is meant to hold numbers. One stray
// word or space makes gota read a whole column as text, and that must not drop a
// feature in silence. But digits that were stored as text on purpose stay text.
func isNumeric(column string, source, target *table, impute bool) (bool, error) {
	if source.typed(column, series.Int) { // Integers that a float would change are IDs.
		return !slices.ContainsFunc(source.texts(column), func(text string) bool { return cell.Identifier(strings.TrimPrefix(text, "-")) }), nil
	} else if !source.typed(column, series.String) {
		return source.typed(column, series.Float), nil
	}
	var numbers, words, damaged, blank, identifiers int
	for _, text := range source.texts(column) {
		_, isNumber := cell.Number(text)
		switch {
		case text == "" || text == "NaN": // These alone would not have made gota read it as text.
			blank++
		case cell.Missing(text):
			damaged++
		case !isNumber:
			words++
			damaged++
		case cell.Identifier(text):
			identifiers++
		default:
			numbers++
			if text != strings.TrimSpace(text) {
				damaged++
			}
		}
	}
	if impute && numbers+words+identifiers == 0 && target.has(column) && !target.typed(column, series.Float, series.Int) {
		return allNumbers(target.texts(column)), nil
	}
	if !target.typed(column, series.Float, series.Int) {
		return identifiers == 0 && damaged > 0 && numbers > words, nil
	}
	if identifiers > 0 || damaged+blank == 0 {
		return false, source.fault(column, -1, fmt.Errorf("%w: it is text here but numbers in the target; keep it, or make it numeric", ErrAmbiguous))
	}
	return true, nil
}

// allNumbers reports whether some cells are numbers, and the rest are missing.
func allNumbers(cells []string) bool {
	cells = slices.DeleteFunc(cells, cell.Missing)
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(text string) bool { _, ok := numberOf(text); return !ok })
}

func isTextOnlyInSource(column string, source, target *table) bool {
	isWord := func(text string) bool { _, ok := cell.Number(text); return !ok && !cell.Missing(text) }
	return source.typed(column, series.String) && target.has(column) && slices.ContainsFunc(source.texts(column), isWord) && allNumbers(target.texts(column))
}

// repeats describes how the cells of a column recur.
type repeats struct {
	cells, distinct int
	single          int // cells that no other equals
	dates, letters  int // among the distinct ones
}

var datePattern = regexp.MustCompile(`^\s*(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4})(\D|$)`)

func countRepeats(cells []string) (r repeats) {
	counts := map[string]int{}
	for _, text := range cells {
		if !cell.MissingLevel(text) {
			counts[text]++
			r.cells++
		}
	}
	r.distinct = len(counts)
	for text, count := range counts {
		if r.letters += utf8.RuneCountInString(text); count == 1 {
			r.single++
		}
		if datePattern.MatchString(text) {
			r.dates++
		}
	}
	return r
}

// few is a number of levels that any column may have.
const few = 20

// isCategory reports whether a source column of text or booleans, which the target has too,
// looks like a category. IDs, dates and free text do not: mapping would hand them to other rows.
func isCategory(column string, source, target *table, impute bool) bool {
	const sentence = 30 // letters
	if !source.typed(column, series.String, series.Bool) || !target.has(column) {
		return false
	}
	r := countRepeats(source.texts(column))
	if r.cells == 0 && impute {
		r = countRepeats(target.texts(column))
	}
	if r.cells == 0 || 2*r.single > r.cells || 2*r.dates > r.distinct {
		return false
	}
	return r.distinct <= few || !idName.MatchString(column) && (r.letters < sentence*r.distinct || 2*r.single < r.distinct)
}

// checkRepeats refuses a column that is named as a category, and plainly is none.
func checkRepeats(column string, t *table) error {
	if r := countRepeats(t.texts(column)); r.distinct > few && 10*r.single > 9*r.cells {
		return t.fault(column, -1, fmt.Errorf("%d values in %d rows look like IDs, measurements or free text, not like a category", r.distinct, r.cells))
	}
	return nil
}

var (
	idName = regexp.MustCompile(`(?i:(^|[ _.-])(id|index|key|row|no))$|[a-z]I[dD]$`)
	// gotaName is what gota calls a column that has no name.
	gotaName = regexp.MustCompile(`^X\d+$`)
)

// distinctWhole returns the range of values that are whole and all differ, or else 0.
func distinctWhole(values []float64) float64 {
	if slices.Contains(values[1:], values[0]) || slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }) {
		return 0
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(sorted) < len(values) {
		return 0
	}
	return sorted[len(sorted)-1] - sorted[0] + 1
}

// looksLikeID reports whether values are distinct whole numbers that count up, or
// have a name like an ID's.
func looksLikeID(name string, values []float64) bool {
	span := distinctWhole(values)
	return len(values) >= 5 && span > 0 && (span == float64(len(values)) || idName.MatchString(name) || len(values) >= few && slices.IsSorted(values))
}

// isRenamedIndex reports whether a column is the index of pandas or R under gota's name for
// it. Rows may have been filtered or shuffled, but measurements in so small a range would repeat.
func isRenamedIndex(column string, t *table) bool {
	if !gotaName.MatchString(column) || !t.typed(column, series.Int) {
		return false
	}
	values := t.frame.Col(column).Float()
	count, span := float64(len(values)), distinctWhole(values)
	return span > 0 && slices.Min(values) >= 0 && (looksLikeID(column, values) || count*count > 10*span)
}

// isID reports whether a column of numbers looks like the rows' IDs.
func isID(column string, t *table) bool {
	k, _ := t.columns.Find(column)
	return looksLikeID(column, t.series(k).Float()) || isRenamedIndex(column, t)
}

// hasMeasuredLabel reports whether a source's classes are numbers that look measured, not like codes. Codes are few
// or, if they are many, whole and each in use. A measurement has fractions, or tails in which values hardly recur.
func (f *fit) hasMeasuredLabel(source *table) bool {
	fractions := false
	for _, name := range f.classes.names {
		value, ok := numberOf(name)
		if !ok {
			return false
		}
		fractions = fractions || value != math.Trunc(value)
	}
	if len(f.classes.names) == 0 {
		return false
	}
	r := countRepeats(source.texts(f.label))
	if len(f.classes.names) > few {
		return fractions || r.single > 1 // One may have been mistyped.
	}
	return fractions && 2*r.single > r.cells
}
