// Package assess says how good a map is. Mapped points and predictions go in, and figures and
// sentences come out. It knows nothing of how the map was made.
//
// Without the target's labels, an [Estimate] scores predictions against the fit's own
// probabilities. With them, a [Scorer] measures
// accuracy or error on the splits of a [Protocol]. The baseline is always the same learner,
// trained on the source as it is.
package assess
