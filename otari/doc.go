// Package otari solves optimal transport with adaptive regularization.
//
//	job                        call
//	Find a plan                Solve, with MatrixCost or a Cost of your own
//	Read it                    Plan.Row, Plan.SparseRow, Plan.Dense
//	Average values through it  Plan.NewMapper
//	Check it                   Plan.Residuals, Plan.DualityGap, Plan.SourcePerplexities
//	Keep it                    Plan.MarshalBinary, UnmarshalPlan
//
// Given a cost for each pair of a source and a target point, and weights for the
// points, [Solve] finds the cheapest plan in which every point spreads its mass
// over at least a given number of effective neighbors, its perplexity. Classical
// regularized transport bounds only the average, and leaves outliers with one or
// two. There is no ε to tune: each point gets the smoothing that it needs.
//
// The package knows costs and weights only. Package transform builds costs from
// points and maps them, and package adapters works on gota data frames.
//
// The method is from H. Van Assel, T. Vayer, R. Flamary and N. Courty, "Optimal
// Transport with Adaptive Regularisation", 2023.
package otari
