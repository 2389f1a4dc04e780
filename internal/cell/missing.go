package cell

import (
	"regexp"
	"slices"
	"strings"
)

// MissingLevel reports whether a cell of a category is one of the usual ways to write no value.
func MissingLevel(text string) bool {
	switch strings.TrimSpace(text) {
	case "", "?", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null":
		return true
	}
	return false
}

// Missing is MissingLevel for a cell among numbers. More words mean a gap there, which in a category may be real
// levels: None, a dash, a spreadsheet's error, or a reading below a limit that the cell does not give.
func Missing(text string) bool {
	const longest = 24 // bytes
	if MissingLevel(text) {
		return true
	}
	text = strings.TrimSpace(text)
	if len(text) > longest {
		return false
	}
	if text[0] == '#' || strings.HasPrefix(text, "Err:") {
		return spreadsheetError.MatchString(text)
	}
	switch strings.Trim(strings.ToLower(text), "<> .") {
	case "", "-", "--", "---", "–", "—", `\n`, "na", "n/a", "n.a", "nan", "nat", "null", "none", "missing",
		"nd", "n/d", "n.d", "not detected", "lod", "loq", "lloq", "dl", "mdl", "bdl", "bld", "blq", "bql":
		return true
	}
	return false
}

// spreadsheetError matches those of Excel in any language, such as #DIV/0! and #¿NOMBRE?, and of LibreOffice.
var spreadsheetError = regexp.MustCompile(`^(#+|#[¡¿]?[\p{Lu}_/.]+0?[!?]?|Err:\d+)$`)

// NAValues are a user's own words and numbers for no value.
type NAValues []string

// Words returns those that are not numbers.
func (n NAValues) Words() NAValues {
	return slices.DeleteFunc(slices.Clone(n), func(text string) bool { return !NotNumber(text) })
}

// Numbers returns the values of the others.
func (n NAValues) Numbers() (values []float64) {
	for _, text := range n {
		if value, ok := Number(text); ok {
			values = append(values, value)
		}
	}
	return values
}

// Blank returns the cells with each of those emptied, whatever its case or way of writing a number. The slice is
// another one only if there are NAValues.
func (n NAValues) Blank(cells []string) []string {
	if len(n) == 0 {
		return cells
	}
	cells, numbers := slices.Clone(cells), n.Numbers()
	for i, text := range cells {
		value, _ := Number(text)
		same := func(word string) bool { return strings.EqualFold(strings.TrimSpace(word), strings.TrimSpace(text)) }
		if slices.Contains(numbers, value) || slices.ContainsFunc(n, same) {
			cells[i] = ""
		}
	}
	return cells
}
