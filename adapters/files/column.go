package files

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/series"

	"github.com/go-otari/otari/adapters/files/internal/tabular"
	"github.com/go-otari/otari/adapters/internal/columns"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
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
	// These are set if it may be numeric.
	cell.Survey
	tally columns.Tally // of the rows so far
}

func (c *column) series() series.Series {
	if c.role == numeric && c.Declared != series.Int {
		return series.New(c.Values, series.Float, c.Name)
	}
	s := series.New(c.cells, cmp.Or(c.Declared, series.String), c.Name)
	for i, text := range c.cells {
		if text == tabular.TextNaN {
			s.Elem(i).Set(series.Strings(tabular.Null).Elem(0)) // From an element, gota takes just the text.
		}
	}
	return s
}

// isNumeric reports whether the cells are meant as numbers, so that a word among them is an error.
func (c *column) isNumeric() bool {
	isLong := func(text string) bool { return len(text) > 15 && cell.Identifier(text) }
	if c.OnlyNumbers && (c.Words > 0 || c.Numbers > 0 && !slices.ContainsFunc(c.cells, isLong)) {
		return true
	}
	return columns.AreNumbers(c.Survey)
}

// parse turns the cells of numeric columns into values.
func (r *Reader) parse() error {
	parallel.All(parallel.Workers(len(r.columns)), len(r.columns), func(_, k int) {
		if c := &r.columns[k]; c.role == numeric || c.role == undecided {
			c.Survey = cell.NewSurvey(r.naValues.Blank(c.cells), c.Localized, c.stored)
		}
	})
	var numbers []*column
	for k := range r.columns {
		c := &r.columns[k]
		if c.role == undecided && c.isNumeric() {
			c.role = numeric
		} else if c.role == undecided {
			c.role = verbatim
		}
		if c.role == numeric {
			numbers = append(numbers, c)
		}
		if c.role != verbatim {
			c.cells = r.naValues.Blank(c.cells)
		}
	}
	if err := r.chooseDecimal(numbers); err != nil {
		return err
	}
	for _, c := range numbers {
		for i := 0; r.decimal == ',' && c.Localized && i < len(c.cells); i++ {
			if c.stored == nil || !c.stored[i] {
				c.Values[i] = cell.Value(c.cells[i], ',')
			}
		}
	}
	r.dropTotals()
	var (
		leftOut = make([]bool, len(r.lines))
		faults  []*tabular.Error
	)
	for k := range r.columns {
		if fault := r.screen(&r.columns[k], leftOut); fault != nil {
			faults = append(faults, fault)
		}
	}
	if faults != nil {
		return tabular.Join(faults)
	}
	if !r.parsed {
		r.noteTextOfNumbers()
	}
	r.parsed = true
	if r.missing == Drop || r.options.Reject != nil {
		r.drop(leftOut)
	}
	return nil
}

// chooseDecimal settles the decimal mark from the cells that only one mark explains.
func (r *Reader) chooseDecimal(numbers []*column) error {
	if r.decimal != 0 {
		return nil
	}
	var point, comma, grouped []*tabular.Error // what each column would be faulted for
	var either *column
	for _, c := range numbers {
		add := func(faults *[]*tabular.Error, i int, why string) {
			if i >= 0 && c.Localized {
				fault := tabular.Faultf(r.lines[i], "Decimal", "%q is %w: %s", c.cells[i], ErrAmbiguous, why)
				*faults = append(*faults, fault.In(c.Name))
			}
		}
		add(&point, c.Point, "")
		add(&comma, c.Comma, "it has a decimal comma")
		add(&grouped, c.Grouped, "its comma may mark decimals or thousands")
		if either == nil && c.Either >= 0 && c.Localized {
			either = c
		}
	}
	switch {
	case point != nil && comma != nil && r.options.Reject != nil && len(point) > len(comma):
		r.decimal = '.' // The rows with a comma are the odd ones.
	case point != nil && comma != nil:
		comma[0].Err = fmt.Errorf("%w, but line %d has a point in %q", comma[0].Err, point[0].Line, point[0].Column)
		return tabular.Join(comma)
	case comma != nil:
		r.decimal = ','
		r.options.Notef("", "numbers are read with a decimal comma")
	case point != nil:
		r.decimal = '.'
	case grouped != nil:
		return tabular.Join(grouped)
	case either != nil:
		r.decimal = '.'
		if either.Continental {
			r.options.Notef("", "the point in %q is read as a decimal mark", either.cells[either.Either])
		}
	}
	return nil
}

