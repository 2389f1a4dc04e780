package reservoir

import (
	"math"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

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

	moments []moments // of each column
}

// moments are those of a column's values so far. The first batch's would make all later rows remote by their IDs.
type moments struct{ count, mean, squares float64 }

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
		f.moments = make([]moments, len(columns))
	}
	for k, column := range columns {
		if column.Type() == series.Float || column.Type() == series.Int {
			f.moments[k].score(entries, column.Float())
		}
	}
}

// score takes in some more values, and adds their part to the remoteness of their rows. An infinite one is the
// most remote, so that the fit gets to refuse it.
func (m *moments) score(entries []entry, values []float64) {
	for _, value := range values {
		if gap := value - m.mean; math.Abs(gap) <= math.MaxFloat64 {
			m.count++
			m.mean += gap / m.count
			m.squares += gap * (value - m.mean)
		}
	}
	for i, value := range values {
		if square := (value - m.mean) * (value - m.mean) / m.squares * m.count; !math.IsNaN(square) {
			entries[i].remoteness += square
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
	remote := rows.Select(remoteness, max(len(remoteness)-min(groupRows, size/groupsPart)-1, 0))
	return func(e entry) bool {
		for kind, group := range e.groups {
			if e.ticket <= bounds[kind][group] {
				return true
			}
		}
		return e.remoteness > remote || f.Numbers[e.Number]
	}
}
