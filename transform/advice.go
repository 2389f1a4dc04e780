package transform

import "github.com/go-otari/otari/internal/wording"

// Advice is something to try after a Verdict.
type Advice struct {
	Kind AdviceKind `json:"kind"`
	// Text is a sentence, in the terms of this module's Go packages.
	Text string `json:"text"`
}

// AdviceKind says what an Advice asks for. Later releases may add kinds.
type AdviceKind = wording.Remedy

// The kinds of Advice.
const (
	AdviseKeepSource = wording.KeepSource // Do without adaptation.
	AdviseRefine     = wording.Refine     // Clear Plain.
	AdviseLabels     = wording.AddLabels  // Fit with the labels of rows from Suggest.
	AdviseRegression = wording.Regress    // Set Regression. Only an adapter gives this.
	AdviseAudit      = wording.Measure    // Measure the gain by Audit.
)

// Warning is something about a fit that its user should know.
type Warning struct {
	Kind WarningKind `json:"kind"`
	Text string      `json:"text"`
	// Columns names those that it is about, in an adapter's Diagnostics.
	Columns []string `json:"columns,omitempty"`
}

// WarningKind says what a Warning is about. Later releases may add kinds.
type WarningKind string

// The kinds of Warning. A Model gives the first two, and an adapter all.
const (
	WarnHarmful      WarningKind = "harmful"       // The Verdict is Harmful.
	WarnSingleTarget WarningKind = "single_target" // There is only one row to map onto.
	WarnAbsentClass  WarningKind = "absent_class"  // The target seems to lack a class.
	WarnAddedClass   WarningKind = "added_class"   // Only the target's labels name a class.
	WarnOtherSign    WarningKind = "other_sign"    // The output has a sign that the tables lack.
	WarnSpelling     WarningKind = "spelling"      // Two classes or levels may be one.
	WarnUncompared   WarningKind = "uncompared"    // Rows were not compared by a feature.
	WarnLikeID       WarningKind = "like_id"       // A feature looks like a row's ID.
	WarnLikeLabel    WarningKind = "like_label"    // A feature looks like the label.
	WarnDominant     WarningKind = "dominant"      // One feature decides all distances.
)
