package assess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
)

// idle reports whether the fit comes to the same as no adaptation.
func (e Estimate) idle() bool { return e.Moved == 0 && !e.Baseline.Worthwhile }

// Verdict returns what the estimate comes to.
func (e Estimate) Verdict() wording.Verdict {
	b := e.Baseline
	v := wording.Verdict{
		Outlook: wording.Unclear, Accuracy: b.Accuracy, Ordinary: b.Ordinary, Gain: b.Gain, Margin: b.Margin,
		Unknown: e.Unknown, Labeled: e.Labeled,
	}
	switch {
	case e.idle() && e.Trust == 0:
		v.Outlook = wording.Alike
	case e.idle():
		v.Outlook = wording.AlikeEnough
	case b.Harmful():
		v.Outlook = wording.Harmful
	case b.Worthwhile && b.sure():
		v.Outlook = wording.Helpful
	case b.Worthwhile:
		v.Outlook = wording.Hopeful
	}
	return v
}

// Steps returns what to try.
func (e Estimate) Steps() (steps []wording.Remedy) {
	b := e.Baseline
	if e.idle() {
		return nil
	}
	if b.Harmful() {
		steps = append(steps, wording.KeepSource)
	}
	if !e.Refined && e.best > b.Accuracy+worthwhile {
		steps = append(steps, wording.Refine)
	}
	if e.Refined && b.Worthwhile && !b.sure() {
		steps = append(steps, wording.AddLabels)
	}
	return append(steps, wording.Measure)
}

// Cause returns the differences between the tables that are large enough to mention.
func (e Estimate) Cause() (c wording.Cause) {
	const moved = 0.1 // of all the mass
	if !e.idle() {
		c.Shifted = e.Shifted
	}
	if rows.Sum(rows.Pick(e.SourceShares, e.Absent)) > moved/2 {
		c.Absent = e.Absent
	}
	change := func(class int) float64 { return math.Abs(e.TargetShares[class] - e.SourceShares[class]) }
	for class := range e.SourceShares {
		if change(class) > change(c.Class) {
			c.Class = class
		}
	}
	if floats.Distance(e.SourceShares, e.TargetShares, 1)/2 > moved {
		c.Shares = []float64{e.SourceShares[c.Class], e.TargetShares[c.Class]}
	}
	return c
}
