// Package jsonfile reads and writes JSON Lines, and arrays of objects.
//
// It finds the objects and their members itself, since encoding/json refuses the NaN that Python writes, cannot go
// on after a bad line, and has no bound on a row. Strings and nested values are left to that package.
package jsonfile
