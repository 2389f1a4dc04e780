// Package trust decides how far a fit may leave the ordinary model. That model's probabilities for the
// target and the inferred ones go in, and a [Mixture] of the two comes out.
//
// The trust, from 0 to 1, is the part that the inferred probabilities have. It is 0 unless the tables
// differ beyond chance. It then grows as the two disagree, and as the target lies off the source: where they
// nearly agree the ordinary model is the better learner, and where they differ much something has shifted.
package trust
