package columns

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// Doubts returns what may be wrong with the roles, in the light of a fit's report and its source's points.
func (s *Schema) Doubts(report transform.Report, source mat.Matrix) []wording.Finding {
	found := s.misspelled(s.Label, s.Classes)
	for _, k := range report.Uncompared {
		if s.Compared(k) {
			found = append(found, s.uncompared(k, report))
		}
	}
	variances := make([]float64, len(s.Features))
	for _, k := range s.Where(func(k int) bool { return !s.IsCategory(k) && !slices.Contains(report.Uncompared, k) }) {
		values, name := mat.Col(nil, k, source), []string{s.Features[k]}
		variances[k] = stat.PopVariance(values, nil)
		if s.Label == "" && looksLikeLabel(s.Features[k], values) {
			found = append(found, wording.Finding{Kind: wording.LikeLabel, Columns: name, Remedy: wording.NameLabel})
		}
	}
	found = append(found, s.dominant(variances, report)...)
	for _, name := range rows.Pick(s.Features, s.Where(s.IsCategory)) {
		found = append(found, s.misspelled(name, s.Levels[name].Vocabulary)...)
	}
	return found
}

// misspelled points out the first few names in a column that may be one, mistyped.
func (s *Schema) misspelled(column string, v *Vocabulary) (found []wording.Finding) {
	const most = 5
	first := map[string]string{}
	for _, name := range v.Names {
		gist := cell.Gist(name)
		if value, ok := numberOf(name); ok {
			gist = cell.Format(value)
		}
		other, seen := first[gist]
		f := wording.Finding{Kind: wording.Spelling, Columns: []string{column}, Levels: []string{other, name}}
		if column == s.Label {
			f.Classes, f.Levels = f.Levels, nil
		}
		if !seen {
			first[gist] = name
		} else if len(found) < most {
			found = append(found, f)
		}
	}
	return found
}

// uncompared says why rows were not compared by feature k: for its gaps, or else for its levels.
func (s *Schema) uncompared(k int, r transform.Report) wording.Finding {
	f := wording.Finding{Kind: wording.Uncompared, Columns: []string{s.Features[k]}}
	for _, gaps := range r.Filled {
		if gaps.Feature == k && (!s.IsCategory(k) || 2*gaps.Source > r.SourceRows || 2*gaps.Target > r.TargetRows) {
			f.Numbers = []float64{
				float64(gaps.Source), float64(r.SourceRows), float64(gaps.Target), float64(r.TargetRows),
			}
		}
	}
	return f
}

// dominant points out a feature with nearly all of the variance, if the fit's scale or its output leaves it that.
func (s *Schema) dominant(variances []float64, r transform.Report) []wording.Finding {
	const times = 25 // the others together
	widest := floats.MaxIdx(variances)
	own, rest := variances[widest], floats.Sum(variances[:widest])+floats.Sum(variances[widest+1:])
	f := wording.Finding{Kind: wording.Dominant, Columns: []string{s.Features[widest]}}
	switch {
	case r.Scale == transform.NoScale || r.Scale == transform.Normalize:
		f.Remedy = wording.Standardize
	case r.Scale == transform.Common && r.Space == transform.DataSpace:
		f.Remedy = wording.UseModelSpace
	}
	if f.Remedy == "" || !(rest > 0 && own > times*rest) {
		return nil
	}
	f.Numbers = []float64{1 / (1 + rest/own)}
	return []wording.Finding{f}
}
