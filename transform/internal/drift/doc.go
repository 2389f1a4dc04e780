// Package drift says whether new points are still like the fitted ones. Both go in, with their gaps
// filled and marked and their domains aligned, and a list of each column's [Change] comes out.
//
// Every test compares two shares of the rows, such as those above a value, of a level or with a gap. The difference has
// to be both large, by Cohen's h, and beyond chance, at 1% over all columns. Chance is judged by each table's effective
// size, which is smaller where rows follow or repeat one another.
//
// A value is stray if it lies beyond the tail of the fitted ones, or is a level that they never had.
package drift
