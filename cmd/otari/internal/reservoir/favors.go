package reservoir

import (
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
)

// Favors name the rows that a fit must not lose to chance: the labeled ones where those are few, some of each class
// and domain, and the most remote. They are too few to change the shares of the others much, so they need no weights.
type Favors struct {
	// Label and Domain name columns, or are empty. Classes says that the labels are those.
	Label, Domain string
	Classes       bool
	// Numbers holds those of rows that stay in any case.
	Numbers map[int]bool

	moments [][2]float64 // each column's mean and deviation
}

const (
	labeledRows = 5000 // are as many as a fit keeps
	groupRows   = 100  // of each class and domain, and of the remote rows
	groupsPart  = 20   // The groups of one kind get at most one row in so many.
)

// The ways in which rows are grouped.
const (
	byAnswer = iota
	byClass
	byDomain
)

// traits are what a row can be favored for.
type traits struct {
	groups     [3]string // in each of those ways, or empty for none
	remoteness float64   // the sum of its squared standard scores
}

func (f *Favors) describe(entries []entry, frame dataframe.DataFrame) {
	names, columns := cell.NewColumns(frame.Names()...), cell.Series(frame)
	if k, ok := names.Find(f.Label); ok && f.Label != "" {
		for i := range entries {
			if label := cell.Text(columns[k].Elem(i)); !cell.MissingLevel(label) {
				entries[i].groups[byAnswer] = "labeled"
				if f.Classes {
					entries[i].groups[byClass] = label
				}
			}
		}
	}
	if k, ok := names.Find(f.Domain); ok && f.Domain != "" {
		for i := range entries {
			entries[i].groups[byDomain] = cell.Text(columns[k].Elem(i))
		}
	}
	if f.moments == nil {
		f.moments = make([][2]float64, len(columns))
	}
	for k, column := range columns {
		if column.Type() == series.Float || column.Type() == series.Int {
			score(entries, column.Float(), &f.moments[k])
		}
	}
}

// score adds a column's part to the remoteness of its rows. The first batch in which it varies gives its moments.
func score(entries []entry, values []float64, moments *[2]float64) {
	if !(moments[1] > 0) {
		moments[0], moments[1] = stat.MeanStdDev(slices.DeleteFunc(slices.Clone(values), math.IsNaN), nil)
	}
	for i, value := range values {
		if score := (value - moments[0]) / moments[1]; !math.IsNaN(score) {
			entries[i].remoteness += score * score
		}
	}
}

// among returns a function that reports whether a row of some batches is favored, in a sample of the given size.
func (f *Favors) among(batches []batch, size int) func(entry) bool {
	var remoteness []float64
	tickets := [3]map[string][]float64{{}, {}, {}}
	for _, b := range batches {
		for _, e := range b.entries {
			remoteness = append(remoteness, e.remoteness)
			for kind, group := range e.groups {
				if group != "" {
					tickets[kind][group] = append(tickets[kind][group], e.ticket)
				}
			}
		}
	}
	bounds := [3]map[string]float64{{}, {}, {}}
	for kind, groups := range tickets {
		for group, own := range groups {
			quota := min(groupRows, size/groupsPart/len(groups))
			if kind == byAnswer {
				quota = labeledRows
			}
			if quota > 0 {
				bounds[kind][group] = rows.Select(own, min(quota, len(own))-1)
			}
		}
	}
	remote := rows.Select(remoteness, max(len(remoteness)-groupRows-1, 0))
	return func(e entry) bool {
		for kind, group := range e.groups {
			if e.ticket <= bounds[kind][group] {
				return true
			}
		}
		return e.remoteness > remote || f.Numbers[e.Number]
	}
}
