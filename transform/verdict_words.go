package transform

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/cell"
)

// estimate gives the two scores, and how sure their difference is.
func (j *judgment) estimate() string {
	return fmt.Sprintf("1-NN should score about %.0f%% with it and %.0f%% without, a difference that may be off by %.0f points", j.with, j.without, j.margin)
}

func (j *judgment) summary(cause, advice string) string {
	outlook := "seems to make little difference"
	switch {
	case j.harmful() && j.sure():
		outlook = "is likely to be harmful"
	case j.harmful():
		outlook = "may be harmful"
	case j.helpful() && j.sure():
		outlook = "is likely to help"
	case j.helpful():
		outlook = "may help"
	case j.margin > 3*leastChange:
		outlook = "may help or harm"
	}
	text := fmt.Sprintf("This map %s: %s.", outlook, j.estimate())
	if rest := strings.Trim(cause+"; "+advice, "; "); rest != "" {
		text += " " + strings.ToUpper(rest[:1]) + rest[1:] + "."
	}
	return text
}

// explain returns what holds the map back, and what to try.
func (j *judgment) explain(features, classes []string) (cause, advice string) {
	const label = "label a few rows that otari suggest picks"
	var causes, flags []string
	if shares := j.explainShares(classes); shares != "" && (!j.refined || !j.helpful() || !j.sure()) {
		causes = append(causes, shares)
	}
	// Refinement's gain is estimated by its own classes, so it has to be clear.
	if !j.refined && j.inferred > max(j.with, j.without-leastChange)+leastChange {
		flags = append(flags, "--refine")
	}
	if j.rule > 0.5 && j.space == DataSpace {
		causes = append(causes, fmt.Sprintf("column %s rules the distance, with %.0f%% of the variance", nameOf(features, j.ruler), 100*j.rule))
		flags = append(flags, "--space model")
	}
	switch {
	case causes != nil:
	case j.unshifted && !j.helpful():
		causes = []string{"the tables are alike already"}
	case j.harmful():
		causes = []string{"the map mixes classes that lay apart"}
	case j.refined && j.helpful() && !j.sure():
		causes = []string{"more than one kind of shift fits the tables"}
	}
	switch {
	case flags != nil:
		advice = "try " + strings.Join(flags, " ")
	case j.harmful() && !j.refined:
		advice = "use the source as it is, or try --refine"
	case j.harmful():
		advice = "use the source as it is, or " + label
	case !j.sure() && j.inferred < 100-2*leastChange:
		advice = "to be surer, " + label
	}
	return strings.Join(causes, ", and "), advice
}

// explainShares names the classes that the target lacks or, if the shares differ, the one that differs most.
func (j *judgment) explainShares(classes []string) string {
	const stray, moved = 0.15, 0.1 // parts of a class's share, and of all the mass
	var lacking []string
	most, lost := 0, 0.0
	for class, share := range j.sourceShares {
		if j.targetShares[class] < stray*share {
			lacking, lost = append(lacking, nameOf(classes, class)), lost+share
		}
		if math.Abs(j.targetShares[class]-share) > math.Abs(j.targetShares[most]-j.sourceShares[most]) {
			most = class
		}
	}
	switch {
	case lost > moved/2 && len(lacking) > 3:
		return fmt.Sprintf("the target seems to lack %d classes, such as %s", len(lacking), lacking[0])
	case lost > moved/2:
		return "the target seems to lack class " + strings.Join(lacking, " and class ")
	case floats.Distance(j.sourceShares, j.targetShares, 1)/2 > moved:
		return fmt.Sprintf("class shares differ (%s is %.0f%% of the source, and about %.0f%% of the target)",
			nameOf(classes, most), 100*j.sourceShares[most], 100*j.targetShares[most])
	}
	return ""
}

func nameOf(names []string, k int) string {
	if k < len(names) {
		return cell.List(names[k:k+1], 1)
	}
	return fmt.Sprint(k)
}
