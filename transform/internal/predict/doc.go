// Package predict extends a fitted target's classes to new points. Those points and their class
// probabilities go in, and a [Classifier] comes out.
package predict
