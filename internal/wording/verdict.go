package wording

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Outlook is what a verdict comes to.
type Outlook int

// The outlooks. Under the first two no row is changed.
const (
	Alike Outlook = iota
	AlikeEnough
	Harmful
	Helpful
	Hopeful
	Unclear
)

var outlooks = [...]string{
	Alike:       "Nothing has shifted between the tables, so no row is changed.",
	AlikeEnough: "Nothing has shifted enough to matter for the classes, so no row is changed.",
	Harmful:     "Adaptation is likely to be harmful",
	Helpful:     "Adaptation is likely to help",
	Hopeful:     "Adaptation may help",
	Unclear:     "Adaptation shows no clear gain",
}

// Verdict is the estimated gain of a fit with classes.
type Verdict struct {
	Outlook                          Outlook
	Accuracy, Ordinary, Gain, Margin float64 // in points
	Unknown                          float64 // a share of the target
	Labeled                          bool    // The fit had labels of the target.
}

func (v Verdict) String() string {
	text, judged, rival := outlooks[v.Outlook], "the target", "without it"
	if v.Labeled {
		judged, rival = "the rows without a label", "if the labeled ones are just added to the source"
	}
	if v.Outlook > AlikeEnough {
		text += fmt.Sprintf(": about %.0f%% of %s should be right, against %.0f%% %s (%+d ± %.0f points).",
			v.Accuracy, judged, v.Ordinary, rival, int(math.Round(v.Gain)), v.Margin)
	}
	if v.Unknown > 0 {
		const form = " About %.0f%% of the target is like no class of the source, and counts as wrong."
		text += fmt.Sprintf(form, max(100*v.Unknown, 1))
	}
	return text
}

// Lines sets a verdict for a terminal, with each sentence after the first on an indented line.
func Lines(verdict string) string { return strings.ReplaceAll(verdict, ". ", ".\n  ") }

// Cause is how two tables differ. Any of its lists may be empty.
type Cause struct {
	Absent  []int // classes that the target lacks
	Class   int   // whose Shares of the source and the target differ most
	Shares  []float64
	Shifted []int // features
}

// Text calls the features and the classes by the given names, or by their numbers where those are nil.
func (c Cause) Text(features, classes []string) string {
	var causes []string
	switch absent := named(classes, c.Absent...); {
	case len(absent) > 3:
		causes = append(causes, fmt.Sprintf("the target seems to lack %d classes, such as %s", len(absent), absent[0]))
	case absent != nil:
		causes = append(causes, "the target seems to lack class "+strings.Join(absent, " and class "))
	case c.Shares != nil:
		const form = "class shares differ (%s is %.0f%% of the source, and about %.0f%% of the target)"
		causes = append(causes, fmt.Sprintf(form, named(classes, c.Class)[0], 100*c.Shares[0], 100*c.Shares[1]))
	}
	if c.Shifted != nil {
		causes = append(causes, "the tables differ most in column "+strings.Join(named(features, c.Shifted...), ", "))
	}
	return strings.Join(causes, ", and ")
}

func named(names []string, positions ...int) (texts []string) {
	for _, k := range positions {
		if k < len(names) {
			texts = append(texts, strconv.Quote(names[k]))
		} else {
			texts = append(texts, strconv.Itoa(k))
		}
	}
	return texts
}

// Movement is the verdict on a regression.
type Movement struct {
	Mean, RMS, SourceError float64
	// Within says that the target lies within the source, and Labeled that the fit had labels of it.
	Within, Labeled bool
}

func (m Movement) String() string {
	const form = "Adaptation moves a regressor's predictions by %.3g, as a root mean square, and by %+.3g on " +
		"average. A linear model errs by %.3g within the source."
	text := fmt.Sprintf(form, m.RMS, m.Mean, m.SourceError)
	if m.Labeled {
		return text + " The labels that it was fitted to cannot show whether that helps."
	}
	if m.Within {
		text += " The target lies within the source, so no map is needed."
	}
	return text + " Harm cannot be ruled out without labels, nor can a change in the label's level be seen."
}
