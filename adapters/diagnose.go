package adapters

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// Diagnose examines the fit, as [transform.Model.Diagnose] does. It also warns about a
// class that the target seems to lack, names that differ only in spelling, and a feature that
// is not compared, looks like a row number or a label, or alone decides distances. Figures
// by class are in the order of Classes.
func (a *OTARIAdapter) Diagnose(ctx context.Context) (transform.Diagnostics, error) {
	f := a.fitted.Load()
	if f == nil {
		return transform.Diagnostics{}, transform.ErrNotFitted
	}
	d, err := f.model.Diagnose(ctx)
	if err != nil {
		return d, err
	}
	report, err := f.model.Report()
	var found findings
	if report.UnmappedRows > 0 {
		found.add(transform.WarnAbsentClass, nil, "%d source rows were only shifted and scaled, not mapped, since the target seems to lack their classes: %s",
			report.UnmappedRows, cell.List(rows.Pick(f.classes.names, absentClasses(report)), 8))
	}
	if added := f.classes.names[f.sourceClasses():]; len(added) > 0 {
		found.add(transform.WarnAddedClass, nil, "only the target's labels name these classes, so check their spelling: %s; they are predicted, but the mapped source has no row of them",
			cell.List(added, 8))
	}
	if columns := rows.Pick(f.features, d.OtherSign); columns != nil {
		found.add(transform.WarnOtherSign, columns, "the output has values of a sign that neither table has, in %s", cell.List(columns, 50))
	}
	found.ofSpelling(f.label, "classes", f.classes.names)
	found.ofUncompared(f, report)
	found.ofNumbers(f, report)
	for _, name := range rows.Pick(f.features, f.categories()) {
		found.ofSpelling(name, fmt.Sprintf("levels of %q", name), f.levels[name].names)
	}
	for _, warning := range found {
		d.Findings, d.Warnings = append(d.Findings, warning), append(d.Warnings, warning.Text)
	}
	return d, err
}

// Verdict says what the fit gains over an ordinary model, as [transform.Model.Verdict] does. Its
// figures by class are in the order of Classes. It needs a Label.
func (a *OTARIAdapter) Verdict(ctx context.Context) (transform.Verdict, error) {
	f := a.fitted.Load()
	if f == nil {
		return transform.Verdict{}, transform.ErrNotFitted
	}
	v, err := f.model.Verdict(ctx, f.features, f.classes.names)
	isText := func(class string) bool { _, ok := cell.Number(class); return !ok }
	if err == nil && v.Rows == 0 && !f.regression && !slices.ContainsFunc(f.classes.names, isText) {
		v.Steps = append(v.Steps, transform.Advice{Kind: transform.AdviseRegression, Text: "To predict a number, set Regression."})
	}
	return v, f.explain(err, "source")
}

type findings []transform.Warning

func (w *findings) add(kind transform.WarningKind, columns []string, format string, args ...any) {
	*w = append(*w, transform.Warning{Kind: kind, Columns: columns, Text: fmt.Sprintf(format, args...)})
}

// ofSpelling points out the first few names in a column that may be one, mistyped.
func (w *findings) ofSpelling(column, kind string, names []string) {
	first, most := map[string]string{}, len(*w)+5
	for _, name := range names {
		gist := cell.Gist(name)
		if value, ok := numberOf(name); ok {
			gist = cell.Format(value)
		}
		if other, seen := first[gist]; !seen {
			first[gist] = name
		} else if len(*w) < most {
			w.add(transform.WarnSpelling, []string{column}, "%q and %q count as two %s; if they are one, spell them alike", other, name, kind)
		}
	}
}

func (w *findings) ofUncompared(f *fit, report transform.Report) {
	for _, k := range slices.DeleteFunc(slices.Clone(report.Uncompared), f.oneSided) {
		reason := "the tables share hardly any of its levels"
		at := slices.IndexFunc(report.Filled, func(filled transform.Filled) bool { return filled.Feature == k })
		if at >= 0 {
			if gaps := report.Filled[at]; f.levels[f.features[k]] == nil || 2*gaps.Source > report.SourceRows || 2*gaps.Target > report.TargetRows {
				reason = fmt.Sprintf("it is missing in %d of the source's %d rows and %d of the target's %d", gaps.Source, report.SourceRows, gaps.Target, report.TargetRows)
			}
		}
		w.add(transform.WarnUncompared, []string{f.features[k]}, "rows are not compared by %q, since %s", f.features[k], reason)
	}
}

// ofNumbers is about the features that are compared as numbers.
func (w *findings) ofNumbers(f *fit, report transform.Report) {
	source, _ := f.model.Samples()
	variances := make([]float64, len(f.features))
	for k, name := range f.features {
		if f.levels[name] != nil || slices.Contains(report.Uncompared, k) {
			continue
		}
		values := mat.Col(nil, k, source.Points)
		variances[k] = stat.PopVariance(values, nil)
		if looksLikeID(name, values) {
			w.add(transform.WarnLikeID, []string{name}, "the feature %q looks like a row ID; keep it if it is not a measurement", name)
		} else if f.label == "" && looksLikeLabel(name, values) {
			w.add(transform.WarnLikeLabel, []string{name}, "the feature %q looks like the label, and was mapped as a number; name it as the label or keep it", name)
		}
	}
	widest, effect := floats.MaxIdx(variances), effectOfUnits(report)
	others := slices.Delete(slices.Clone(variances), widest, widest+1)
	if rest := floats.Sum(others); effect != "" && rest > 0 && variances[widest] > 25*rest {
		w.add(transform.WarnDominant, []string{f.features[widest]}, "the feature %q has %.1f%% of the variance, so %s", f.features[widest], 100*variances[widest]/(variances[widest]+rest), effect)
	}
}

// effectOfUnits says what a feature with most of the variance does under a fit, if anything.
func effectOfUnits(report transform.Report) string {
	switch {
	case report.Scale == transform.NoScale || report.Scale == transform.Normalize:
		return "it alone decides the cost; standardize if the features' scales differ by their units"
	case report.Scale == transform.Common && report.Space == transform.DataSpace:
		return "a KNN trained on the output will see little else; take the output in the model's space"
	}
	return ""
}

var labelName = regexp.MustCompile(`^y$|(^|[ _.-])(labels?|class|target|outcome|category|species|diagnosis)([ _.-]|$)`)

// looksLikeLabel reports whether a column has a name like a label's, and a few whole values.
func looksLikeLabel(name string, values []float64) bool {
	if !labelName.MatchString(strings.ToLower(name)) || slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }) {
		return false
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
	return distinct > 1 && distinct <= min(len(values)/3, 100)
}
