package columns

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/transform"
)

// Levels numbers those of a category in both tables. They are sorted, so the order of rows
// does not matter, and spelled as in the source.
type Levels struct {
	*Vocabulary
	missing string // how a missing cell is written
}

func newLevels(source, target []string) *Levels {
	l := &Levels{NewVocabulary(collect(present(source)).With(present(target)).Sorted()), "?"}
	all := slices.Concat(source, target)
	if i := slices.IndexFunc(all, cell.MissingLevel); i >= 0 {
		l.missing = all[i]
	}
	return l
}

// present returns the cells of a category that are not missing.
func present(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), cell.MissingLevel)
}

// Level returns that of a cell. One that the fit never saw gets the number after the last.
func (l *Levels) Level(text string, allowMissing bool) (float64, error) {
	if !cell.MissingLevel(text) {
		return float64(l.Find(text)), nil
	}
	if !allowMissing {
		return 0, fmt.Errorf("%w %q", table.ErrMissing, text)
	}
	return transform.MissingLevel, nil
}

// Read returns the Level of each cell in a column.
func (l *Levels) Read(t *table.Table, column string, allowMissing bool) (levels []float64, err error) {
	levels = make([]float64, t.Frame.Nrow())
	for i, text := range t.Cells(column) {
		if levels[i], err = l.Level(text, allowMissing); err != nil {
			return nil, t.Fault(column, i, err)
		}
	}
	return levels, nil
}

// Text is the inverse of Level. A new level stays as it was written.
func (l *Levels) Text(level int, written string) string {
	switch {
	case level == transform.MissingLevel:
		return l.missing
	case l.Has(level):
		return l.Names[level]
	}
	return written
}

// Series returns some levels in place of a column of the table, in its type if that can hold
// them all. Where a level is new, the column's own cell stays.
func (l *Levels) Series(t *table.Table, column string, codes []float64) series.Series {
	cells, kind := make([]string, len(codes)), series.String
	if k, ok := t.Find(column); ok {
		cells, kind = t.Texts(column), t.Types[k]
	}
	if slices.ContainsFunc(l.Names, func(name string) bool { return !holds(kind, name) }) {
		kind = series.String
	}
	for i, code := range codes {
		cells[i] = l.Text(int(code), cells[i])
		if kind != series.String && l.Has(int(code)) {
			cells[i] = Key(cells[i])
		}
	}
	return series.New(cells, kind, column)
}

// holds reports whether a series of the type can hold a level.
func holds(kind series.Type, name string) bool {
	switch key := Key(name); kind {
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
