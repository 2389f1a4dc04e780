// Package geometry decides where distance is measured. A source and a target go in, and a [Pair]
// comes out: both sides coded and scaled, with the metric between them.
//
// Raw points are in the data's units. Coding gives each level of a category an axis, and
// scaling then puts the axes on the scales that the settings ask for.
package geometry
