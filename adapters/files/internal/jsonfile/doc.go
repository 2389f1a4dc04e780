// Package jsonfile reads and writes JSON Lines, and arrays of objects.
package jsonfile
