// Package xlsxfile reads and writes Excel's workbooks.
package xlsxfile
