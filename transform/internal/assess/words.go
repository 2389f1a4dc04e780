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

// Step is something to try.
type Step int

// The steps, in the order in which they are given.
const (
	KeepSource Step = iota
	Refine
	UseModelSpace
	Label
	Audit
)

// Summary puts the estimate and its cause into a few sentences.
func (e Estimate) Summary(cause string) string {
	b, outlook := e.Baseline, "does not seem to be needed"
	switch {
	case b.Harmful():
		outlook = hedge(b.Sure(), "be harmful")
	case b.Worthwhile:
		outlook = hedge(b.Sure(), "help")
	}
	text := fmt.Sprintf("Adaptation %s: its classes should score about %.0f%%, against %.0f%% for a linear model and %.0f%% for a forest that are trained on the source as it is, a change of %+d ± %.0f points.",
		outlook, b.Accuracy, b.Linear, b.Forest, int(math.Round(b.Gain)), b.Margin)
	if e.Unknown > 0 {
		text += fmt.Sprintf(" About %.0f%% of the target is like no class of the source, and counts as wrong; predict marks those rows as unknown.", max(100*e.Unknown, 1))
	} else if e.refined && b.Worthwhile {
		text += " It will score less if a new class has taken the place of a known one."
	}
	outlook = "seems to make little difference"
	switch {
	case e.Harmful():
		outlook = hedge(e.Sure(), "be harmful")
	case e.Helpful():
		outlook = hedge(e.Sure(), "help")
	case e.Margin > 3*leastChange:
		outlook = "may help or harm"
	}
	text += fmt.Sprintf(" Harm cannot be ruled out without labels. For nearest neighbors the map %s: %s.", outlook, e.Scores())
	if cause != "" {
		text += " " + strings.ToUpper(cause[:1]) + cause[1:] + "."
	}
	return text
}

func hedge(sure bool, verb string) string {
	if sure {
		return "is likely to " + verb
	}
	return "may " + verb
}

// Explain returns what holds the map back, and what to try. The names may be nil.
func (e Estimate) Explain(features, classes []string) (cause string, steps []Step) {
	var causes []string
	if shares := e.explainShares(classes); shares != "" && (!e.refined || !e.Helpful() || !e.Sure()) {
		causes = append(causes, shares)
	}
	// Refinement's gain is estimated by its own classes, so it has to be clear.
	if !e.refined && e.inferred > max(e.With, e.Without-leastChange)+leastChange {
		steps = append(steps, Refine)
	}
	if e.dominance > 0.5 && e.dataUnits {
		causes = append(causes, fmt.Sprintf("column %s rules the distance, with %.0f%% of the variance", nameOf(features, e.dominant), 100*e.dominance))
		steps = append(steps, UseModelSpace)
	}
	switch {
	case causes != nil:
	case e.unshifted && !e.Helpful():
		causes = []string{"the tables are alike already"}
	case e.Harmful():
		causes = []string{"the map mixes classes that lay apart"}
	case e.refined && e.Helpful() && !e.Sure():
		causes = []string{"the classes of many target rows are in doubt"}
	}
	switch {
	case steps != nil:
	case (e.Harmful() || e.Baseline.Harmful()) && !e.refined:
		steps = []Step{KeepSource, Refine}
	case e.Harmful():
		steps = []Step{KeepSource, Label}
	case !e.Sure() && e.inferred < 100-2*leastChange:
		steps = []Step{Label}
	}
	return strings.Join(causes, ", and "), append(steps, Audit)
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

// CommandAdvice puts the steps that change a fit into one clause, in the terms of the command.
func CommandAdvice(steps []Step) string {
	const label = "label a few rows that otari suggest picks"
	var flags []string
	for _, step := range steps {
		if flag, ok := map[Step]string{Refine: "--refine", UseModelSpace: "--space model"}[step]; ok {
			flags = append(flags, flag)
		}
	}
	try := "try " + strings.Join(flags, " ")
	switch {
	case steps[0] == KeepSource && flags != nil:
		return "use the source as it is, or " + try
	case steps[0] == KeepSource:
		return "use the source as it is, or " + label
	case flags != nil:
		return try
	case steps[0] == Label:
		return "to be surer, " + label
	}
	return ""
}
