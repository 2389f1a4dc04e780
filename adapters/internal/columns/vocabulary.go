package columns

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/go-otari/otari/internal/cell"
)

// Unknown is what gota calls a missing value.
const Unknown = "NaN"

// Key returns the form in which labels and levels are compared, or "" for a missing one.
// Canonically equal Unicode is one, and so are 1 and 1.0, but not 3.1 and 3.10.
func Key(text string) string {
	text = norm.NFC.String(strings.TrimSpace(text))
	if value, ok := numberOf(text); ok && !(value > math.Floor(value)) {
		text = cell.Format(value)
	}
	if text == Unknown {
		return ""
	}
	return text
}

// numberOf returns the value of a label or level, unless it is a word or digits such as 007.
func numberOf(text string) (value float64, ok bool) {
	value, ok = cell.Number(text)
	return value, ok && !cell.Identifier(text)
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

// Vocabulary numbers the classes of a label, the levels of a category, or domains.
type Vocabulary struct {
	Names   []string // as first written
	written map[string]int
	keys    *cell.Names
	values  map[float64]int // −1 where two names have one value
}

// NewVocabulary numbers the names as they are given.
func NewVocabulary(names []string) *Vocabulary {
	v := &Vocabulary{written: map[string]int{}, keys: cell.NewNames(), values: map[float64]int{}}
	for _, name := range names {
		v.add(name)
	}
	return v
}

// collect numbers the distinct cells of a column in the order in which they appear.
func collect(cells []string) *Vocabulary {
	v := NewVocabulary(nil)
	for _, text := range cells {
		if _, known := v.written[text]; known {
			continue
		}
		if _, known := v.keys.Exact(Key(text)); !known && Key(text) != "" {
			v.add(text)
		}
	}
	return v
}

func (v *Vocabulary) add(name string) {
	code := len(v.Names)
	v.Names, v.written[name] = append(v.Names, name), code
	v.keys.Add(Key(name), code)
	if value, ok := numberOf(name); ok {
		if _, twice := v.values[value]; twice {
			code = -1
		}
		v.values[value] = code
	}
}

// Find returns a cell's number, whatever its case, spacing and way of writing a number,
// as long as that leaves no doubt. A missing cell gets −1, and a new one the number after the last.
func (v *Vocabulary) Find(text string) int {
	if code, ok := v.written[text]; ok {
		return code
	}
	key := Key(text)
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
	return len(v.Names)
}

// Has reports whether a number is that of a name.
func (v *Vocabulary) Has(code int) bool { return code >= 0 && code < len(v.Names) }

// Encode is Find for each of some cells.
func (v *Vocabulary) Encode(cells []string) []int {
	codes := make([]int, len(cells))
	for i, text := range cells {
		codes[i] = v.Find(text)
	}
	return codes
}

// Sorted returns the names, with numbers first and by their size.
func (v *Vocabulary) Sorted() []string { return slices.SortedFunc(slices.Values(v.Names), byValue) }

// With returns the vocabulary, followed by the names in some cells that are new, sorted.
func (v *Vocabulary) With(cells []string) *Vocabulary {
	added := slices.DeleteFunc(collect(cells).Sorted(), func(name string) bool { return v.Has(v.Find(name)) })
	return NewVocabulary(slices.Concat(v.Names, added))
}
