package columns

import (
	"maps"
	"math"
	"slices"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// Constant is a feature that a side did not measure, and the value that stands in all its rows.
type Constant struct {
	Side    transform.Side
	Feature int
	Value   float64
}

// constant returns the one value in a column, if it is no accident that there is no other, given the other table.
func constant(own, other []float64) (value float64, ok bool) {
	var equal, others, both float64
	for _, v := range own {
		if math.IsNaN(v) {
			continue
		} else if equal > 0 && v != value {
			return 0, false
		}
		value, equal = v, equal+1
	}
	for _, v := range other {
		if v == value {
			both++
		} else if !math.IsNaN(v) {
			others++
		}
	}
	// Rows may be alike for other reasons than chance, so it takes at least six.
	usual := max((equal+both)/(equal+both+others), 0.1)
	return value, math.Pow(usual, equal-1) < rare && equal > 1
}

// examine finds the gaps that are written as numbers: codes, wild cells, and columns that a side did not measure.
// The last two take a label, since the paper's method takes each point as it is.
func (d decision) examine() error {
	var (
		refined   = d.label != nil && !d.Asked.Plain
		constants = make([][]Constant, len(d.Features))
	)
	d.Ranges = make([]Range, len(d.Features))
	parallel.All(parallel.Workers(len(d.Features)), len(d.Features), func(_, k int) {
		tables := d.values(d.Features[k])
		if !d.IsCategory(k) {
			d.Ranges[k] = newRange(tables, refined)
			if d.marksClass(d.Ranges[k], tables[transform.SourceSide]) {
				d.Ranges[k] = newRange(tables, false)
			}
		}
		for _, side := range []transform.Side{transform.TargetSide, transform.SourceSide} {
			if value, ok := constant(tables[side], tables[1-side]); ok && refined && constants[k] == nil {
				constants[k] = []Constant{{side, k, value}}
			}
		}
	})
	if d.Constants = slices.Concat(constants...); d.Where(d.Compared) == nil {
		d.Constants = nil // What little there is has to do.
	}
	if d.Asked.Regression && d.Label != "" {
		d.LabelRange = newRange([2][]float64{d.source.Values(d.Label)}, true)
	}
	return nil
}

// marksClass reports whether the wild numbers in a column of the source are those of half of a class, or more.
func (d decision) marksClass(r Range, values []float64) bool {
	if len(r.Found) == 0 || d.Asked.Regression || d.label == nil {
		return false
	}
	balance := map[int]int{}
	for i, value := range values {
		if r.IsWild(value) && !isCode(value) {
			balance[d.label[i]]++
		} else {
			balance[d.label[i]]--
		}
	}
	return slices.ContainsFunc(slices.Collect(maps.Values(balance)), func(more int) bool { return more >= 0 })
}

// values returns a column's numbers or levels in each table, or nil where one lacks it.
func (d decision) values(column string) (tables [2][]float64) {
	for side, t := range []*table.Table{d.source, d.target} {
		if l := d.Levels[column]; l != nil && t.Has(column) {
			tables[side], _ = l.Read(t, column, true)
			for _, i := range rows.Where(tables[side], func(v float64) bool { return v == transform.MissingLevel }) {
				tables[side][i] = math.NaN()
			}
		} else if t.Has(column) {
			tables[side] = t.Values(column)
		}
	}
	return tables
}
