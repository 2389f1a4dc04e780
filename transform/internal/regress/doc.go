// Package regress adapts a source whose label is a number.
//
// Two tables differ because they come from other populations, or because they were measured in other
// ways. A regressor that was right stays right under the first, so only the second is to be undone. A
// [Shift] tells them apart without labels. With a few, [Shift.Learn] also corrects the map, and gives a
// [Lesson]: the [Level] of the target's labels, and the errors that are left. Maps shift and scale the features that a coding has as numbers.
package regress
