// Package tabular holds what every format shares. A [Source] yields rows of text, a [Sink] takes frames, and a
// [Field] is what a file says of a column.
package tabular
