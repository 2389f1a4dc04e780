// Package hessian holds the dual's Newton system and solves it. Package dual defines the terms.
//
// The negated Hessian is a sum over entries of w·vvᵀ, where v is 1 at the potentials of the entry's
// row and column and −u at their smoothings. A [Sampler] chooses the entries, called edges, that a sweep puts into each
// [Band]. A [System] eliminates the rows, and finds the columns' step by preconditioned conjugate gradients.
package hessian
