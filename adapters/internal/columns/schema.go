// Package columns decides what each column of two tables is for, and which of their columns, classes and levels
// are the same. A [Request] and the tables go in, and a [Schema] comes out. Every guess about a column is made
// here, whether its cells came from a frame, a grid, a file or Beam.
package columns

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/adapters/internal/table"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// Request holds those fields of package adapters's Config that are about columns.
type Request struct {
	Label, Weight, Perplexity, Domain     string
	Features, Keep, Categorical, NAValues []string

	Shared, AutoCategorical, Impute, Regression, Plain bool
}

// ForGrid completes a request from the names of a grid's class attributes.
func (r Request) ForGrid(classes []string) Request {
	if r.Label == "" && len(classes) == 1 {
		r.Label = classes[0]
	} else if r.Features == nil {
		others := slices.DeleteFunc(classes, func(name string) bool { return name == r.Label })
		r.Keep = slices.Concat(r.Keep, others)
	}
	return r
}

// Schema says what each column is for. It has the tables' own spelling of each name.
type Schema struct {
	Asked                             Request
	Label, Weight, Perplexity, Domain string
	Features                          []string
	Levels                            map[string]*Levels // of the features that are categories
	Classes                           *Vocabulary
	// These are by side: the features that its table does not have, and its domains.
	Lacking [2][]int
	Domains [2]*Vocabulary
	// Ranges is by feature, and LabelRange is that of a regression's label.
	Ranges     []Range
	LabelRange Range
	Constants  []Constant
	// LeftOut says which columns, values and rows are not compared, and why.
	LeftOut []wording.Finding
}

// IsCategory reports whether feature k is one.
func (s *Schema) IsCategory(k int) bool { return s.Levels[s.Features[k]] != nil }

// OneSided reports whether only one of the tables has feature k.
func (s *Schema) OneSided(k int) bool {
	return s.Lacks(transform.SourceSide, k) || s.Lacks(transform.TargetSide, k)
}

// Lacks reports whether a side's table does not have feature k.
func (s *Schema) Lacks(side transform.Side, k int) bool { return slices.Contains(s.Lacking[side], k) }

// unmeasured returns the features that are a side's Constants.
func (s *Schema) unmeasured(side transform.Side) (features []int) {
	for _, c := range s.Constants {
		if c.Side == side {
			features = append(features, c.Feature)
		}
	}
	return features
}

// Measures reports whether a side has feature k, and has measured it.
func (s *Schema) Measures(side transform.Side, k int) bool {
	same := func(c Constant) bool { return c.Side == side && c.Feature == k }
	return !s.Lacks(side, k) && !slices.ContainsFunc(s.Constants, same)
}

// Compared reports whether both sides do.
func (s *Schema) Compared(k int) bool {
	return s.Measures(transform.SourceSide, k) && s.Measures(transform.TargetSide, k)
}

// Omitted returns the columns that are left out for any of some reasons.
func (s *Schema) Omitted(reasons ...wording.Kind) (columns []string) {
	for _, f := range s.LeftOut {
		if slices.Contains(reasons, f.Kind) {
			columns = append(columns, f.Columns...)
		}
	}
	return columns
}

// Passing returns the positions of the columns that belong with a table's predictions: the kept ones, and then those
// without a role, other than measurements that the features leave out.
func (s *Schema) Passing(t *table.Table) (positions []int) {
	roles := []string{s.Label, s.Weight, s.Perplexity, s.Domain}
	used := slices.Concat(s.Asked.Keep, s.Features, roles, s.Omitted(wording.Unnamed))
	taken := make([]bool, len(t.Names))
	for c, column := range used {
		if k, ok := t.Find(column); ok && column != "" {
			if taken[k] = true; c < len(s.Asked.Keep) {
				positions = append(positions, k)
			}
		}
	}
	return append(positions, rows.Where(taken, func(is bool) bool { return !is })...)
}

// Where returns the positions of the features for which a condition holds.
func (s *Schema) Where(holds func(k int) bool) []int {
	return rows.Where(rows.All(len(s.Features)), holds)
}

// Shared returns those of the features that both tables have.
func (s *Schema) Shared() []int { return s.Where(func(k int) bool { return !s.OneSided(k) }) }

// Own returns those of the features that a side has.
func (s *Schema) Own(side transform.Side) []int {
	return s.Where(func(k int) bool { return !s.Lacks(side, k) })
}

// DomainsOf numbers the domains of some cells as the fit did those of a side.
func (s *Schema) DomainsOf(t *table.Table, texts []string, side transform.Side) ([]int, error) {
	known := s.Domains[side]
	codes := known.Encode(texts)
	if i := slices.IndexFunc(codes, func(code int) bool { return !known.Has(code) }); i >= 0 {
		err := fmt.Errorf("%w: the shift of %q is unknown, since the fitted %v had only %s",
			transform.ErrDomain, texts[i], side, cell.List(known.Names, 8))
		switch {
		case codes[i] < 0:
			err = fmt.Errorf("%w: the row has none", transform.ErrDomain)
		case side == transform.TargetSide:
			err = wording.Advise(err, wording.AddDomain)
		default:
			err = fmt.Errorf("%w; fit again with its rows", err)
		}
		return nil, t.Fault(s.Domain, i, err)
	}
	return codes, nil
}
