// Package wording puts advice and warnings into the terms of the command, for those who do not call Go.
package wording

import (
	"slices"

	"github.com/go-otari/otari/transform"
)

var advice = map[transform.AdviceKind]string{
	transform.AdviseRefine:     "Try it without --plain.",
	transform.AdviseLabels:     "To be surer, label a few rows that otari suggest picks.",
	transform.AdviseRegression: "To predict a number, use --regression.",
	transform.AdviseAudit:      "To measure the gain with a few labels, use otari audit.",
}

// Verdict returns one whose steps name flags and commands.
func Verdict(v transform.Verdict) transform.Verdict {
	v.Steps = slices.Clone(v.Steps)
	for k, step := range v.Steps {
		if text, ok := advice[step.Kind]; ok {
			v.Steps[k].Text = text
		}
	}
	return v
}

// Warnings returns the texts of a fit's warnings, with any flag that would help. It leaves out the one that
// repeats the verdict.
func Warnings(d transform.Diagnostics, report transform.Report) (texts []string) {
	hints := map[transform.WarningKind]string{transform.WarnLikeID: " (see --keep)", transform.WarnLikeLabel: " (see --label)"}
	if !report.Regression {
		hints[transform.WarnOtherSign] = "; --map quantile keeps signs"
	}
	for _, warning := range d.Findings {
		if warning.Kind != transform.WarnHarmful {
			texts = append(texts, warning.Text+hints[warning.Kind])
		}
	}
	return texts
}
