// Package labels decides what a side's labels are: how many classes they make, whether they
// are classes at all, and which of them the target lacks. Labeled points go in, and [Classes]
// come out.
//
// A label is what the user gave, and is negative if unknown. A class is what a point counts as.
// A class's mass is its share of the source, and it is absent if the target has none of it.
package labels
