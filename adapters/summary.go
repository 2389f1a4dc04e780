package adapters

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-otari/otari/adapters/internal/markup"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

// HTML returns a summary of the fit as a table, which is how a notebook shows an adapter.
func (a *OTARIAdapter) HTML() string {
	const caption, listed = "OTARI adapter", 12
	r, err := a.Report()
	if err != nil {
		return markup.Table(caption, nil, [][]string{{"status", err.Error()}})
	}
	status := fmt.Sprintf("%v; iterations %d, marginal error %.1e", a.Plan().Status(), r.Iterations, r.MarginalError)
	rows := [][]string{
		{"rows", fmt.Sprintf("%d source, %d target", r.SourceRows, r.TargetRows)},
		{"features", cell.List(a.Features(), listed)},
		{"classes", cell.List(a.Classes(), listed)},
		{"method", describeMethod(r)},
		{"scaling", fmt.Sprintf("%v, with output in the %v space", r.Scale, r.Space)},
		{"status", status},
		{"cost", fmt.Sprintf("%.6g", r.Cost)},
		{"least perplexity", fmt.Sprintf("%.4g source, %.4g target", r.MinSourcePerplexity, r.MinTargetPerplexity)},
	}
	if f, _ := a.current(); len(f.Levels) > 0 {
		rows = slices.Insert(rows, 2, []string{"categories", cell.List(slices.Sorted(maps.Keys(f.Levels)), listed)})
	}
	for _, filled := range r.Filled[:min(len(r.Filled), listed)] {
		counts := fmt.Sprintf("%q: %d source, %d target", filled.Column, filled.Source, filled.Target)
		rows = append(rows, []string{"filled", counts})
	}
	for _, d := range r.Domains[:min(len(r.Domains), listed)] {
		rows = append(rows, []string{"domain", d.String()})
	}
	for _, d := range r.Dropped {
		rows = append(rows, []string{"dropped", d.String()})
	}
	for _, choice := range r.Choices {
		rows = append(rows, []string{"chosen", choice})
	}
	return markup.Table(caption, nil, rows)
}

func describeMethod(r transform.Report) string {
	method := "exact transport"
	if r.Regularizer != otari.None {
		var least []string
		if r.Perplexity != 0 {
			least = append(least, fmt.Sprintf("%.4g for the source", r.Perplexity))
		}
		if r.TargetPerplexity != 0 {
			least = append(least, fmt.Sprintf("%.4g for the target", r.TargetPerplexity))
		}
		method = fmt.Sprintf("%v, constraint %v, perplexity ",
			r.Regularizer, r.Constraint) + strings.Join(least, " and ")
	}
	if r.Relax != otari.Balanced {
		method += fmt.Sprintf(", %v relaxed at a cost of %.4g", r.Relax, r.RelaxCost)
	}
	if r.Map != transform.Barycentric {
		method += fmt.Sprintf(", %v map", r.Map)
	}
	if r.Refined {
		method += fmt.Sprintf(", refined, with a trust of %.2f and %.0f%% of the rows moved", r.Trust, 100*r.Moved)
	}
	return method
}
