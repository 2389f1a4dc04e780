package adapters

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/transform"
)

// levels numbers those of a category in both tables. They are sorted, so the order of rows
// does not matter, and spelled as in the source.
type levels struct {
	*vocabulary
	missing string // how a missing cell is written
}

func newLevels(source, target []string) *levels {
	l, all := &levels{missing: "?"}, slices.Concat(source, target)
	if i := slices.IndexFunc(all, cell.MissingLevel); i >= 0 {
		l.missing = all[i]
	}
	known := collect(present(source))
	others := slices.DeleteFunc(collect(present(target)).names, func(name string) bool { return known.find(name) < len(known.names) })
	l.vocabulary = newVocabulary(slices.SortedFunc(slices.Values(append(others, known.names...)), byValue))
	return l
}

// with returns the levels, followed by those of some cells that are new.
func (l *levels) with(cells []string) *levels {
	return &levels{l.vocabulary.with(present(cells)), l.missing}
}

// present returns the cells of a category that are not missing.
func present(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), cell.MissingLevel)
}

// level returns that of a cell. One that the fit never saw gets the number after the last.
func (l *levels) level(text string, allowMissing bool) (float64, error) {
	if !cell.MissingLevel(text) {
		return float64(l.find(text)), nil
	}
	if !allowMissing {
		return 0, fmt.Errorf("%w %q", ErrMissing, text)
	}
	return transform.MissingLevel, nil
}

// text is the inverse of level. A new level stays as it was written.
func (l *levels) text(level int, written string) string {
	switch {
	case level == transform.MissingLevel:
		return l.missing
	case level < len(l.names):
		return l.names[level]
	}
	return written
}

// series returns the levels in place of a column of the table, in its type if that can hold
// them all. Where a level is new, the column's own cell stays.
func (l *levels) series(t *table, column string, codes []float64) series.Series {
	cells, kind := make([]string, len(codes)), series.String
	if k, ok := t.columns.Find(column); ok {
		cells, kind = t.texts(column), t.types[k]
	}
	if slices.ContainsFunc(l.names, func(name string) bool { return !holds(kind, name) }) {
		kind = series.String
	}
	for i, code := range codes {
		level := int(code)
		cells[i] = l.text(level, cells[i])
		if kind != series.String && level >= 0 && level < len(l.names) {
			cells[i] = keyOf(cells[i])
		}
	}
	return series.New(cells, kind, column)
}

// holds reports whether a series of the type can hold a level.
func holds(kind series.Type, name string) bool {
	switch key := keyOf(name); kind {
	case series.Int:
		value, err := strconv.Atoi(key)
		return err == nil && strconv.Itoa(value) == key
	case series.Float:
		value, ok := cell.Number(key)
		return ok && cell.Format(value) == key
	case series.Bool:
		return strings.EqualFold(key, "true") || strings.EqualFold(key, "false")
	}
	return true
}
