package columns

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// WithDomains returns the schema with a batch's new domains after the known ones. Each of the known ones that has moved
// counts as new, and leaves its number to the rows that it had.
func (s Schema) WithDomains(source mat.Matrix, batch *table.Table, moved []string) *Schema {
	names := slices.Clone(s.Domains[transform.TargetSide].Names)
	for _, name := range moved {
		names[slices.Index(names, name)] = cell.Unused(name+", before an update", names)
	}
	s.Domains[transform.TargetSide] = NewVocabulary(names).With(batch.Texts(s.Domain))
	s.Ranges = s.rangesFor(source, batch, true)
	return &s
}

// ForBatch returns the schema for a fitted source's points and a new target. The features stay, and what the target
// has of them is decided anew.
func (s Schema) ForBatch(source mat.Matrix, batch *table.Table) *Schema {
	const target = transform.TargetSide
	s.Domains[target], s.Levels = NewVocabulary(nil).With(batch.Texts(s.Domain)), maps.Clone(s.Levels)
	for name, l := range s.Levels {
		s.Levels[name] = &Levels{l.With(present(batch.Cells(name))), l.missing}
	}
	if s.Asked.Shared {
		s.Lacking[target] = s.Where(func(k int) bool { return !batch.Has(s.Features[k]) })
	}
	s.Constants = slices.DeleteFunc(slices.Clone(s.Constants), func(c Constant) bool { return c.Side == target })
	kept := len(s.Constants)
	if s.learns() {
		for _, k := range s.Where(s.Compared) {
			if value, ok := constant(s.valuesIn(batch, s.Features[k]), mat.Col(nil, k, source)); ok {
				s.Constants = append(s.Constants, Constant{target, k, value})
			}
		}
	}
	if s.Where(s.Compared) == nil {
		s.Constants = s.Constants[:kept]
	}
	s.Ranges = s.rangesFor(source, batch, false)
	s.LeftOut = slices.DeleteFunc(slices.Clone(s.LeftOut), func(f wording.Finding) bool {
		return slices.Contains(aboutFeatures, f.Kind) || f.Kind == wording.TargetTotals
	})
	s.LeftOut = append(s.LeftOut, s.featureFindings()...)
	return &s
}

// rangesFor returns the Ranges for a fitted source's points and a new batch. If that adds to the target, they hold
// what they held.
func (s *Schema) rangesFor(source mat.Matrix, batch *table.Table, adds bool) []Range {
	ranges, domains := make([]Range, len(s.Features)), s.Domains[transform.TargetSide].Encode(batch.Texts(s.Domain))
	for _, k := range s.Where(func(k int) bool { return !s.IsCategory(k) }) {
		tables := [2][]float64{nil, s.valuesIn(batch, s.Features[k])}
		if s.Measures(transform.SourceSide, k) {
			tables[transform.SourceSide] = mat.Col(nil, k, source)
		}
		r, old := s.rangeOf(tables, [2][]int{nil, domains}), s.Ranges[k]
		if adds {
			r = old.widened(r)
		}
		// The source's are gaps by now. Wild numbers of an earlier target need not add up.
		earlier := slices.DeleteFunc(slices.Clone(old.Found), func(v float64) bool { return !adds && !r.IsCode(v) })
		r.Found = slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.Found, earlier))))
		ranges[k] = r
	}
	return ranges
}
