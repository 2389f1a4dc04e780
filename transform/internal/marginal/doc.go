// Package marginal looks at one column at a time. Weighted values go in, and a [Distribution]
// comes out, which can be matched to another by its quantiles, or tested against it.
package marginal
