// Package stack learns from the labels of a target. Its points and their probabilities without those labels go
// in, and a [Stack] comes out, with the probabilities in the light of the labels.
//
// No one learner is best for every table and number of labels, so it takes a weighted mean of several, which is
// known as stacking. These are its members:
//
//   - the inferred probabilities, with their errors at the labels spread to the points around;
//   - the pooled model, a logistic regression and a forest of the source and the labeled points together;
//   - the target's own model, two such learners of the labeled points alone.
//
// The weights start from those of a fit without labels, and follow cross-validation on the labeled points.
// Saved models train the learners again, so a change to their results needs a new version of the format.
package stack
