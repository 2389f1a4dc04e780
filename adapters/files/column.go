package files

import (
	"cmp"
	"math"
	"slices"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
)

// role is how a column is read.
type role int

const (
	undecided role = iota
	numeric
	verbatim
	category // verbatim, but a value is expected
)

// column is one column of the rows in hand.
type column struct {
	*tabular.Field
	role    role
	named   bool // by the options
	fill    *float64
	imputed int // cells, so far
	cells   []string
	stored  []bool // by cell, if the format tells; see record
	survey         // if it may be numeric
}

func (c *column) series() series.Series {
	if c.role == numeric && c.Declared != series.Int {
		return series.New(c.values, series.Float, c.Name)
	}
	s := series.New(c.cells, cmp.Or(c.Declared, series.String), c.Name)
	for i, text := range c.cells {
		if text == tabular.TextNaN {
			s.Elem(i).Set(series.Strings(tabular.Null).Elem(0)) // From an element, gota takes just the text.
		}
	}
	return s
}

// found returns what the survey has found in the cells.
func (c *column) found() columns.Cells {
	return columns.Cells{
		Numbers: c.numbers, Words: c.words, Identifiers: c.identifier, Fractions: c.point >= 0 || c.comma >= 0,
		Declared: c.OnlyNumbers, Long: c.OnlyNumbers && slices.ContainsFunc(c.cells, isLong),
	}
}

// isLong reports whether a cell has more digits than a float keeps.
func isLong(text string) bool { return len(text) > 15 && cell.Identifier(text) }

// parse turns the cells of numeric columns into values.
func (r *Reader) parse() error {
	parallel.All(parallel.Workers(len(r.columns)), len(r.columns), func(_, k int) {
		if c := &r.columns[k]; c.role == numeric || c.role == undecided {
			c.survey = newSurvey(c.cells, c.Localized, c.stored)
		}
	})
	var numbers []*column
	for k := range r.columns {
		c := &r.columns[k]
		if c.role == undecided && c.found().Numeric() {
			c.role = numeric
		} else if c.role == undecided {
			c.role = verbatim
		}
		if c.role == numeric {
			numbers = append(numbers, c)
		}
	}
	if err := r.chooseDecimal(numbers); err != nil {
		return err
	}
	leftOut := make([]bool, len(r.lines))
	for _, c := range numbers {
		if err := r.convert(c, leftOut); err != nil {
			return err
		}
	}
	for k := range r.columns {
		if err := r.screen(&r.columns[k], leftOut); err != nil {
			return err
		}
	}
	if !r.parsed {
		r.noteTotals(numbers)
		r.noteTextOfNumbers()
	}
	r.parsed = true
	if r.missing == Drop || r.options.Reject != nil {
		r.drop(leftOut)
	}
	return nil
}

// chooseDecimal settles the decimal mark from the cells that only one mark explains.
func (r *Reader) chooseDecimal(columns []*column) error {
	find := func(position func(*column) int) (c *column, i int) {
		for _, c := range columns {
			if i := position(c); i >= 0 && c.Localized {
				return c, i
			}
		}
		return nil, -1
	}
	if r.decimal != 0 {
		return nil
	}
	point, p := find(func(c *column) int { return c.point })
	comma, q := find(func(c *column) int { return c.comma })
	grouped, g := find(func(c *column) int { return c.grouped })
	either, e := find(func(c *column) int { return c.either })
	switch {
	case point != nil && comma != nil:
		return tabular.Faultf(r.lines[q], "Decimal", "%q is %w: it has a decimal comma, but %q on line %d has a point", comma.cells[q], ErrAmbiguous, point.cells[p], r.lines[p]).In(comma.Name)
	case comma != nil:
		r.decimal = ','
		r.options.Notef("", "numbers are read with a decimal comma")
	case point == nil && grouped != nil:
		return tabular.Faultf(r.lines[g], "Decimal", "%q is %w: its comma may mark decimals or thousands", grouped.cells[g], ErrAmbiguous).In(grouped.Name)
	case point == nil && either != nil:
		r.decimal = '.'
		if either.Continental {
			r.options.Notef("", "the point in %q is read as a decimal mark", either.cells[e])
		}
	case point != nil:
		r.decimal = '.'
	}
	return nil
}

