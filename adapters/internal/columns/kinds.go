package columns

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
)

// Cells is what a reader has found in a column of a file.
type Cells struct {
	Numbers, Words int
	// Identifiers says that some have digits which a float would change, and Long that they are too many for one.
	Identifiers, Long bool
	// Fractions says that some have a decimal mark, and Declared that the file has the column as numbers.
	Fractions, Declared bool
}

// Numeric reports whether the cells are meant as numbers, so that a word among them is an error.
func (c Cells) Numeric() bool {
	if c.Declared && (c.Words > 0 || c.Numbers > 0 && !c.Long) {
		return true
	}
	return c.Numbers > 0 && c.Numbers >= c.Words && (!c.Identifiers || c.Fractions)
}

// isNumeric reports whether a frame's column is meant to hold numbers. One stray
// word or space makes gota read a whole column as text, and that must not drop a
// feature in silence. But digits that were stored as text on purpose stay text.
func isNumeric(column string, source, target *table.Table, impute bool) (bool, error) {
	if source.Typed(column, series.Int) { // Integers that a float would change are IDs.
		long := func(text string) bool { return cell.Identifier(strings.TrimPrefix(text, "-")) }
		return !slices.ContainsFunc(source.Texts(column), long), nil
	} else if !source.Typed(column, series.String) {
		return source.Typed(column, series.Float), nil
	}
	var numbers, words, damaged, blank, identifiers int
	for _, text := range source.Texts(column) {
		switch {
		case text == "" || text == Unknown: // These alone would not have made gota read it as text.
			blank++
		case cell.Missing(text):
			damaged++
		case cell.NotNumber(text):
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
	numbersInTarget := target.Typed(column, series.Float, series.Int)
	switch {
	case !numbersInTarget && impute && numbers+words+identifiers == 0:
		return allNumbers(target.Texts(column)), nil
	case !numbersInTarget:
		return identifiers == 0 && damaged > 0 && numbers > words, nil
	case identifiers > 0 || damaged+blank == 0:
		const form = "%w: it is text here but numbers in the target; keep it, or make it numeric"
		return false, source.Faultf(column, -1, form, table.ErrAmbiguous)
	}
	return true, nil
}

// allNumbers reports whether some cells are numbers, and the rest are missing.
func allNumbers(cells []string) bool {
	cells = slices.DeleteFunc(cells, cell.Missing)
	return len(cells) > 0 && !slices.ContainsFunc(cells, cell.NotNumber) && !slices.ContainsFunc(cells, cell.Identifier)
}

func isTextOnlyInSource(column string, source, target *table.Table) bool {
	isWord := func(text string) bool { return cell.NotNumber(text) && !cell.Missing(text) }
	return source.Typed(column, series.String) && slices.ContainsFunc(source.Texts(column), isWord) &&
		allNumbers(target.Texts(column))
}

// repeats describes how the cells of a column recur.
type repeats struct {
	cells, distinct int
	single          int // cells that no other equals
	dates, letters  int // among the distinct ones
}

var datePattern = regexp.MustCompile(`^\s*(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4})(\D|$)`)

func countRepeats(cells []string) repeats {
	counts := map[string]int{}
	cells = present(cells)
	for _, text := range cells {
		counts[text]++
	}
	r := repeats{cells: len(cells), distinct: len(counts)}
	for text, count := range counts {
		r.letters += utf8.RuneCountInString(text)
		if count == 1 {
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
func isCategory(column string, source, target *table.Table, impute bool) bool {
	const sentence = 30 // letters
	if !source.Typed(column, series.String, series.Bool) || !target.Has(column) {
		return false
	}
	r := countRepeats(source.Texts(column))
	if r.cells == 0 && impute {
		r = countRepeats(target.Texts(column))
	}
	if r.cells == 0 || 2*r.single > r.cells || 2*r.dates > r.distinct {
		return false
	}
	freeText := r.letters >= sentence*r.distinct && 2*r.single >= r.distinct
	return r.distinct <= few || !idName.MatchString(column) && !freeText
}

// checkRepeats refuses a column that is named as a category, and plainly is none.
func checkRepeats(column string, t *table.Table) error {
	if r := countRepeats(t.Texts(column)); r.distinct > few && 10*r.single > 9*r.cells {
		const form = "%d values in %d rows look like IDs, measurements or free text, not like a category"
		return t.Faultf(column, -1, form, r.distinct, r.cells)
	}
	return nil
}

var (
	idName    = regexp.MustCompile(`(?i:(^|[ _.-])(id|index|key|row|no))$|[a-z]I[dD]$`)
	labelName = regexp.MustCompile(`^y$|(^|[ _.-])(labels?|class|target|outcome|category|species|diagnosis)([ _.-]|$)`)
	gotaName  = regexp.MustCompile(`^X\d+$`) // of a column that has none
)

func hasFraction(value float64) bool { return value != math.Trunc(value) }

// distinctWhole returns the range of values that are whole and all differ, or else 0.
func distinctWhole(values []float64) float64 {
	if slices.Contains(values[1:], values[0]) || slices.ContainsFunc(values, hasFraction) {
		return 0
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(sorted) < len(values) {
		return 0
	}
	return sorted[len(sorted)-1] - sorted[0] + 1
}

// looksLikeID reports whether values are distinct whole numbers that count up, or have a name like an ID's.
func looksLikeID(name string, values []float64) bool {
	span := distinctWhole(values)
	if len(values) < 5 || !(span > 0) {
		return false
	}
	return span == float64(len(values)) || idName.MatchString(name) || len(values) >= few && slices.IsSorted(values)
}

// isRenamedIndex reports whether a column is the index of pandas or R under gota's name for
// it. Rows may have been filtered or shuffled, but measurements in so small a range would repeat.
func isRenamedIndex(column string, t *table.Table) bool {
	if !gotaName.MatchString(column) || !t.Typed(column, series.Int) {
		return false
	}
	values := t.Frame.Col(column).Float()
	count, span := float64(len(values)), distinctWhole(values)
	return span > 0 && slices.Min(values) >= 0 && (looksLikeID(column, values) || count*count > 10*span)
}

// isID reports whether a column of numbers looks like the rows' IDs.
func isID(column string, t *table.Table) bool {
	k, _ := t.Find(column)
	return looksLikeID(column, t.Series(k).Float()) || isRenamedIndex(column, t)
}

// looksLikeLabel reports whether a column has a name like a label's, and a few whole values.
func looksLikeLabel(name string, values []float64) bool {
	if !labelName.MatchString(strings.ToLower(name)) || slices.ContainsFunc(values, hasFraction) {
		return false
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
	return distinct > 1 && distinct <= min(len(values)/3, 100)
}
