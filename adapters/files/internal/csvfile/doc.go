// Package csvfile reads and writes CSV and TSV.
package csvfile
