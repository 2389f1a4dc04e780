package wording

import (
	"fmt"
	"slices"
	"strings"

	"github.com/go-otari/otari/internal/cell"
)

// The kinds of change in a column of a batch.
const (
	MoreGaps   Kind = "gaps"
	Dead       Kind = "dead"
	Stuck      Kind = "stuck"
	Unit       Kind = "unit"
	Strays     Kind = "strays"
	NewLevels  Kind = "new_levels"
	NewDomain  Kind = "new_domain"
	Moved      Kind = "moved"
	Correlated Kind = "correlated"
)

var changes = map[Kind]string{
	MoreGaps: "more gaps in", Dead: "only one value in", Stuck: "a pile of one value in", Unit: "another unit in",
	Strays: "values far out of range in", NewLevels: "new levels in",
	Moved: "another distribution in", Correlated: "other correlations among",
}

// Change says what has happened to one column, given the size of that and the factor of any other unit.
func Change(kind Kind, size, factor float64) string {
	switch kind {
	case Unit:
		return fmt.Sprintf("Its values are %g times what they were, as in another unit.", factor)
	case Dead:
		return "It varied, and now has one value in all rows."
	case Correlated:
		return fmt.Sprintf("Its rank correlation with another column has changed by %.2f.", 2*size)
	}
	return fmt.Sprintf(map[Kind]string{
		MoreGaps:  "Its gaps have risen by %.0f%% of the rows.",
		Stuck:     "One value has gained %.0f%% of the rows.",
		Strays:    "It is far out of range in %.0f%% of the rows.",
		NewLevels: "It has a new level in %.0f%% of the rows.",
		NewDomain: "It has a new domain in %.0f%% of the rows.",
		Moved:     "Its distribution has changed by %.0f%% of the rows.",
	}[kind], 100*size)
}

// Drift says how so many rows differ from a fitted side, given the kind of change in each of some columns.
func Drift(rows int, side fmt.Stringer, columns []string, kinds []Kind, broken bool) string {
	if len(kinds) == 0 {
		return fmt.Sprintf("The %d rows are like the fitted %v.", rows, side)
	}
	const form = "The %d rows have drifted from the fitted %v: they have %s."
	text := fmt.Sprintf(form, rows, side, Changes(columns, kinds))
	if broken {
		text += " That looks like a fault in the feed."
	}
	return text
}

// Changes lists the kinds of change in the first of some columns.
func Changes(columns []string, kinds []Kind) string {
	byKind := map[Kind][]string{}
	for k, kind := range kinds {
		byKind[kind] = append(byKind[kind], columns[k])
	}
	var phrases []string
	for k, kind := range kinds {
		if slices.Index(kinds, kind) == k {
			phrases = append(phrases, changes[kind]+" "+cell.List(byKind[kind], 5))
		}
	}
	return strings.Join(phrases, "; ")
}

// NewDomains says that a column names domains which a fitted side lacked.
func NewDomains(side fmt.Stringer, column string, names []string) string {
	const form = "The rows have domains that the fitted %v lacked: %s in %q."
	return fmt.Sprintf(form, side, cell.List(names, 8), column)
}
