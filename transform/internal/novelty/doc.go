// Package novelty finds target points that are like no class of the source. Two sides go in, and a
// [Detector] comes out, which scores any point of the target. It needs no inferred classes, so
// it can keep such points from steering the inference.
//
// A point's reach is its mean distance to a few nearest source points, once the target's shift is
// undone, and its spacing is that to its own side's. A group is foreign if its reach is long for
// its spacing: it is tight, and the source has nothing there. A single point is stray if its
// reach is well beyond that of nearly all the others. Either kind is unknown.
package novelty
