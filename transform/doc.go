// Package transform adapts one set of points to another.
//
// A [Model] solves the transport problem between source and target points, and maps a point to
// the average of the target points that it sends mass to or, after refinement, to values like the
// target's own. A classifier trained on the mapped source can then be used on the target. As new
// batches come, [Model.Predict] classifies them, [Model.Check] tests them for drift, and
// [Model.Update] renews the model. Points are the rows of gonum matrices; package adapters does
// the same for data frames.
package transform
