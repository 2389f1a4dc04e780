// Package names gives enumerations their text form.
package names

import (
	"fmt"
	"slices"
	"strings"
)

// Set names the values 0, 1, 2, … of an enumeration.
type Set struct {
	Kind  string
	Names []string
}

// Has reports whether value has a name.
func (s Set) Has(value int) bool { return value >= 0 && value < len(s.Names) }

// String returns the name of value, or its number if it has none.
func (s Set) String(value int) string {
	if !s.Has(value) {
		return fmt.Sprintf("%s(%d)", s.Kind, value)
	}
	return s.Names[value]
}

// Parse sets value to the one named by text, in any case.
func Parse[T ~int](s Set, value *T, text []byte) error {
	index := slices.Index(s.Names, strings.ToLower(string(text)))
	if index < 0 {
		return fmt.Errorf("unknown %s %q: choose from %s", s.Kind, text, strings.Join(s.Names, ", "))
	}
	*value = T(index)
	return nil
}
