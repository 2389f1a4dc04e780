package adapters

import (
	"strings"

	"github.com/go-otari/otari/internal/cell"
)

// unknownClass is what gota calls a missing value.
const unknownClass = "NaN"

// classKey returns the form in which labels are compared, or "" for a missing one.
// Numbers compare by value, so 1 and 1.0 are one class.
func classKey(label string) string {
	label = strings.TrimSpace(label)
	if value, ok := cell.Number(label); ok && !cell.Identifier(label) {
		label = cell.Format(value)
	}
	if label == unknownClass {
		return ""
	}
	return label
}

// classes numbers the classes of a table in the order in which they appear.
type classes struct {
	names []string // as first written
	keys  *cell.Names
}

func newClasses(labels []string) *classes {
	c := &classes{keys: cell.NewNames()}
	for _, label := range labels {
		if _, known := c.keys.Exact(classKey(label)); !known && classKey(label) != "" {
			c.keys.Add(classKey(label), len(c.names))
			c.names = append(c.names, label)
		}
	}
	return c
}

// encode returns each label's class, whatever its case and spacing. A missing label
// gets −1, and a new class the number after the last.
func (c *classes) encode(labels []string) []int {
	codes := make([]int, len(labels))
	for i, label := range labels {
		var known bool
		if key := classKey(label); key == "" {
			codes[i] = -1
		} else if codes[i], known = c.keys.Find(key); !known {
			codes[i] = len(c.names)
		}
	}
	return codes
}
