package files

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
)

// field is what a file says of one of its columns.
type field struct {
	name     string
	declared series.Type // or "" to go by the cells
	kind     kind
	// localized is true if its numbers may have a decimal comma, or thousands set off.
	localized bool
	// continental is true if its file is of a form that usually has a decimal comma.
	continental bool
	// optional is true if a part of a folder may leave it out, or give it another type.
	optional bool
	// onlyNumbers is true if a word in it is an error, however many there are.
	onlyNumbers bool
	list        string // the name of the list that it is an element of, if any
	native      native // or nil
}

// native is a column's exact type in a format that has such.
type native interface {
	// widen returns a type that holds the values of this one and another, or nil if it knows none.
	widen(other native) native
}

// widen returns the field of a column that is of two kinds in two parts, if there is one.
func (f field) widen(other field) (_ field, ok bool) {
	number := func(k kind) bool { return k == integerKind || k == realKind }
	switch {
	case f.native == nil || other.native == nil:
		return f, f.declared == other.declared || other.kind == unknownKind
	case other.kind == unknownKind:
		return f, true
	case f.kind == unknownKind:
		return other, true
	case f.declared != other.declared && (!number(f.kind) || !number(other.kind)):
		return f, false
	}
	if f.declared != other.declared {
		f.declared = "" // The cells decide.
	}
	f.kind, f.native = f.kind.and(other.kind), f.native.widen(other.native)
	if f.native == nil && f.kind != nestedKind {
		f.kind = textKind // That keeps every digit.
	}
	return f, true
}

// elements returns a field for each number of a list.
func elements(list string, length int) []field {
	fields := make([]field, length)
	for k := range fields {
		fields[k] = field{name: elementName(list, k), declared: series.Float, list: list}
	}
	return fields
}

// elementName returns that of a list's number k.
func elementName(list string, k int) string { return fmt.Sprintf("%s[%d]", list, k) }

// kind is what the text in a column's cells stands for.
type kind int

// The kinds.
const (
	unknownKind kind = iota
	textKind
	integerKind
	realKind
	booleanKind
	dateKind
	timestampKind // without a zone
	nestedKind    // as JSON
)

// timestampLayout is that of a timestamp's cells.
const timestampLayout = "2006-01-02T15:04:05.999999999"

// numberKind returns the kind of a number. Digits that no machine number holds are text.
func numberKind(text string) kind {
	if _, err := strconv.ParseInt(text, 10, 64); err == nil {
		return integerKind
	}
	if cell.Identifier(strings.TrimPrefix(text, "-")) {
		return textKind
	}
	return realKind
}

// and returns the kind of a column that has cells of both kinds.
func (k kind) and(other kind) kind {
	switch low, high := min(k, other), max(k, other); {
	case low == high, low == unknownKind, low == integerKind && high == realKind, low == dateKind && high == timestampKind:
		return high
	}
	return textKind
}

// parseMoment reads a date, or a timestamp without a zone.
func parseMoment(text string) (time.Time, error) {
	if len(text) == len(time.DateOnly) {
		return time.Parse(time.DateOnly, text)
	}
	return time.Parse(timestampLayout, text)
}

// among reports whether a list of names has the given one, whatever its case and spacing.
func among(names []string, name string) bool {
	folded := cell.ColumnKey(name)
	return slices.ContainsFunc(names, func(other string) bool { return cell.ColumnKey(other) == folded })
}
