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
	Strays     Kind = "strays"
	NewLevels  Kind = "new_levels"
	Moved      Kind = "moved"
	Correlated Kind = "correlated"
)

var changes = map[Kind]string{
	MoreGaps: "more gaps in", Strays: "values far out of range in", NewLevels: "new levels in",
	Moved: "another distribution in", Correlated: "other correlations among",
}

// Drift says how so many rows differ from a fitted side, given the kind of change in each of some columns.
func Drift(rows int, side fmt.Stringer, columns []string, kinds []Kind) string {
	if len(kinds) == 0 {
		return fmt.Sprintf("The %d rows are like the fitted %v.", rows, side)
	}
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
	const form = "The %d rows have drifted from the fitted %v: they have %s."
	return fmt.Sprintf(form, rows, side, strings.Join(phrases, "; "))
}

// NewDomains says that a column names domains which a fitted side lacked.
func NewDomains(side fmt.Stringer, column string, names []string) string {
	const form = "The rows have domains that the fitted %v lacked: %s in %q."
	return fmt.Sprintf(form, side, cell.List(names, 8), column)
}
