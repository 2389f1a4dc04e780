// Package dual solves regularized transport by Newton's method on its dual. docs/internals.md derives what is here.
//
// A plan has entries P = φ(u) at level u = (f + g − C)/ε, where f and g are the potentials of the row and the column. These
// terms are used here and in the packages below:
//
//   - smoothing: a point's part of ε. A row's is the multiplier γ of its constraint; a column's is its multiplier δ plus the floor.
//   - floor: the σ that keeps ε positive where both multipliers are zero. ε-scaling lowers it until it no longer matters.
//   - path: the optima at all floors.
//   - curvature: w = φ′(u)/ε, an entry's weight in the Hessian.
//   - width: the change of level, or of potential, that changes a mass by about its own size.
//   - sweep: solving every row exactly for the present columns. A rough one is in float32, and a final one measures the plan.
//   - wide column: one that far rows supply, so that its ε and its width are large.
//   - setback: a step that the Hessian predicted badly.
//
// After a sweep, what remains is a concave function of the columns alone. This package is the driver. It tries a list
// of starts, follows the path by damped Newton steps, falls back on other methods if those stall, and decides when the plan has converged.
//
//	problem   what is to be solved
//	row       one row's solve, the penalties, and the rule for new rows
//	sweep     the sweeps, and the residuals, gradient and gap that they give
//	hessian   the sampled Newton system and its preconditioners
//	truncate  which costs can be skipped
//	cluster   clusters of points, for the preconditioner and the multiscale start
//	interior  the interior-point method
//	tuning    the table of constants
package dual
