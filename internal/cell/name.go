package cell

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hbollon/go-edlib"
	"golang.org/x/text/unicode/norm"
)

// Fold returns a name without its case and spaces, and with its accents composed.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '\ufeff' { // gota's reader leaves a byte-order mark in the first name.
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFC.String(name))
}

// Gist is like Fold, and also leaves out accents, the width of letters and the punctuation that ends a sentence.
func Gist(name string) string {
	return strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f { // Marks of other scripts make other letters.
			return -1
		}
		return r
	}, strings.TrimRight(norm.NFKD.String(Fold(name)), ".,;:!"))
}

// ColumnKey is like Fold, and also leaves out the underscores, dots and hyphens that stand for
// spaces. Those that could be a number's stay: between digits, and a hyphen before one.
func ColumnKey(name string) string {
	letters := []rune(Fold(name))
	digit := func(at int) bool { return at >= 0 && at < len(letters) && unicode.IsDigit(letters[at]) }
	var key []rune
	for at, r := range letters {
		if !strings.ContainsRune("_.-", r) || digit(at+1) && (r == '-' || digit(at-1)) {
			key = append(key, r)
		}
	}
	return cmp.Or(string(key), string(letters))
}

var bandName = regexp.MustCompile(`^x?(\d[\d.,e+]*)(?:nm)?$`)

// bandKey is like ColumnKey, and gives one key to the ways in which programs write a name that is a number: 1100,
// 1100.0, 1.1e+03, 1100 nm, and the X1100 of R.
func bandKey(name string) string {
	key := ColumnKey(name)
	if match := bandName.FindStringSubmatch(key); match != nil {
		if value, ok := EitherNumber(match[1]); ok {
			return strconv.FormatFloat(value, 'g', -1, 32)
		}
	}
	return key
}

// Names finds names, forgiving case and spacing where that is not ambiguous.
type Names struct {
	exact   map[string]int
	keys    []func(string) string // each more forgiving than the last
	numbers [3]map[string]int     // by key; −1 if several names have it
}

// NewNames numbers the names from 0.
func NewNames(names ...string) *Names { return newNames(names, Fold) }

// NewColumns is like NewNames, and also finds names by their ColumnKey, or by the number that they are.
func NewColumns(names ...string) *Names { return newNames(names, Fold, ColumnKey, bandKey) }

func newNames(names []string, keys ...func(string) string) *Names {
	n := &Names{map[string]int{}, keys, [3]map[string]int{{}, {}, {}}}
	for k, name := range names {
		n.Add(name, k)
	}
	return n
}

// Add gives a name a number, unless it has one.
func (n *Names) Add(name string, number int) {
	if _, ok := n.exact[name]; ok {
		return
	}
	n.exact[name] = number
	for k, keyOf := range n.keys {
		key := keyOf(name)
		if _, taken := n.numbers[k][key]; taken {
			number = -1
		}
		n.numbers[k][key] = number
	}
}

// Exact returns the number of exactly that name.
func (n *Names) Exact(name string) (number int, ok bool) {
	number, ok = n.exact[name]
	return number, ok
}

// Find returns the number of that name, or else of the only one that is like it.
func (n *Names) Find(name string) (number int, ok bool) {
	number, ok = n.exact[name]
	for k := 0; !ok && k < len(n.keys); k++ {
		number, ok = n.numbers[k][n.keys[k](name)]
	}
	return number, ok && number >= 0
}

// Has reports whether Find succeeds.
func (n *Names) Has(name string) bool {
	_, ok := n.Find(name)
	return ok
}

// Suggest returns a question that offers the name nearest to a mistyped one, with
// the prefix, or "" if none is near.
func Suggest(typed, prefix string, names []string) string {
	const longest = 400 // bytes; the time grows with their square
	best, least := "", 1+min(len(typed)/3, 3)
	for _, name := range names {
		if max(len(typed), len(name)) > longest {
			continue
		}
		if d := edlib.OSADamerauLevenshteinDistance(Fold(typed), Fold(name)); d < least {
			best, least = name, d
		}
	}
	if best == "" {
		return ""
	}
	return `; did you mean "` + prefix + best + `"?`
}

var indexName = regexp.MustCompile(`^(|Unnamed: \d+|__index_level_\d+__)$`)

// Index reports whether a column's name is none, or what pandas calls an index that had none.
func Index(name string) bool { return indexName.MatchString(name) }

// List quotes the first few names, and counts the rest.
func List(names []string, most int) string {
	if len(names) == 0 {
		return "none"
	}
	quoted := slices.Clone(names)
	for k, name := range names[:min(len(names), most)] {
		quoted[k] = fmt.Sprintf("%q", name)
	}
	return Join(quoted, most)
}

// Join joins the first few items, and counts the rest.
func Join(items []string, most int) string {
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// AlsoAtFault adds the faults of other columns to an error, each on a line of its own.
func AlsoAtFault(err error, others []string) error {
	const most = 100
	if len(others) > most {
		others = append(others[:most:most], fmt.Sprintf("and %d more columns", len(others)-most))
	}
	if len(others) == 0 {
		return err
	}
	return fmt.Errorf("%w; also at fault:\n  %s", err, strings.Join(others, "\n  "))
}

// Counts counts cells by their column.
type Counts struct {
	Total int
	parts []string
}

// Add counts those of one column.
func (c *Counts) Add(column string, count int) {
	if count > 0 {
		c.Total, c.parts = c.Total+count, append(c.parts, fmt.Sprintf("%d in %q", count, column))
	}
}

func (c Counts) String() string { return fmt.Sprintf("%d (%s)", c.Total, Join(c.parts, 20)) }

// Unused returns a name with as many underscores at its end as make it none of the taken ones.
func Unused(name string, taken []string) string {
	for slices.Contains(taken, name) {
		name += "_"
	}
	return name
}
