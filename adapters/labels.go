package adapters

import (
	"strings"

	"github.com/go-otari/otari/internal/cell"
)

// classKey returns the form in which the labels of two tables are compared, or ""
// for a missing label. Numbers compare by value, so 1 and 1.0 are one class.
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

// labelCodes numbers classes in the order in which they appear.
type labelCodes map[string]int

// encode returns each row's class, or -1 if it has none.
func (c labelCodes) encode(t *table, column string) []int {
	labels := make([]int, t.frame.Nrow())
	for i, label := range t.texts(column) {
		key := classKey(label)
		if key == "" {
			labels[i] = -1
			continue
		}
		if _, ok := c[key]; !ok {
			c[key] = len(c)
		}
		labels[i] = c[key]
	}
	return labels
}
