// Package audit measures, from a few labels, by how much our predictions for a batch beat another
// model's. The two sets of predictions go in. The rows to label, and a gain with its interval, come out.
//
// Only rows on which the two differ can tell them apart, so those are the population that is sampled.
package audit