// dropTotals leaves out the rows in hand that sum up others.
func (r *Reader) dropTotals() {
	all := make([]columns.Tallied, len(r.columns))
	for k := range r.columns {
		c := &r.columns[k]
		if all[k].Tally = &c.tally; c.role == numeric {
			all[k].Values = c.Values
		}
		if c.role != numeric || c.Words > 0 {
			all[k].Cells = c.cells
		}
	}
	totals := columns.Totals(all, len(r.lines))
	if found := rows.Where(totals, func(total bool) bool { return total }); found != nil {
		for _, i := range found {
			r.options.Notef("", "line %d is left out, as a row of totals", r.Line(i))
		}
		r.drop(totals)
	}
}

// screen deals with a column's words and gaps, and marks the rows that are to be left out. It returns the first fault.
func (r *Reader) screen(c *column, leftOut []bool) *tabular.Error {
	if c.role == numeric {
		return r.convert(c, leftOut)
	}
	for i := 0; c.role == category && i < len(c.cells); i++ {
		if !cell.MissingLevel(c.cells[i]) {
			continue
		}
		if fault := r.gap(c, i, leftOut); fault != nil {
			return fault
		}
		if r.missing == Impute {
			c.imputed++
		}
	}
	return nil
}

// convert is screen for numbers.
func (r *Reader) convert(c *column, leftOut []bool) *tabular.Error {
	if c.Clash != nil {
		return tabular.Faultf(0, "Text", "its unit is %w: it has both %q and %q", ErrAmbiguous, c.Clash[0], c.Clash[1]).
			In(c.Name)
	}
	var missing []int
	for i, text := range c.cells {
		var fault *tabular.Error
		switch {
		case math.Abs(c.Values[i]) <= math.MaxFloat64:
		case math.IsInf(c.Values[i], 0):
			if c.named && r.options.Reject != nil {
				fault = r.refuse(c, i, leftOut, "", fmt.Errorf("%g is %w", c.Values[i], otari.ErrNotFinite))
			}
		case !cell.Missing(text) && c.Words > c.Numbers && !c.OnlyNumbers:
			fault = r.refuse(c, i, leftOut, "Numeric", fmt.Errorf("%q is %w", text, ErrNotNumber))
		case !cell.Missing(text):
			fault = r.refuse(c, i, leftOut, "Text", fmt.Errorf("%q is %w, in a column of numbers", text, ErrNotNumber))
		case r.missing == Impute && !leftOut[i]:
			missing = append(missing, i)
		default:
			fault = r.gap(c, i, leftOut)
		}
		if fault != nil {
			return fault
		}
	}
	return r.impute(c, missing)
}

// impute fills some cells of a numeric column.
func (r *Reader) impute(c *column, missing []int) *tabular.Error {
	if len(missing) == 0 {
		return nil
	}
	fill, known := 0.0, slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN)
	for _, value := range known {
		fill += value / float64(len(known))
	}
	if c.fill != nil {
		fill = *c.fill
	} else if len(known) == 0 {
		const form = "every cell is a %w, so there is no mean to impute"
		return tabular.Faultf(r.lines[0], "Missing", form, ErrMissing).In(c.Name)
	}
	for _, i := range missing {
		c.Values[i] = fill
	}
	c.imputed += len(missing)
	if c.Declared == series.Int {
		c.Declared = series.Float
	}
	return nil
}

// gap refuses or drops a row for its missing cell, if the options say so.
func (r *Reader) gap(c *column, i int, leftOut []bool) *tabular.Error {
	switch action := r.missing; {
	case action == Refuse || action == Drop && r.options.Reject != nil:
		return r.refuse(c, i, leftOut, "Missing", fmt.Errorf("%w %q", ErrMissing, c.cells[i]))
	case action == Drop && !leftOut[i]:
		leftOut[i] = true
		r.dropped++
	}
	return nil
}

// refuse returns the fault of a cell, or rejects its row if that has not been yet.
func (r *Reader) refuse(c *column, i int, leftOut []bool, option string, cause error) *tabular.Error {
	fault := &tabular.Error{Line: r.lines[i], Column: c.Name, Option: option, Err: cause}
	if r.options.Reject == nil {
		return fault
	}
	if !leftOut[i] {
		r.options.Reject(fault, r.texts[i])
		leftOut[i], r.rejected = true, true
	}
	return nil
}

// noteTextOfNumbers points out columns that could be numbers, but that the file has as text.
func (r *Reader) noteTextOfNumbers() {
	isNumber := func(text string) bool { _, ok := cell.EitherNumber(text); return ok && !cell.Missing(text) }
	isWord := func(text string) bool { return !isNumber(text) && !cell.Missing(text) }
	var names []string
	for _, c := range r.columns {
		asText := c.Kind == tabular.TextKind && c.role == verbatim && !c.named
		if asText && !slices.ContainsFunc(c.cells, isWord) && slices.ContainsFunc(c.cells, isNumber) {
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
			c.Values = without(c.Values, leftOut)
		}
	}
	r.lines, r.numbers = without(r.lines, leftOut), without(r.numbers, leftOut)
	r.texts = without(r.texts, leftOut)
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
