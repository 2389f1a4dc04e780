// Package row solves one row of a plan while the columns stay as they are. Package dual defines the terms.
//
// In go a row's costs and the columns' [Side]. Out come the row's [Point] and the sums over its entries.
// A [Solver] works in float64; [Softmax] and [Single] in float32, for sweeps that only guide. An
// [Extension] applies the same rule to rows that were not in the problem.
package row
