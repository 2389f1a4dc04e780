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

// Finding is something about a fit that its user should know. It has a Kind, the Columns, Classes, Levels
// and Numbers that it is about, perhaps a Remedy, and a Text that says all that.
type Finding = wording.Finding

// FindingKind says what a Finding is about. Later releases may add kinds.
type FindingKind = wording.Kind

// The kinds of Finding in Diagnostics. A Model gives the first two, and an adapter all.
const (
	WarnHarmful      = wording.Harm         // The Verdict is Harmful.
	WarnSingleTarget = wording.SingleTarget // There is only one row to map onto.
	WarnAbsentClass  = wording.AbsentClass  // The target seems to lack a class.
	WarnAddedClass   = wording.AddedClass   // Only the target's labels name a class.
	WarnOtherSign    = wording.OtherSign    // The output has a sign that the tables lack.
	WarnSpelling     = wording.Spelling     // Two classes or levels may be one.
	WarnUncompared   = wording.Uncompared   // Rows were not compared by a feature.
	WarnLikeLabel    = wording.LikeLabel    // A feature looks like the label.
	WarnDominant     = wording.Dominant     // One feature decides all distances.
)
