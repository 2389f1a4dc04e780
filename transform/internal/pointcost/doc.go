// Package pointcost turns two clouds of scaled points into the costs that the solver reads.
//
// It never holds the cost matrix. Costs are computed as they are read, by rows or, so that
// the solver can skip those that get no mass, by tiles: runs of neighboring columns.
//
// A class term lowers the cost from each class of the source to the target points where that
// class is likely. What it takes off is a discount.
package pointcost
