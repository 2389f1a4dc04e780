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

	means, deviations []float64 // of the first batch's columns
}

const (
	labeledRows = 5000 // are as many as a fit keeps
	groupRows   = 100  // of each class and domain, and of the remote rows
	groupsPart  = 20   // The groups of one kind get at most one row in so many.
)

// traits are what a row can be favored for.
type traits struct {
	groups     [3]string // whether it has a label, its class and its domain; empty for none
	remoteness float64   // the sum of its squared standard scores
}

func (f *Favors) describe(entries []entry, frame dataframe.DataFrame) {
	columns := cell.NewColumns(frame.Names()...)
	text := func(i int, name string) string {
		if k, ok := columns.Find(name); ok && name != "" {
			return cell.Text(frame.Elem(i, k))
		}
		return ""
	}
	for i := range entries {
		groups := &entries[i].groups
		if label := text(i, f.Label); !cell.MissingLevel(label) {
			groups[0] = "labeled"
			if f.Classes {
				groups[1] = label
			}
		}
		groups[2] = text(i, f.Domain)
	}
	if f.means == nil {
		f.measure(frame)
	}
	for _, k := range rows.Positive(f.deviations) {
		for i := range entries {
			if score := (frame.Elem(i, k).Float() - f.means[k]) / f.deviations[k]; !math.IsNaN(score) {
				entries[i].remoteness += score * score
			}
		}
	}
}

func (f *Favors) measure(frame dataframe.DataFrame) {
	f.means, f.deviations = make([]float64, frame.Ncol()), make([]float64, frame.Ncol())
	for k, kind := range frame.Types() {
		if kind == series.Float || kind == series.Int {
			values := slices.DeleteFunc(cell.Column(frame, k, "").Float(), math.IsNaN)
			f.means[k], f.deviations[k] = stat.MeanStdDev(values, nil)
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
			if kind == 0 {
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
