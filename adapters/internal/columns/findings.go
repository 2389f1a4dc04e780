package columns

import (
	"slices"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// findings says which columns and values are left out.
func (d decision) findings() (found []wording.Finding) {
	for _, kind := range wording.Reasons {
		if columns := d.reasons[kind]; len(columns) > 0 {
			found = append(found, wording.Finding{Kind: kind, Columns: columns})
		}
		if kind == wording.Text && d.reasons[kind] != nil {
			found[len(found)-1].Remedy = wording.UseCategories
		}
	}
	return append(found, d.featureFindings()...)
}

// aboutFeatures lists the kinds of featureFindings.
var aboutFeatures = []wording.Kind{
	wording.TargetOnly, wording.SourceOnly, wording.UnmeasuredInSource, wording.UnmeasuredInTarget, wording.Codes,
}

// featureFindings says which features a side lacks or did not measure, and which of their numbers are gaps.
func (s *Schema) featureFindings() (found []wording.Finding) {
	const source, target = transform.SourceSide, transform.TargetSide
	lists := [][]int{s.Lacking[source], s.Lacking[target], s.unmeasured(source), s.unmeasured(target)}
	for at, features := range lists {
		if len(features) > 0 {
			found = append(found, wording.Finding{Kind: aboutFeatures[at], Columns: rows.Pick(s.Features, features)})
		}
	}
	gaps, names := wording.Finding{Kind: wording.Codes}, append(slices.Clone(s.Features), s.Label)
	for k, r := range append(slices.Clone(s.Ranges), s.LabelRange) {
		if len(r.Found) > 0 {
			gaps.Columns, gaps.Numbers = append(gaps.Columns, names[k]), append(gaps.Numbers, r.Found...)
		}
	}
	if gaps.Columns == nil {
		return found
	}
	gaps.Numbers = slices.Compact(slices.Sorted(slices.Values(gaps.Numbers)))
	return append(found, gaps)
}
