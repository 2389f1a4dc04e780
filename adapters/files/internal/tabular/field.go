package tabular

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
)

// Field is what a file says of one of its columns.
type Field struct {
	Name     string
	Declared series.Type // or "" to go by the cells
	Kind     Kind
	// Localized is true if its numbers may have a decimal comma, or thousands set off.
	Localized bool
	// Continental is true if its file is of a form that usually has a decimal comma.
	Continental bool
	// Optional is true if a part of a folder may leave it out, or give it another type.
	Optional bool
	// OnlyNumbers is true if a word in it is an error, however many there are.
	OnlyNumbers bool
	List        string // the name of the list that it is an element of, if any
	Native      Native // or nil
}

// Native is a column's exact type in a format that has such.
type Native interface {
	// Widen returns a type that holds the values of this one and another, or nil if it knows none.
	Widen(other Native) Native
}

// Widen returns the field of a column that is of two kinds in two parts, if there is one.
func (f Field) Widen(other Field) (_ Field, ok bool) {
	number := func(k Kind) bool { return k == IntegerKind || k == RealKind }
	switch {
	case f.Native == nil || other.Native == nil:
		return f, f.Declared == other.Declared || other.Kind == UnknownKind
	case other.Kind == UnknownKind:
		return f, true
	case f.Kind == UnknownKind:
		return other, true
	case f.Declared != other.Declared && (!number(f.Kind) || !number(other.Kind)):
		return f, false
	}
	if f.Declared != other.Declared {
		f.Declared = "" // The cells decide.
	}
	f.Kind, f.Native = f.Kind.And(other.Kind), f.Native.Widen(other.Native)
	if f.Native == nil && f.Kind != NestedKind {
		f.Kind = TextKind // That keeps every digit.
	}
	return f, true
}

// Elements returns a field for each number of a list.
func Elements(list string, length int) []Field {
	fields := make([]Field, length)
	for k := range fields {
		fields[k] = Field{Name: ElementName(list, k), Declared: series.Float, List: list}
	}
	return fields
}

// ElementName returns that of a list's number k.
func ElementName(list string, k int) string { return fmt.Sprintf("%s[%d]", list, k) }

// Kind is what the text in a column's cells stands for.
type Kind int

// The kinds.
const (
	UnknownKind Kind = iota
	TextKind
	IntegerKind
	RealKind
	BooleanKind
	DateKind
	TimestampKind // without a zone
	NestedKind    // as JSON
)

// TimestampLayout is that of a timestamp's cells.
const TimestampLayout = "2006-01-02T15:04:05.999999999"

// NumberKind returns the kind of a number. Digits that no machine number holds are text.
func NumberKind(text string) Kind {
	if _, err := strconv.ParseInt(text, 10, 64); err == nil {
		return IntegerKind
	}
	if cell.Identifier(strings.TrimPrefix(text, "-")) {
		return TextKind
	}
	return RealKind
}

// And returns the kind of a column that has cells of both kinds.
func (k Kind) And(other Kind) Kind {
	switch low, high := min(k, other), max(k, other); {
	case low == high, low == UnknownKind, low == IntegerKind && high == RealKind, low == DateKind && high == TimestampKind:
		return high
	}
	return TextKind
}

// ParseMoment reads a date, or a timestamp without a zone.
func ParseMoment(text string) (time.Time, error) {
	if len(text) == len(time.DateOnly) {
		return time.Parse(time.DateOnly, text)
	}
	return time.Parse(TimestampLayout, text)
}

// Among reports whether a list of names has the given one, whatever its case and spacing.
func Among(names []string, name string) bool {
	folded := cell.ColumnKey(name)
	return slices.ContainsFunc(names, func(other string) bool { return cell.ColumnKey(other) == folded })
}
