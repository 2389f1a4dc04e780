package assess

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/rows"
)

// Step is something to try.
type Step int

// The steps, in the order in which they are given.
const (
	KeepSource Step = iota
	Refine
	Label
	Audit
)

// idle reports whether the fit comes to the same as no adaptation.
func (e Estimate) idle() bool { return e.Moved == 0 && !e.Baseline.Worthwhile }

// Summary puts the estimate into a few short sentences.
func (e Estimate) Summary() string {
	b := e.Baseline
	var outlook string
	switch {
	case b.Harmful():
		outlook = "is likely to be harmful"
	case b.Worthwhile && b.sure():
		outlook = "is likely to help"
	case b.Worthwhile:
		outlook = "may help"
	default:
		outlook = "shows no clear gain"
	}
	judged, rival := "the target", "without it"
	if e.Labeled {
		judged, rival = "the rows without a label", "if the labeled ones are just added to the source"
	}
	text := fmt.Sprintf("Adaptation %s: about %.0f%% of %s should be right, against %.0f%% %s (%+d ± %.0f points).",
		outlook, b.Accuracy, judged, b.Ordinary, rival, int(math.Round(b.Gain)), b.Margin)
	switch {
	case e.idle() && e.Trust == 0:
		text = "Nothing has shifted between the tables, so no row is changed."
	case e.idle():
		text = "Nothing has shifted enough to matter for the classes, so no row is changed."
	}
	if e.Unknown > 0 {
		text += fmt.Sprintf(" About %.0f%% of the target is like no class of the source, and counts as wrong.", max(100*e.Unknown, 1))
	}
	return text
}

// Steps returns what to try.
func (e Estimate) Steps() (steps []Step) {
	b := e.Baseline
	if e.idle() {
		return nil
	}
	if b.Harmful() {
		steps = append(steps, KeepSource)
	}
	if !e.Refined && e.best > b.Accuracy+worthwhile {
		steps = append(steps, Refine)
	}
	if e.Refined && b.Worthwhile && !b.sure() {
		steps = append(steps, Label)
	}
	return append(steps, Audit)
}

// Cause says how the tables differ: in their classes, and in which features. The names may be nil.
func (e Estimate) Cause(features, classes []string) string {
	var causes, shifted []string
	if shares := e.explainShares(classes); shares != "" {
		causes = append(causes, shares)
	}
	for _, k := range e.Shifted {
		shifted = append(shifted, nameOf(features, k))
	}
	if shifted != nil && !e.idle() {
		causes = append(causes, "the tables differ most in column "+strings.Join(shifted, ", "))
	}
	return strings.Join(causes, ", and ")
}

func nameOf(names []string, k int) string {
	if k < len(names) {
		return cell.List(names[k:k+1], 1)
	}
	return fmt.Sprint(k)
}

// explainShares names the classes that the target lacks or, if the shares differ, the one that differs most.
func (e Estimate) explainShares(classes []string) string {
	const moved = 0.1 // of all the mass
	var lacking []string
	for _, class := range e.Absent {
		lacking = append(lacking, nameOf(classes, class))
	}
	most := 0
	for class, share := range e.SourceShares {
		if math.Abs(e.TargetShares[class]-share) > math.Abs(e.TargetShares[most]-e.SourceShares[most]) {
			most = class
		}
	}
	switch lost := rows.Sum(rows.Pick(e.SourceShares, e.Absent)); {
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
