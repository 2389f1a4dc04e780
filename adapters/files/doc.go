// Package files reads and writes gota data frames as CSV, and loses nothing.
//
// gota's own writer keeps six decimals, and its reader turns 007 into 7 and the
// label NA into a missing value. Here numbers keep every bit, and text stays as
// it is.
package files
