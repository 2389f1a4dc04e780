// Package infer works out the classes of a target's points. Two sides and the source's classes
// go in, and a [Result] comes out, with each target point's class probabilities.
//
// Nothing in two tables says for sure what has shifted between them. An account is one
// assumption about that, such as "each feature was shifted and scaled". The target is classified
// under several, and their estimates are averaged by how near each brings it to the source.
// Picking one by a score would reward those that merge classes. Where a side has several
// domains, an ensemble repeats this for each.
//
// Agreement, from 0 for chance to 1, is how often neighbors in the source share a class. It
// says whether classes lie apart, and so how far smoothing and self-training can be trusted.
//
// tuning.go holds the constants, and docs/internals.md the method.
package infer
