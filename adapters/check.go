package adapters

import (
	"fmt"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/transform"
)

// sideOf returns the index of a model's side.
func sideOf(side transform.Side) int {
	if side == transform.SourceSide {
		return sourceSide
	}
	return targetSide
}

// Check says whether new rows are still like the fitted ones of a side, as [transform.Model.Check]
// does. Rows of a domain that the fit never saw have drifted.
func (a *OTARIAdapter) Check(frame dataframe.DataFrame, side transform.Side) (transform.Drift, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return transform.Drift{}, err
	}
	if known := f.domains[sideOf(side)]; len(known.names) > 0 && t.has(f.domain) {
		if added := known.with(t.texts(f.domain)).names[len(known.names):]; len(added) > 0 {
			summary := fmt.Sprintf("The rows have domains that the fitted %v lacked: %s in %q.", side, cell.List(added, 8), f.domain)
			return transform.Drift{Drifted: true, Summary: summary, Columns: []string{f.domain}, Rows: frame.Nrow()}, nil
		}
	}
	lenient := *f
	lenient.schema = new(*f.schema)
	lenient.impute = true
	sample, err := lenient.sample(t, sideOf(side), false, true)
	if err != nil {
		return transform.Drift{}, err
	}
	drift, err := f.model.Check(sample, side, f.features)
	return drift, f.explain(err, t.name)
}

// Strays counts the values of new rows that are unlike any fitted one, as [transform.Model.Strays]
// does. The counts are in the order of Features.
func (a *OTARIAdapter) Strays(frame dataframe.DataFrame, side transform.Side) (transform.Strays, error) {
	f, t, err := a.open(frame)
	if err != nil {
		return transform.Strays{}, err
	}
	sample, err := f.sample(t, sideOf(side), false, false)
	if err != nil {
		return transform.Strays{}, err
	}
	strays, err := f.model.Strays(sample, side)
	return strays, f.explain(err, t.name)
}
