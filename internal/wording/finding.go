package wording

import (
	"fmt"
	"slices"

	"github.com/go-otari/otari/internal/cell"
)

// Kind says what a finding is about.
type Kind string

// The kinds of warning. The comments say what their Numbers are.
const (
	Harm         Kind = "harmful"
	SingleTarget Kind = "single_target"
	AbsentClass  Kind = "absent_class" // their rows in the source
	AddedClass   Kind = "added_class"
	OtherSign    Kind = "other_sign"
	Spelling     Kind = "spelling"
	Uncompared   Kind = "uncompared" // if gaps are the cause, those and the rows of the source, then of the target
	LikeLabel    Kind = "like_label"
	Dominant     Kind = "dominant" // the share of the variance
)

// The reasons for which columns are not compared.
const (
	Kept               Kind = "kept"
	ID                 Kind = "id"
	Date               Kind = "date"
	Personal           Kind = "personal"
	NoMeasurement      Kind = "no_measurement"
	OneLevel           Kind = "one_level"
	Unshared           Kind = "unshared"
	Unnamed            Kind = "unnamed"
	NotInTarget        Kind = "not_in_target"
	TargetText         Kind = "not_in_source"
	Units              Kind = "units"
	TextInSource       Kind = "text_in_source"
	Text               Kind = "text"
	TargetOnly         Kind = "target_only"
	SourceOnly         Kind = "source_only"
	UnmeasuredInSource Kind = "unmeasured_in_source"
	UnmeasuredInTarget Kind = "unmeasured_in_target"
)

// Reasons lists those for columns that are no features, in the order in which they are given.
var Reasons = []Kind{
	Kept, ID, Date, Personal, NoMeasurement, OneLevel, Unshared, Unnamed, NotInTarget, TargetText,
	Units, TextInSource, Text,
}

// The other things that are left out. The comments say what their Numbers are.
const (
	Codes        Kind = "gap_values"    // the values
	SourceTotals Kind = "source_totals" // the rows, from 1
	TargetTotals Kind = "target_totals"
	Noted        Kind = "noted" // It has only its Text.
)

var reasons = map[Kind]string{
	Kept:               "kept as asked",
	ID:                 "looks like IDs or a counter; passed through",
	Date:               "looks like dates or times; passed through",
	Personal:           "could identify a person; passed through",
	NoMeasurement:      "looks like IDs, dates or free text; passed through",
	OneLevel:           "the same text in all rows; passed through",
	Unshared:           "the tables share few of its levels; passed through",
	Unnamed:            "not named as a feature; passed through",
	NotInTarget:        "not in the target; passed through",
	TargetText:         "not in the source; stays in the target",
	Units:              "numbers with a unit; passed through; for a feature, take the unit out of its cells",
	TextInSource:       "numbers in the target but text in the source; for a feature, take any units out of its cells",
	Text:               "text",
	TargetOnly:         "only the target has that; mapped rows get it from their matches",
	SourceOnly:         "only the source has that; mapped rows lose it",
	UnmeasuredInSource: "constant in the source, so not measured there; mapped rows get it from their matches",
	UnmeasuredInTarget: "constant in the target, so not measured there; mapped rows get that constant",
	SourceTotals:       "source: it sums up other rows",
	TargetTotals:       "target: it sums up other rows",
}

// Finding is something about a fit that its user should know.
type Finding struct {
	Kind    Kind      `json:"kind"`
	Text    string    `json:"text"`
	Columns []string  `json:"columns,omitempty"`
	Classes []string  `json:"classes,omitempty"`
	Levels  []string  `json:"levels,omitempty"`
	Numbers []float64 `json:"numbers,omitempty"`
	Remedy  Remedy    `json:"remedy,omitempty"`
}

func (f Finding) String() string { return f.Text }

// Word returns a copy of some findings, each with its Text in these terms.
func (t Terms) Word(findings ...Finding) []Finding {
	findings = slices.Clone(findings)
	for k, f := range findings {
		findings[k].Text = t.advise(f.Clause(), f.Remedy)
	}
	return findings
}

// Warnings returns the texts of some findings in these terms. It leaves out the one that repeats the verdict.
func (t Terms) Warnings(findings []Finding) (texts []string) {
	for _, f := range findings {
		if f.Kind != Harm {
			texts = append(texts, t.advise(f.Clause(), f.Remedy))
		}
	}
	return texts
}

// Clause says what was found, without the remedy.
func (f Finding) Clause() string {
	columns, classes := cell.List(f.Columns, 8), cell.List(f.Classes, 8)
	switch f.Kind {
	case Harm, Noted:
		return f.Text
	case SingleTarget:
		return "the target has only one row to map onto, so every source row becomes that row"
	case AbsentClass:
		const form = "%.0f source rows were only shifted and scaled, not mapped, since the target seems to lack " +
			"their classes: %s"
		return fmt.Sprintf(form, f.Numbers[0], classes)
	case AddedClass:
		return "only the target's labels name these classes, so check their spelling: " + classes +
			"; they are predicted, but the mapped source has no row of them"
	case OtherSign:
		return "the output has values of a sign that neither table has, in " + cell.List(f.Columns, 50)
	case Spelling:
		const form = "%q and %q count as two %s; if they are one, spell them alike"
		if f.Levels != nil {
			return fmt.Sprintf(form, f.Levels[0], f.Levels[1], "levels of "+columns)
		}
		return fmt.Sprintf(form, f.Classes[0], f.Classes[1], "classes")
	case Uncompared:
		reason := "the tables share hardly any of its levels"
		if n := f.Numbers; n != nil {
			const form = "it is missing in %.0f of the source's %.0f rows and %.0f of the target's %.0f"
			reason = fmt.Sprintf(form, n[0], n[1], n[2], n[3])
		}
		return fmt.Sprintf("rows are not compared by %s, since %s", columns, reason)
	case Codes:
		const form = "%s in %s: far from all other values; taken for gaps"
		return fmt.Sprintf(form, numbers(f.Numbers), cell.List(f.Columns, 50))
	case SourceTotals, TargetTotals:
		return fmt.Sprintf("row %s of the %s", numbers(f.Numbers), reasons[f.Kind])
	case LikeLabel:
		return fmt.Sprintf("the feature %s looks like the label, and was mapped as a number", columns)
	case Dominant:
		effect := "it alone decides the cost"
		if f.Remedy == UseModelSpace {
			effect = "a KNN trained on the output will see little else"
		}
		return fmt.Sprintf("the feature %s has %.1f%% of the variance, so %s", columns, 100*f.Numbers[0], effect)
	}
	return cell.List(f.Columns, 50) + ": " + reasons[f.Kind]
}

func numbers(values []float64) string {
	var texts []string
	for _, value := range values {
		texts = append(texts, cell.Format(value))
	}
	return cell.Join(texts, 8)
}

// IsReason reports whether the kind is one for which columns are not compared.
func (k Kind) IsReason() bool { return reasons[k] != "" || k == Noted || k == Codes }
