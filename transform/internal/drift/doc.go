// Package drift says whether new points are still like the fitted ones. Both go in, with their gaps
// filled and their domains aligned, and a list of each column's [Change] comes out.
//
// A change has to be both beyond chance, at 1% over all columns, and large. A value is stray if
// it is far outside the fitted range, or a level that the fitted points never had.
package drift
