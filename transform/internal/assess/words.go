package assess

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/cell"
)

// Scores gives the two scores, and how sure their difference is.
func (e Estimate) Scores() string {
	return fmt.Sprintf("1-NN should score about %.0f%% with it and %.0f%% without, a difference that may be off by %.0f points", e.With, e.Without, e.Margin)
}

// Summary puts the estimate and its explanation into a sentence or two.
func (e Estimate) Summary(cause, advice string) string {
	outlook := "seems to make little difference"
	switch {
	case e.Harmful() && e.Sure():
		outlook = "is likely to be harmful"
	case e.Harmful():
		outlook = "may be harmful"
	case e.Helpful() && e.Sure():
		outlook = "is likely to help"
	case e.Helpful():
		outlook = "may help"
	case e.Margin > 3*leastChange:
		outlook = "may help or harm"
	}
	text := fmt.Sprintf("This map %s: %s.", outlook, e.Scores())
	if e.Unknown > 0 {
		text += fmt.Sprintf(" About %.0f%% of the target is like no class of the source, and counts as wrong; predict marks those rows as unknown.", max(100*e.Unknown, 1))
	} else if e.refined && e.Helpful() && e.Sure() {
		text += " It will score less if a new class has taken the place of a known one, which only labels can show."
	}
	if rest := strings.Trim(cause+"; "+advice, "; "); rest != "" {
		text += " " + strings.ToUpper(rest[:1]) + rest[1:] + "."
	}
	return text
}

// Explain returns what holds the map back, and what to try. The names may be nil.
func (e Estimate) Explain(features, classes []string) (cause, advice string) {
	const label = "label a few rows that otari suggest picks"
	var causes, flags []string
	if shares := e.explainShares(classes); shares != "" && (!e.refined || !e.Helpful() || !e.Sure()) {
		causes = append(causes, shares)
	}
	// Refinement's gain is estimated by its own classes, so it has to be clear.
	if !e.refined && e.inferred > max(e.With, e.Without-leastChange)+leastChange {
		flags = append(flags, "--refine")
	}
	if e.dominance > 0.5 && e.dataUnits {
		causes = append(causes, fmt.Sprintf("column %s rules the distance, with %.0f%% of the variance", nameOf(features, e.dominant), 100*e.dominance))
		flags = append(flags, "--space model")
	}
	switch {
	case causes != nil:
	case e.unshifted && !e.Helpful():
		causes = []string{"the tables are alike already"}
	case e.Harmful():
		causes = []string{"the map mixes classes that lay apart"}
	case e.refined && e.Helpful() && !e.Sure():
		causes = []string{"more than one kind of shift fits the tables"}
	}
	switch {
	case flags != nil:
		advice = "try " + strings.Join(flags, " ")
	case e.Harmful() && !e.refined:
		advice = "use the source as it is, or try --refine"
	case e.Harmful():
		advice = "use the source as it is, or " + label
	case !e.Sure() && e.inferred < 100-2*leastChange:
		advice = "to be surer, " + label
	}
	return strings.Join(causes, ", and "), advice
}

// explainShares names the classes that the target lacks or, if the shares differ, the one that differs most.
func (e Estimate) explainShares(classes []string) string {
	const moved = 0.1 // of all the mass
	var lacking []string
	most, lost := 0, 0.0
	for class, share := range e.SourceShares {
		if slices.Contains(e.Absent, class) {
			lacking, lost = append(lacking, nameOf(classes, class)), lost+share
		}
		if math.Abs(e.TargetShares[class]-share) > math.Abs(e.TargetShares[most]-e.SourceShares[most]) {
			most = class
		}
	}
	switch {
	case lost > moved/2 && len(lacking) > 3:
		return fmt.Sprintf("the target seems to lack %d classes, such as %s", len(lacking), lacking[0])
	case lost > moved/2:
		return "the target seems to lack class " + strings.Join(lacking, " and class ")
	case floats.Distance(e.SourceShares, e.TargetShares, 1)/2 > moved:
		return fmt.Sprintf("class shares differ (%s is %.0f%% of the source, and about %.0f%% of the target)",
			nameOf(classes, most), 100*e.SourceShares[most], 100*e.TargetShares[most])
	}
	return ""
}

func nameOf(names []string, k int) string {
	if k < len(names) {
		return cell.List(names[k:k+1], 1)
	}
	return fmt.Sprint(k)
}
