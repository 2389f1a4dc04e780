package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

var errHarmful = errors.New("the verdict is harmful")

// report is the JSON that --report writes.
type report struct {
	transform.Report
	Verdict     *transform.Verdict     `json:"verdict,omitempty"`
	Features    []string               `json:"features,omitempty"`
	Categories  []string               `json:"categories,omitempty"`
	Classes     []string               `json:"classes,omitempty"`
	Notes       []string               `json:"notes,omitempty"`
	Diagnostics *transform.Diagnostics `json:"diagnostics,omitempty"`
}

// advises reports whether the verdict has a step of some kind.
func (r report) advises(kind transform.AdviceKind) bool {
	return r.Verdict != nil && slices.ContainsFunc(r.Verdict.Steps, func(step transform.Advice) bool { return step.Kind == kind })
}

// summarize prints the summary of a fit, and returns its report.
func summarize(cmd *cobra.Command, adapter *adapters.OTARIAdapter, source, target *input) (r report, err error) {
	diagnostics, err := adapter.Diagnose(cmd.Context())
	if err != nil {
		return r, err
	}
	r = report{Features: adapter.Features(), Classes: adapter.Classes(), Notes: slices.Concat(source.notes, target.notes), Diagnostics: &diagnostics}
	if r.Report, err = adapter.Report(); err != nil {
		return r, err
	}
	r.LeftOut, diagnostics.Findings = flags.Terms.Word(r.LeftOut...), flags.Terms.Word(diagnostics.Findings...)
	for k, finding := range diagnostics.Findings {
		diagnostics.Warnings[k] = finding.Text
	}
	for _, name := range r.Features {
		if adapter.Levels(name) != nil {
			r.Categories = append(r.Categories, name)
		}
	}
	if adapter.Config().Label != "" {
		verdict, err := adapter.Verdict(cmd.Context())
		if errors.Is(err, transform.ErrLabels) {
			verdict.Summary = "There is no verdict: no row of the source has a label."
		} else if err != nil {
			return r, err
		}
		for k, step := range verdict.Steps {
			verdict.Steps[k].Text = flags.Terms.Of(step.Kind)
		}
		r.Verdict = &verdict
	}
	describeFit(cmd, r, source, target)
	return r, nil
}
