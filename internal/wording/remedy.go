// Package wording makes the sentences of this module. The other packages hand it values: a [Finding], an error
// with its remedies, or the figures of a verdict, a check or an audit.
//
// A [Remedy] is something that a user can do. It reads differently to someone who calls Go and to someone who types
// a command, so it stays a value until it meets the reader's [Terms].
package wording

import (
	"cmp"
	"errors"
)

// Remedy is something that a user can do about a result or an error.
type Remedy string

// These follow a verdict, and are sentences.
const (
	KeepSource Remedy = "keep_source"
	Refine     Remedy = "refine"
	AddLabels  Remedy = "labels"
	Regress    Remedy = "regression"
	Measure    Remedy = "audit"
	GiveLabel  Remedy = "give_label"
	Suggest    Remedy = "suggest"
)

// These follow a finding or an error, and are clauses.
const (
	NameLabel     Remedy = "name_label"
	MatchNames    Remedy = "match_names"
	ShareFeatures Remedy = "share_features"
	UseCategories Remedy = "use_categories"
	ChooseTask    Remedy = "choose_task"
	AddDomain     Remedy = "add_domain"
	Force         Remedy = "force"
	MapBack       Remedy = "map_back"
	MapForward    Remedy = "map_forward"
	KeepSigns     Remedy = "keep_signs"
	Standardize   Remedy = "standardize"
	UseModelSpace Remedy = "use_model_space"
)

// Terms word remedies for one kind of reader. Those that they lack are worded for a caller of Go.
type Terms map[Remedy]string

var goTerms = Terms{
	KeepSource: "The source as it is may serve better.",
	Refine:     "Try refinement, by clearing Plain.",
	AddLabels:  "To be surer, fit with the labels of a few rows that Suggest picks.",
	Regress:    "To predict a number, set Regression.",
	Measure:    "Audit measures the gain with a few labels.",
	GiveLabel:  "Name their column in Label.",
	Suggest:    "Suggest picks those most worth labeling.",

	NameLabel:     "if it is the label, name it in Label",
	MatchNames:    "give columns the same names in both tables, or name these in Keep to fit without them",
	ShareFeatures: "SharedFeatures compares rows by the features that both tables have",
	UseCategories: "AutoCategorical would use it",
	ChooseTask:    "set Regression to predict a number, Plain to map without classes, or Refine if they are classes",
	AddDomain:     "Update adds it",
	Force:         "the option Force takes it anyway",
	MapBack: "call InverseTransform to correct them, TransformTarget to put them beside mapped ones, " +
		"or Predict to classify them",
	MapForward:    "call Transform to map them",
	KeepSigns:     "the Quantile map keeps signs",
	Standardize:   "standardize if the features' scales differ by their units",
	UseModelSpace: "take the output in the model's space",
}

// Of returns the words for a remedy.
func (t Terms) Of(r Remedy) string { return cmp.Or(t[r], goTerms[r]) }

func (r Remedy) String() string { return goTerms[r] }

// advise returns a text, followed by the clause of each remedy.
func (t Terms) advise(text string, remedies ...Remedy) string {
	for _, r := range remedies {
		if r != "" {
			text += "; " + t.Of(r)
		}
	}
	return text
}

// advised is an error with its remedies.
type advised struct {
	cause    error
	remedies []Remedy
	terms    Terms
}

func (e *advised) Error() string { return e.terms.advise(e.cause.Error(), e.remedies...) }
func (e *advised) Unwrap() error { return e.cause }

// Advise returns an error with what can be done about it.
func Advise(cause error, remedies ...Remedy) error { return &advised{cause: cause, remedies: remedies} }

// Error returns what [Advise] made, in these terms and without what has wrapped it since. Other errors stay.
func (t Terms) Error(err error) error {
	if e, ok := errors.AsType[*advised](err); ok {
		return &advised{e.cause, e.remedies, t}
	}
	return err
}
