package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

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

// newReport returns that of a fitted adapter, without the parts that take time.
func newReport(adapter *adapters.OTARIAdapter, notes []string) report {
	r := report{Features: adapter.Features(), Classes: adapter.Classes(), Notes: notes}
	r.Report, _ = adapter.Report()
	r.LeftOut = flags.Terms.Word(r.LeftOut...)
	return r
}

// advises reports whether the verdict has a step of some kind.
func (r report) advises(kind transform.AdviceKind) bool {
	return r.Verdict != nil && slices.ContainsFunc(r.Verdict.Steps, func(a transform.Advice) bool {
		return a.Kind == kind
	})
}

// checkVerdict returns an error if there is none for --fail-if-harmful to go by.
func (r report) checkVerdict() error {
	if r.Verdict.Rows == 0 {
		return fmt.Errorf("--fail-if-harmful cannot be checked: %v", r.Verdict)
	}
	return nil
}

// harm returns a finding if the verdict is harmful.
func (r report) harm() error {
	if r.Verdict.Harmful {
		return finding{fmt.Errorf("the verdict is harmful: %v", r.Verdict)}
	}
	return nil
}

// summarize prints the summary of a fit, and returns its report.
func summarize(s *session, adapter *adapters.OTARIAdapter, p pair) (report, error) {
	r := newReport(adapter, p.notes())
	r.Categories = rows.Pick(r.Features, rows.Where(r.Features, func(name string) bool {
		return adapter.Levels(name) != nil
	}))
	d, err := adapter.Diagnose(s.Context())
	if err != nil {
		return r, err
	}
	r.Diagnostics, d.Findings = &d, flags.Terms.Word(d.Findings...)
	for k, finding := range d.Findings {
		d.Warnings[k] = finding.Text
	}
	if adapter.Config().Label != "" {
		verdict, err := adapter.Verdict(s.Context())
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
	r.recount(p)
	describeFit(s, r, p)
	return r, nil
}

// recount makes the report's rows those of the files, where the fit was given a sample of one.
func (r *report) recount(p pair) {
	position := func(side transform.Side, row *int) {
		if in := p.side(side); in.total > 0 {
			*row = in.places[*row].Number - 1
		}
	}
	r.SourceRows, r.TargetRows = cmp.Or(p.source.total, r.SourceRows), cmp.Or(p.target.total, r.TargetRows)
	for k := range r.Diagnostics.Farthest {
		position(transform.SourceSide, &r.Diagnostics.Farthest[k].Row)
	}
	for k := 0; r.Verdict != nil && k < len(r.Verdict.Doubtful); k++ {
		position(transform.TargetSide, &r.Verdict.Doubtful[k].Row)
	}
	for _, d := range r.Dropped {
		for k := range d.Rows {
			position(d.Table, &d.Rows[k])
		}
	}
}

// listed is how many columns a line of the summary names.
const listed = 5

// describeFit prints the few lines that a newcomer needs: what was read, what was left out, any warnings and the
// verdict. How the fit went about it is in the report.
func describeFit(s *session, r report, p pair) {
	classes := ""
	if r.Verdict != nil && r.Verdict.SourceShares != nil { // The target's labels may have added classes.
		classes = fmt.Sprintf(" in %d classes", len(rows.Positive(r.Verdict.SourceShares)))
	} else if r.Classes != nil {
		classes = fmt.Sprintf(" in %d classes", len(r.Classes))
	}
	s.say("read %s, %d rows%s, and %s, %d rows", p.source.name, r.SourceRows, classes, p.target.name, r.TargetRows)
	if r.SourceSample+r.TargetSample > 0 {
		s.say("solved on a sample, of %d and %d rows, and extended to the others",
			cmp.Or(r.SourceSample, r.SourceRows), cmp.Or(r.TargetSample, r.TargetRows))
	}
	describeFeatures(s, r.Features, r.Categories)
	describeTables(s, r.Report)
	describeFindings(s, r.Diagnostics.Findings)
	if r.Verdict == nil {
		return
	}
	heading := "verdict: "
	if r.Verdict.Harmful || r.Shift != nil && r.Shift.Within && r.Verdict.Cause != "" {
		heading = "warning: verdict: "
	}
	s.say("%s%s", heading, wording.Lines(r.Verdict.Summary))
	switch {
	case r.Verdict.Baseline == nil || !r.advises(transform.AdviseAudit):
	case r.Verdict.Labels > 0:
		s.say("  That is an estimate from %d labels, by cross-validation; otari audit measures the gain with others.",
			r.Verdict.Labels)
	default:
		s.say("  That is an estimate without labels; otari audit measures the gain with a few.")
	}
}

func describeFeatures(s *session, features, categories []string) {
	among := ""
	if categories != nil {
		among = "; categories among them: " + cell.List(categories, listed-2)
	}
	s.say("features: %s%s", cell.List(features, listed), among)
}

// describeTables says which columns were left out, and what was done about gaps, domains and rows without a match.
func describeTables(s *session, r transform.Report) {
	for _, reason := range r.LeftOut {
		s.say("left out %v", reason)
	}
	var cells int
	var columns []string
	for _, filled := range r.Filled {
		cells, columns = cells+filled.Source+filled.Target, append(columns, filled.Column)
	}
	if cells > 0 {
		s.say("missing values imputed: %d, in %s", cells, cell.List(columns, listed))
	}
	domains := [2]int{1, 1}
	for _, d := range r.Domains {
		domains[d.Table] = d.Domain + 1
	}
	if r.Domains != nil {
		s.say("domains: %d in the source, %d in the target",
			domains[transform.SourceSide], domains[transform.TargetSide])
	}
	describeLevel(s, r)
	for _, d := range r.Dropped {
		s.say("relaxing dropped %v", d)
	}
}

func describeLevel(s *session, r transform.Report) {
	if level := flags.Level(r); level != "" {
		s.say("the target's labels are at another level, so any label y becomes %s", level)
	}
}

// describeFindings warns of the first finding of each kind, and counts the others. The verdict has its own line.
func describeFindings(s *session, findings []transform.Finding) {
	for k, first := range findings {
		alike := rows.Where(findings, func(f transform.Finding) bool { return f.Kind == first.Kind })
		switch {
		case alike[0] != k || first.Kind == transform.WarnHarmful:
		case len(alike) > 1:
			s.say("warning: %v (--report lists %d more like this)", first, len(alike)-1)
		default:
			s.say("warning: %v", first)
		}
	}
}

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
