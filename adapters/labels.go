package adapters

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/go-otari/otari/internal/cell"
)

// unknownClass is what gota calls a missing value.
const unknownClass = "NaN"

// keyOf returns the form in which labels and levels are compared, or "" for a missing one.
// Canonically equal Unicode is one, and so are 1 and 1.0, but not 3.1 and 3.10.
func keyOf(text string) string {
	text = norm.NFC.String(strings.TrimSpace(text))
	if value, ok := numberOf(text); ok && !(value > math.Floor(value)) {
		text = cell.Format(value)
	}
	if text == unknownClass {
		return ""
	}
	return text
}

// numberOf returns the value of a label or level, unless it is a word or digits such as 007.
func numberOf(text string) (value float64, ok bool) {
	value, ok = cell.Number(text)
	return value, ok && !cell.Identifier(text)
}

// meansUnknown reports whether a label looks like a mark for rows that have none, as scikit-learn's −1 is.
func meansUnknown(name string) bool {
	value, number := cell.Number(name)
	word := strings.Trim(cell.Gist(name), "-?")
	return number && value < 0 || cell.MissingLevel(name) || slices.Contains([]string{"", "unknown", "unlabeled", "unlabelled"}, word)
}

// byValue orders names, with numbers first and by their size.
func byValue(a, b string) int {
	size := func(text string) float64 {
		if value, ok := cell.Number(text); ok {
			return value
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(size(a), size(b)), strings.Compare(a, b))
}

// vocabulary numbers the classes of a label, or the levels of a category.
type vocabulary struct {
	names   []string // as first written
	written map[string]int
	keys    *cell.Names
	values  map[float64]int // −1 where two names have one value
}

// newVocabulary numbers the names as they are given.
func newVocabulary(names []string) *vocabulary {
	v := &vocabulary{written: map[string]int{}, keys: cell.NewNames(), values: map[float64]int{}}
	for _, name := range names {
		v.add(name)
	}
	return v
}

// collect numbers the distinct cells of a column in the order in which they appear.
func collect(cells []string) *vocabulary {
	v := newVocabulary(nil)
	for _, text := range cells {
		if _, known := v.written[text]; known {
			continue
		}
		if _, known := v.keys.Exact(keyOf(text)); !known && keyOf(text) != "" {
			v.add(text)
		}
	}
	return v
}

func (v *vocabulary) add(name string) {
	code := len(v.names)
	v.names, v.written[name] = append(v.names, name), code
	v.keys.Add(keyOf(name), code)
	if value, ok := numberOf(name); ok {
		if _, twice := v.values[value]; twice {
			code = -1
		}
		v.values[value] = code
	}
}

// find returns a cell's number, whatever its case, spacing and way of writing a number,
// as long as that leaves no doubt. A missing cell gets −1, and a new one the number after the last.
func (v *vocabulary) find(text string) int {
	if code, ok := v.written[text]; ok {
		return code
	}
	key := keyOf(text)
	if key == "" {
		return -1
	}
	if code, ok := v.keys.Find(key); ok {
		return code
	}
	if value, ok := numberOf(key); ok {
		if code, ok := v.values[value]; ok && code >= 0 {
			return code
		}
	}
	return len(v.names)
}

func (v *vocabulary) encode(cells []string) []int {
	codes := make([]int, len(cells))
	for i, text := range cells {
		codes[i] = v.find(text)
	}
	return codes
}

func (v *vocabulary) sorted() []string { return slices.SortedFunc(slices.Values(v.names), byValue) }

// with returns the vocabulary, followed by the names in some cells that are new, sorted.
func (v *vocabulary) with(cells []string) *vocabulary {
	added := slices.DeleteFunc(collect(cells).sorted(), func(name string) bool { return v.find(name) < len(v.names) })
	return newVocabulary(slices.Concat(v.names, added))
}
