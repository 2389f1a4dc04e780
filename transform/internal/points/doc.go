// Package points holds the value that the other packages pass around: a matrix with a row for
// each point, and what else is known of those rows.
//
// A side is the whole source or the whole target. A weight is a point's mass in the user's
// units, and its share is its part of the side's mass.
package points
