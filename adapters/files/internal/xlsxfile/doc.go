// Package xlsxfile reads and writes Excel's workbooks.
//
// It reads a sheet's XML itself. excelize can stream rows, but then hides each cell's type and style, and so dates
// and formulas that were never calculated; asked for those, it holds the whole sheet, and takes 1.6 times as long
// and five times the memory. This package also writes the rows, whose floats excelize would cut to 15 digits.
package xlsxfile
