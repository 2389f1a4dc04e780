package columns

import (
	"math"
	"slices"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// examine finds the gaps that are written as numbers: codes, wild cells, and columns that a side did not measure.
func (d decision) examine() error {
	constants := make([][]Constant, len(d.Features))
	groups := [][2][]int{{
		d.Domains[transform.SourceSide].Encode(d.source.Texts(d.Domain)),
		d.Domains[transform.TargetSide].Encode(d.target.Texts(d.Domain)),
	}}
	if !d.Asked.Regression {
		groups = append(groups, [2][]int{d.label})
	}
	d.Ranges = make([]Range, len(d.Features))
	parallel.All(parallel.Workers(len(d.Features)), len(d.Features), func(_, k int) {
		tables := d.values(d.Features[k])
		if !d.IsCategory(k) {
			d.Ranges[k] = d.rangeOf(tables, groups...)
		}
		if !d.learns() {
			return
		}
		for _, side := range []transform.Side{transform.TargetSide, transform.SourceSide} {
			if value, ok := constant(tables[side], tables[1-side]); ok {
				constants[k] = []Constant{{side, k, value}}
				break
			}
		}
	})
	if d.Constants = slices.Concat(constants...); d.Where(d.Compared) == nil {
		d.Constants = nil // What little there is has to do.
	}
	if !d.Asked.Regression {
		d.spareRemoteRows()
	} else if d.Label != "" {
		d.LabelRange = newRange([2][]float64{d.source.Values(d.Label)}, true)
	}
	return nil
}

// spareRemoteRows takes back the wild numbers of rows that have several, in most of their features. Such a row is a
// point of its own, which refinement can set aside.
func (d decision) spareRemoteRows() {
	numbers := d.Where(func(k int) bool { return !d.IsCategory(k) && d.Compared(k) })
	for _, t := range []*table.Table{d.source, d.target} {
		wild := map[int][]int{} // features, by row
		for _, k := range numbers {
			if r := &d.Ranges[k]; len(r.Found) > 0 && t.Has(d.Features[k]) {
				for _, i := range rows.Where(t.Values(d.Features[k]), r.IsWild) {
					wild[i] = append(wild[i], k)
				}
			}
		}
		for i, features := range wild {
			if len(features) <= max(len(numbers)/2, 1) {
				continue
			}
			for _, k := range features {
				value, r := t.Values(d.Features[k])[i], &d.Ranges[k]
				r.Found = slices.DeleteFunc(r.Found, func(v float64) bool { return v == value && !r.IsCode(value) })
			}
		}
	}
}

// learns reports whether the fit does so from a label. If not it is the paper's, which takes each point as it is.
func (s *Schema) learns() bool { return s.Label != "" && !s.Asked.Plain }

// rangeOf returns the Range of a feature. It has no wild numbers if those would be half of a group's, such as a
// class's or a domain's. Each grouping numbers the rows of either table, or none.
func (s *Schema) rangeOf(tables [2][]float64, groupings ...[2][]int) Range {
	r := newRange(tables, s.learns())
	if len(r.Found) == 0 {
		return r
	}
	for _, groups := range groupings {
		for side, values := range tables {
			wild, all := map[int]int{}, map[int]int{}
			for i, group := range groups[side][:min(len(values), len(groups[side]))] {
				if all[group]++; r.IsWild(values[i]) && !isCode(values[i]) {
					wild[group]++
				}
			}
			for group, count := range wild {
				if 2*count >= all[group] {
					return newRange(tables, false)
				}
			}
		}
	}
	return r
}

// values returns a column's in each table.
func (d decision) values(column string) [2][]float64 {
	return [2][]float64{d.valuesIn(d.source, column), d.valuesIn(d.target, column)}
}

// valuesIn returns a column's numbers or levels, with NaN for a gap, or nil if the table lacks it.
func (s *Schema) valuesIn(t *table.Table, column string) []float64 {
	if !t.Has(column) {
		return nil
	} else if s.Levels[column] == nil {
		return t.Values(column)
	}
	levels, _ := s.Levels[column].Read(t, column, true) // A gap is allowed.
	for _, i := range rows.Where(levels, func(level float64) bool { return level == transform.MissingLevel }) {
		levels[i] = math.NaN()
	}
	return levels
}
