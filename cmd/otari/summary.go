package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

// listed is how many columns a line of the summary names.
const listed = 5

// describeFit prints the few lines that a newcomer needs: what was read, what was left out, any warnings and the
// verdict. How the fit went about it is in the report.
func describeFit(cmd *cobra.Command, r report, source, target *input) {
	classes := ""
	if r.Verdict != nil && r.Verdict.SourceShares != nil { // The target's labels may have added classes.
		classes = fmt.Sprintf(" in %d classes", len(rows.Positive(r.Verdict.SourceShares)))
	} else if r.Classes != nil {
		classes = fmt.Sprintf(" in %d classes", len(r.Classes))
	}
	say(cmd, "read %s, %d rows%s, and %s, %d rows", source.name, r.SourceRows, classes, target.name, r.TargetRows)
	describeFeatures(cmd, r.Features, r.Categories)
	describeTables(cmd, r.Report)
	for _, warning := range oneOfEachKind(r.Diagnostics.Findings) {
		say(cmd, "warning: %s", warning)
	}
	if r.Verdict == nil {
		return
	}
	heading := "verdict: "
	if r.Verdict.Harmful || r.Shift != nil && r.Shift.Within && r.Verdict.Cause != "" {
		heading = "warning: verdict: "
	}
	say(cmd, "%s%s", heading, strings.ReplaceAll(r.Verdict.Summary, ". ", ".\n  "))
	if r.Verdict.Baseline != nil && r.advises(transform.AdviseAudit) {
		basis := "without labels; otari audit measures the gain with a few"
		if r.Verdict.Labels > 0 {
			basis = fmt.Sprintf("from %d labels, by cross-validation; otari audit measures the gain with others", r.Verdict.Labels)
		}
		say(cmd, "  That is an estimate %s.", basis)
	}
}

func describeFeatures(cmd *cobra.Command, features, categories []string) {
	among := ""
	if categories != nil {
		among = "; categories among them: " + cell.List(categories, listed-2)
	}
	say(cmd, "features: %s%s", cell.List(features, listed), among)
}

// describeTables says which columns were left out, and what was done about gaps, domains and rows without a counterpart.
func describeTables(cmd *cobra.Command, r transform.Report) {
	for _, reason := range flags.Terms.Warnings(r.LeftOut) {
		say(cmd, "left out %s", reason)
	}
	var cells int
	var columns []string
	for _, filled := range r.Filled {
		cells, columns = cells+filled.Source+filled.Target, append(columns, filled.Column)
	}
	if cells > 0 {
		say(cmd, "missing values imputed: %d, in %s", cells, cell.List(columns, listed))
	}
	var domains [2]int
	for _, d := range r.Domains {
		domains[d.Table]++
	}
	if r.Domains != nil {
		say(cmd, "domains: %d in the source, %d in the target", max(domains[transform.SourceSide], 1), max(domains[transform.TargetSide], 1))
	}
	if s := r.Shift; s != nil && (s.LabelOffset != 0 || s.LabelScale != 1) {
		sayLevel(cmd, s)
	}
	for _, d := range r.Dropped {
		say(cmd, "relaxing dropped %v", d)
	}
}

func sayLevel(cmd *cobra.Command, s *transform.Shift) {
	say(cmd, "the target's labels are at another level, so any label y becomes %.6g·y %+.6g", s.LabelScale, s.LabelOffset)
}

// describeBatch says which of a batch's columns are features, and which pass through.
func describeBatch(cmd *cobra.Command, all, features []string) {
	known := cell.NewColumns(features...)
	others := slices.DeleteFunc(all, func(name string) bool { _, ok := known.Find(name); return ok })
	say(cmd, "features: %s; other columns: %s", cell.List(features, listed), cell.List(others, listed))
}

// oneOfEachKind returns the warning of the first finding of each kind, which counts the others.
func oneOfEachKind(findings []transform.Finding) (warnings []string) {
	for k, first := range findings {
		alike := rows.Where(findings, func(f transform.Finding) bool { return f.Kind == first.Kind })
		switch {
		case alike[0] != k || first.Kind == transform.WarnHarmful:
		case len(alike) > 1:
			warnings = append(warnings, fmt.Sprintf("%v (--report lists %d more like this)", first, len(alike)-1))
		default:
			warnings = append(warnings, first.Text)
		}
	}
	return warnings
}

func sayNext(cmd *cobra.Command, next string) { say(cmd, "next: %s", next) }

var plainWord = regexp.MustCompile(`^[\w./=:,+@-]+$`)

// command returns a line that can be typed into a shell.
func command(words ...string) string {
	line := "otari"
	for _, word := range words {
		if !plainWord.MatchString(word) {
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		line += " " + word
	}
	return line
}
