package flags

import (
	"errors"
	"fmt"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// Terms word remedies for someone who types the command.
var Terms = wording.Terms{
	wording.Refine:    "Try it without --plain.",
	wording.AddLabels: "To be surer, label a few rows that otari suggest picks.",
	wording.Regress:   "To predict a number, use --regression.",
	wording.Measure:   "To measure the gain with a few labels, use otari audit.",
	wording.GiveLabel: "Name their column with --label.",
	wording.Suggest:   "otari suggest picks those most worth labeling.",

	wording.NameLabel:     "if it is the label, name it in --label",
	wording.MatchNames:    "give columns the same names in both tables, or name these in --keep to fit without them",
	wording.ShareFeatures: "--auto or --features shared compares rows by the features that both tables have",
	wording.UseCategories: "--auto or --categorical auto would use it",
	wording.ChooseTask: "give --regression to predict a number, --plain to map without classes, " +
		"or --refine if they are classes",
	wording.AddDomain:  "otari update adds it",
	wording.Force:      "--force takes it anyway",
	wording.MapBack:    "add --inverse to correct them, or use predict to classify them",
	wording.MapForward: "leave out --inverse to map them",
	wording.KeepSigns:  "--map quantile keeps signs",
}

// Restate returns an adapter's error about a table, with any remedy in the Terms.
func Restate(err error) error {
	if fault, ok := errors.AsType[*adapters.DataError](err); ok {
		return &adapters.DataError{
			Table: fault.Table, Column: fault.Column, Row: fault.Row, Err: Terms.Error(fault.Err),
		}
	}
	return err
}

// optionFlags names the flag for each option that a reader's error or note can point to.
var optionFlags = map[string]string{
	"Text":             "--keep, if the column is not a feature, or --categorical",
	"Numeric":          "--keep, if the column is not a feature",
	"Missing":          "--missing drop or impute, or fit with --auto",
	"Header":           "--header yes or no",
	"Delimiter":        "--delimiter",
	"Decimal":          "--decimal",
	"Encoding":         "--encoding",
	"Sheet":            "--sheet",
	"Limits.Columns":   "--max-columns",
	"Limits.LineBytes": "--max-line-bytes",
	"Limits.Bytes":     "--max-bytes",
	"Limits.Cells":     "--max-cells",
	"Limits.Expansion": "--max-expansion",
}

// Explain adds the flag that would settle a reader's error, if there is one.
func Explain(err error) error {
	if fault, ok := errors.AsType[*files.Error](err); ok && fault.Option != "" {
		if fault.Option == "Numeric" {
			err = fmt.Errorf("%w; the column is numbers in the source, but text in this file", err)
		}
		return fmt.Errorf("%w (see %s)", err, optionFlags[fault.Option])
	}
	if errors.Is(err, adapters.ErrMissing) {
		return fmt.Errorf("%w (see %s)", err, optionFlags["Missing"])
	}
	return err
}

// Note returns a reader's note, with the flag that would change what it did.
func Note(n files.Note) string {
	if n.Option == "" {
		return n.Text
	}
	return fmt.Sprintf("%s (see %s)", n.Text, optionFlags[n.Option])
}

// InverseWarnings returns what someone should know who maps rows back for a model that was trained on the source.
func InverseWarnings(report transform.Report) (warnings []string) {
	if !report.Refined && !report.Regression && report.Map != transform.Linear {
		warnings = append(warnings, "this inverse comes from a plain fit, which replaces every row and serves a "+
			"frozen model much worse; fit with --label, and without --plain")
	}
	if level := Level(report); level != "" {
		warnings = append(warnings,
			"the target's labels are at another level: take a frozen model's prediction y to "+level)
	}
	if report.Space == transform.ModelSpace {
		warnings = append(warnings,
			"the rows are in the model's space; a model that was trained on the source as it is needs --space data")
	}
	return warnings
}

// Level returns what a regression makes of a label y, or nothing if it stays.
func Level(report transform.Report) string {
	if s := report.Shift; s != nil && (s.LabelOffset != 0 || s.LabelScale != 1) {
		return fmt.Sprintf("%.6g·y %+.6g", s.LabelScale, s.LabelOffset)
	}
	return ""
}