// convert completes a numeric column's values, and marks the rows that are to be left out.
func (r *Reader) convert(c *column, leftOut []bool) error {
	var missing []int
	for i, text := range c.cells {
		if r.decimal == ',' && c.Localized && (c.stored == nil || !c.stored[i]) {
			c.values[i], _ = tabular.ParseNumber(text, ',')
		}
		var err error
		switch {
		case !math.IsNaN(c.values[i]):
		case !cell.Missing(text) && c.words > c.numbers && !c.OnlyNumbers:
			err = r.refuse(tabular.Faultf(r.lines[i], "Numeric", "%q is %w", text, ErrNotNumber).In(c.Name), i, leftOut)
		case !cell.Missing(text):
			err = r.refuse(tabular.Faultf(r.lines[i], "Text", "%q is %w, in a column of numbers", text, ErrNotNumber).In(c.Name), i, leftOut)
		case r.missing == Impute && !leftOut[i]:
			missing = append(missing, i)
		default:
			err = r.gap(c, i, leftOut)
		}
		if err != nil {
			return err
		}
	}
	if len(missing) == 0 {
		return nil
	}
	fill, known := 0.0, slices.DeleteFunc(slices.Clone(c.values), math.IsNaN)
	for _, value := range known {
		fill += value / float64(len(known))
	}
	if c.fill != nil {
		fill = *c.fill
	} else if len(known) == 0 {
		return tabular.Faultf(r.lines[0], "Missing", "every cell is a %w, so there is no mean to impute", ErrMissing).In(c.Name)
	}
	for _, i := range missing {
		c.values[i] = fill
	}
	c.imputed += len(missing)
	if c.Declared == series.Int {
		c.Declared = series.Float
	}
	return nil
}

// screen finds the gaps of a category.
func (r *Reader) screen(c *column, leftOut []bool) error {
	for i := 0; c.role == category && i < len(c.cells); i++ {
		if !cell.MissingLevel(c.cells[i]) {
			continue
		}
		if err := r.gap(c, i, leftOut); err != nil {
			return err
		}
		if r.missing == Impute {
			c.imputed++
		}
	}
	return nil
}

// gap refuses or drops a row for its missing cell, if the options say so.
func (r *Reader) gap(c *column, i int, leftOut []bool) error {
	switch action := r.missing; {
	case action == Refuse || action == Drop && r.options.Reject != nil:
		return r.refuse(tabular.Faultf(r.lines[i], "Missing", "%w %q", ErrMissing, c.cells[i]).In(c.Name), i, leftOut)
	case action == Drop && !leftOut[i]:
		leftOut[i] = true
		r.dropped++
	}
	return nil
}

// refuse returns the fault of a row, or rejects the row if it has not been yet.
func (r *Reader) refuse(fault *tabular.Error, i int, leftOut []bool) error {
	if r.options.Reject == nil {
		return fault
	}
	if !leftOut[i] {
		r.options.Reject(fault, r.texts[i])
		leftOut[i], r.rejected = true, true
	}
	return nil
}

// noteTotals points out a last row that is the sum of the others, as spreadsheets add. Some columns
// may be left out of it, or have gaps, so half of them will do.
func (r *Reader) noteTotals(columns []*column) {
	last, tried, sums := len(r.lines)-1, 0, 0
	for _, c := range columns {
		sum, size := 0.0, 0.0
		for _, value := range c.values[:last] {
			if !math.IsNaN(value) {
				sum, size = sum+value, size+math.Abs(value)
			}
		}
		if size > 0 && !math.IsNaN(c.values[last]) {
			tried++
			if math.Abs(sum-c.values[last]) <= 1e-3*size && !slices.Contains(c.values[:last], sum) {
				sums++
			}
		}
	}
	if last >= 3 && sums > 0 && 2*sums >= tried {
		r.options.Notef("", "line %d looks like a row of totals; it is read as data, so remove it if it is one", r.Line(last))
	}
}

// noteTextOfNumbers points out columns that could be numbers, but that the file has as text.
func (r *Reader) noteTextOfNumbers() {
	isNumber := func(text string) bool { _, ok := tabular.EitherNumber(text); return ok && !cell.Missing(text) }
	isWord := func(text string) bool { return !isNumber(text) && !cell.Missing(text) }
	var names []string
	for _, c := range r.columns {
		if c.Kind == tabular.TextKind && c.role == verbatim && !c.named && !slices.ContainsFunc(c.cells, isWord) && slices.ContainsFunc(c.cells, isNumber) {
			names = append(names, c.Name)
		}
	}
	if names != nil {
		r.options.Notef("", "stored as text, and so not read as numbers: %s", cell.List(names, 8))
	}
}

func (r *Reader) drop(leftOut []bool) {
	for k := range r.columns {
		c := &r.columns[k]
		if c.cells = without(c.cells, leftOut); c.role == numeric {
			c.values = without(c.values, leftOut)
		}
	}
	r.lines, r.numbers = without(r.lines, leftOut), without(r.numbers, leftOut)
}

func without[T any](list []T, marked []bool) []T {
	kept := list[:0]
	for i, item := range list {
		if !marked[i] {
			kept = append(kept, item)
		}
	}
	return kept
}
